/* Opens a bag and judges whether it is complete (RFC 8493, 3): all that is listed is there, and the reverse.
 */
#include "archive/bag/reader.h"

#include "archive/bag/workspace.h"
#include "base/file.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>

static bool holds(int folder, const char *name) {
    struct stat info;
    return fstatat(folder, name, &info, AT_SYMLINK_NOFOLLOW) == 0 || errno != ENOENT;
}

vt_status vt_bag_open(vt_bag *bag, vt_job *job, const char *path, vt_error *error) {
    *bag = (vt_bag){.job = job, .name = path, .root = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC)};
    if (bag->root < 0 && errno == ENOTDIR)
        return VT_FAIL(error, VT_REFUSED, "%s: is not a folder, so it is not a bag", path);
    if (bag->root < 0) {
        vt_error_errno(error, path);
        vt_workspace_explain(path, error);
        return VT_REFUSED;
    }
    if (holds(bag->root, "bagit.txt") || holds(bag->root, "data")) return VT_OK;
    return VT_FAIL(error, VT_FAILED, "%s: is not a bag: it has neither bagit.txt nor data/", path);
}

void vt_bag_close(vt_bag *bag) {
    for (size_t i = 0; i < bag->manifest_count; i++) free(bag->manifests[i].digests);
    for (size_t i = 0; i < bag->decoder_count; i++) {
        if (bag->decoders[i].program) vt_uvc_free(bag->decoders[i].program);
        free(bag->decoders[i].path);
    }
    for (size_t i = 0; i < bag->missing.count; i++) free(bag->missing.items[i]);
    for (size_t i = 0; i < bag->spellings.count; i++) free(bag->spellings.items[i].folded);
    free(bag->missing.items);
    free(bag->spellings.items);
    free(bag->decoders);
    free(bag->claims);
    vt_tree_free(&bag->tree);
    vt_close_quietly(bag->root);
}

static void sort_missing(vt_bag *bag) {
    bag->sorted_missing = bag->missing.count;
    if (bag->missing.count) qsort(bag->missing.items, bag->missing.count, sizeof(char *), vt_compare_paths);
}

static const char *hint_for_missing(const vt_bag *bag, const char *path) {
    size_t length = strlen(path);
    if (!vt_is_utf8(vt_text_bytes(path))) return "; the path is listed in another encoding than UTF-8";
    if (length && strchr(" \t", path[length - 1])) return "; the path is listed with a blank at its end";
    return vt_is_payload(path) && vt_bag_file(bag, "fetch.txt") ? "; nothing in fetch.txt is downloaded" : "";
}

static void report_missing(vt_bag *bag) {
    sort_missing(bag);
    for (size_t i = 0; i < bag->missing.count; i++) {
        const char *path = bag->missing.items[i];
        if (i && strcmp(path, bag->missing.items[i - 1]) == 0) continue;
        vt_job_problem(bag->job, path, "missing", "the bag has no such file%s", hint_for_missing(bag, path));
    }
}

/* Reports the entry unless all of these manifests list it. */
static void require_listing(const vt_bag *bag, const vt_entry *entry, unsigned manifests) {
    unsigned lacking = manifests & ~(unsigned)vt_claims_of(bag, entry)->manifests;
    if (lacking)
        vt_job_problem(bag->job, entry->path, "extra", "not listed in %s",
                       bag->manifests[__builtin_ctz(lacking)].path);
}

/* The tag files that a Vitrine bag need not have, but that decide what is restored if it has them. */
static bool is_obeyed(const char *path) {
    return strcmp(path, VT_ATTRIBUTES) == 0 || strncmp(path, VT_OBJECTS "/", sizeof VT_OBJECTS) == 0;
}

static void report_unlisted(const vt_bag *bag) {
    unsigned payload_manifests = vt_bag_manifest_bits(bag, false);
    bool tags_are_listed = bag->job->summary.vitrine_bag && vt_bag_manifest_bits(bag, true);
    for (size_t i = 0; i < bag->tree.count; i++) {
        const vt_entry *entry = &bag->tree.items[i];
        bool payload = vt_is_payload(entry->path), listed = bag->claims[i].manifests;
        if (S_ISDIR(entry->mode)) continue;
        if (!S_ISREG(entry->mode) && (payload || listed))
            vt_job_problem(bag->job, entry->path, "skipped", "a %s, where a bag may hold only files",
                           vt_entry_kind(entry));
        else if (!S_ISREG(entry->mode))
            vt_job_note(bag->job, entry->path, "skipped", "a %s, not read", vt_entry_kind(entry));
        else if (payload && !(listed && bag->before_1_0))
            require_listing(bag, entry, payload_manifests);
        else if (!payload && !listed && tags_are_listed && !is_obeyed(entry->path) &&
                 strncmp(entry->path, "tagmanifest-", 12) != 0)
            vt_job_note(bag->job, entry->path, "extra", "no tag manifest lists it, so it is not checked");
    }
}

static void require_tag(vt_bag *bag, const char *path) {
    const vt_entry *entry = vt_bag_file(bag, path);
    if (entry)
        require_listing(bag, entry, vt_bag_manifest_bits(bag, true));
    else
        vt_bag_miss(bag, path);
}

/* Either mark makes it a Vitrine bag, so losing one of them cannot turn it into a valid plain bag. */
static void read_vitrine_part(vt_bag *bag) {
    static const char *const required[] = {"bagit.txt", "bag-info.txt", "uvc/README.txt", "uvc/emulator.c",
                                           VT_VIEWS};
    vt_bag_summary *summary = &bag->job->summary;
    if (!summary->vitrine_bag && !vt_tree_find(&bag->tree, VT_VIEWS)) return;
    if (!summary->vitrine_bag && vt_bag_file(bag, "bag-info.txt"))
        vt_job_problem(bag->job, "bag-info.txt", "malformed",
                       "lacks " VT_VERSION_LABEL ", though the bag has " VT_VIEWS);
    summary->vitrine_bag = true;
    sort_missing(bag);
    vt_bag_read_views(bag);
    bool has_tag_manifest = false;
    for (size_t i = 0; i < bag->manifest_count; i++) has_tag_manifest |= bag->manifests[i].of_tags;
    if (!has_tag_manifest) vt_bag_miss(bag, "tagmanifest-sha256.txt");
    for (size_t i = 0; i < VT_COUNT(required); i++) require_tag(bag, required[i]);
    for (size_t i = 0; i < bag->decoder_count; i++) require_tag(bag, bag->decoders[i].path);
    for (size_t i = 0; i < bag->tree.count; i++)
        if (S_ISREG(bag->tree.items[i].mode) && is_obeyed(bag->tree.items[i].path))
            require_tag(bag, bag->tree.items[i].path);
}

vt_status vt_bag_read(vt_bag *bag, vt_error *error) {
    vt_status status = vt_tree_list(bag->job, bag->root, bag->name, VT_MAX_DEPTH + 1, &bag->tree, error);
    if (status != VT_OK) return status;
    bag->claims = calloc(bag->tree.count + 1, sizeof *bag->claims);
    bag->decoders = calloc(VT_MAX_DECODERS, sizeof *bag->decoders);
    if (!bag->claims || !bag->decoders) return VT_FAIL_MEMORY(error);
    status = vt_bag_read_declaration(bag, error);
    if (status == VT_OK) status = vt_bag_read_info(bag, error);
    if (status == VT_OK) status = vt_bag_read_manifests(bag, error);
    if (status != VT_OK) return status;

    const vt_entry *payload = vt_tree_find(&bag->tree, "data");
    if (!payload || !S_ISDIR(payload->mode))
        vt_job_problem(bag->job, "data", "missing", "the bag has no payload folder");
    for (size_t i = 0; i < bag->manifest_count && !bag->before_1_0; i++)
        if (!bag->manifests[i].of_tags) require_tag(bag, bag->manifests[i].path);
    vt_bag_read_fetch(bag);
    read_vitrine_part(bag);
    report_missing(bag);
    report_unlisted(bag);
    return vt_job_poll(bag->job, error);
}

void vt_bag_check_oxum(const vt_bag *bag) {
    if (!bag->has_oxum || bag->job->summary.problems > bag->job->limits) return;
    uint64_t bytes = 0, files = 0;
    for (size_t i = 0; i < bag->tree.count; i++) {
        const vt_entry *entry = &bag->tree.items[i];
        if (!S_ISREG(entry->mode) || !vt_is_payload(entry->path)) continue;
        bytes += entry->size;
        files++;
    }
    if (bytes != bag->oxum_bytes || files + bag->excused_files != bag->oxum_files)
        vt_job_problem(bag->job, "bag-info.txt", "malformed",
                       "Payload-Oxum is %" PRIu64 ".%" PRIu64 ", but data/ holds %" PRIu64
                       " bytes in %" PRIu64 " files",
                       bag->oxum_bytes, bag->oxum_files, bytes, files);
}
