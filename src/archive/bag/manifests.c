/* Reads the payload and tag manifests of a bag (RFC 8493, 2.1.3 and 2.2.1). */
#include "archive/bag/reader.h"

#include <ctype.h>
#include <stdlib.h>

/* By their names as RFC 8493, 2.4 normalises them, and libcrypto's. */
static const struct {
    const char *name, *algorithm;
    size_t digest_size;
} algorithms[] = {
    {"md5", "md5", 16},
    {"sha1", "sha1", 20},
    {"sha224", "sha224", 28},
    {"sha256", "sha256", 32},
    {"sha384", "sha384", 48},
    {"sha512", "sha512", 64},
    {"sha3224", "sha3-224", 28},
    {"sha3256", "sha3-256", 32},
    {"sha3384", "sha3-384", 48},
    {"sha3512", "sha3-512", 64},
    {"blake2b", "blake2b512", 64},
    {"blake2b512", "blake2b512", 64},
    {"blake2s", "blake2s256", 32},
};

/* A line whose path is not in the bag as written. It is judged once all exact matches are known. */
typedef struct {
    char *written;
    uint8_t digest[VT_MAX_DIGEST_SIZE];
} stray_line;

typedef struct {
    vt_bag *bag;
    vt_manifest *manifest;
    uint32_t bit;
    vt_lines lines;
    VT_ARRAY(stray_line) strays;
    bool has_prefixes;
} reading;

static bool is_listed(const reading *r, const vt_entry *entry) {
    return vt_claims_of(r->bag, entry)->manifests & r->bit;
}

static bool is_listed_with(const reading *r, const vt_entry *entry, const uint8_t *digest) {
    return is_listed(r, entry) &&
           memcmp(vt_listed_digest(r->bag, r->manifest, entry), digest, r->manifest->digest_size) == 0;
}

static void list(const reading *r, const vt_entry *entry, const uint8_t *digest) {
    vt_claims_of(r->bag, entry)->manifests |= r->bit;
    memcpy(vt_listed_digest(r->bag, r->manifest, entry), digest, r->manifest->digest_size);
}

static void take_entry(reading *r, const vt_entry *entry, const uint8_t *digest) {
    if (!is_listed(r, entry))
        list(r, entry, digest);
    else if (r->bag->before_1_0 && is_listed_with(r, entry, digest))
        vt_job_note(r->bag->job, entry->path, "irregular", "listed twice in %s", r->manifest->path);
    else
        vt_lines_reject(&r->lines, "'%s' is listed twice", entry->path);
}

static void read_line(reading *r, char *line) {
    const char *digest_text = strsep(&line, " \t");
    char *path = line ? line + strspn(line, " \t") : NULL;
    stray_line stray = {0};
    if (!path || !*path || !vt_parse_hex(digest_text, stray.digest, r->manifest->digest_size)) {
        vt_lines_reject(&r->lines, "expected %zu hexadecimal digits and a path",
                        2 * r->manifest->digest_size);
        return;
    }
    r->has_prefixes |= *path == '*' || strncmp(path, "./", 2) == 0;
    if (path == line && *path == '*') path++; /* the mark of md5sum's binary mode */
    if (!vt_bag_accept_path(&r->lines, path, !r->manifest->of_tags)) return;
    stray.written = strdup(path);
    vt_decode_manifest_path(path, !r->bag->before_1_0);
    const vt_entry *entry = vt_tree_find(&r->bag->tree, path);
    if (entry && !S_ISDIR(entry->mode))
        take_entry(r, entry, stray.digest);
    else if (stray.written && VT_PUSH(r->strays, stray))
        return;
    else
        r->bag->job->out_of_memory = true;
    free(stray.written);
}

/* Takes the line for an entry that no other line lists, if there is one. */
static bool adopt(const reading *r, const vt_entry *entry, const stray_line *stray, const char *how) {
    if (!entry || is_listed(r, entry)) return false;
    list(r, entry, stray->digest);
    vt_job_note(r->bag->job, entry->path, "irregular", "%s lists it %s", r->manifest->path, how);
    return true;
}

/* Desktops make and remove these files unasked. An empty one holds nothing that could be lost. */
static bool is_empty_desktop_file(const reading *r, const stray_line *stray) {
    const char *slash = strrchr(stray->written, '/');
    vt_hasher hasher;
    if (!slash || (strcmp(slash, "/.DS_Store") != 0 && strcmp(slash, "/Thumbs.db") != 0) ||
        !vt_hasher_begin(&hasher, r->manifest->algorithm))
        return false;
    vt_digest empty = vt_hasher_end(&hasher);
    return vt_digest_is(&empty, stray->digest, r->manifest->digest_size);
}

/* What bags from before BagIt 1.0 get away with. */
static bool excuse(const reading *r, const stray_line *stray, uint64_t *excused_files) {
    if (!r->bag->before_1_0) return false;
    const vt_entry *twin = vt_bag_respelled(r->bag, stray->written, true);
    if (twin && is_listed_with(r, twin, stray->digest)) {
        vt_job_note(r->bag->job, twin->path, "irregular", "listed twice in %s, also as %s", r->manifest->path,
                    stray->written);
        return true;
    }
    if (!is_empty_desktop_file(r, stray)) return false;
    vt_job_note(r->bag->job, stray->written, "irregular", "an empty desktop file that is listed but absent");
    ++*excused_files;
    return true;
}

/* The drafts of BagIt leave a percent sign as it is, but some of their tools encode it all the same. */
static const vt_entry *file_with_percent_decoded(const reading *r, const char *written) {
    char *path = strdup(written);
    r->bag->job->out_of_memory |= !path;
    if (!path) return NULL;
    vt_decode_manifest_path(path, true);
    const vt_entry *entry = vt_bag_file(r->bag, path);
    free(path);
    return entry;
}

static void judge_stray(const reading *r, const stray_line *stray, uint64_t *excused_files) {
    vt_bag *bag = r->bag;
    char *path = stray->written;
    if (adopt(r, vt_bag_file(bag, path), stray, "without percent-encoding") ||
        adopt(r, file_with_percent_decoded(r, path), stray, "with %25 for a percent sign"))
        return;
    vt_decode_manifest_path(path, !bag->before_1_0);
    if (!adopt(r, vt_bag_respelled(bag, path, false), stray, "in another Unicode normalisation") &&
        !excuse(r, stray, excused_files))
        vt_bag_miss(bag, path);
}

static void judge_strays(reading *r) {
    uint64_t excused_files = 0;
    for (size_t i = 0; i < r->strays.count; i++) {
        judge_stray(r, &r->strays.items[i], &excused_files);
        free(r->strays.items[i].written);
    }
    free(r->strays.items);
    if (!r->manifest->of_tags) r->bag->excused_files = excused_files;
}

static void read_manifest(vt_bag *bag, size_t index) {
    reading r = {.bag = bag, .manifest = &bag->manifests[index], .bit = 1U << index};
    vt_lines_open(&r.lines, bag->job, bag->root, r.manifest->path, bag->encoding);
    for (char *line; (line = vt_lines_next(&r.lines));) read_line(&r, line);
    r.manifest->read_whole = vt_lines_close(&r.lines);
    if (r.has_prefixes)
        vt_job_note(bag->job, r.manifest->path, "irregular", "has paths that start with * or ./");
    judge_strays(&r);
}

/* Tools also write SHA256, sha-256 and sha3_256. */
static bool is_spelling_of(const char *name, size_t length, const char *normal) {
    for (size_t i = 0; i < length; i++)
        if (name[i] != '-' && name[i] != '_' && tolower((unsigned char)name[i]) != *normal++) return false;
    return !*normal;
}

/* True for manifest-NAME.txt and tagmanifest-NAME.txt. The algorithm stays NULL if NAME is not known. */
static bool recognise(const vt_entry *entry, vt_manifest *manifest) {
    *manifest = (vt_manifest){.path = entry->path, .of_tags = strncmp(entry->path, "tag", 3) == 0};
    const char *name = entry->path + (manifest->of_tags ? 3 : 0);
    if (!S_ISREG(entry->mode) || strncmp(name, "manifest-", 9) != 0 || strchr(name, '/')) return false;
    name += 9;
    size_t length = strcspn(name, ".");
    for (size_t i = 0; i < VT_COUNT(algorithms); i++) {
        if (!is_spelling_of(name, length, algorithms[i].name)) continue;
        manifest->algorithm = algorithms[i].algorithm;
        manifest->digest_size = algorithms[i].digest_size;
    }
    return strcmp(name + length, ".txt") == 0;
}

vt_status vt_bag_read_manifests(vt_bag *bag, vt_error *error) {
    const char *unknown = NULL;
    bool covers_payload = false;
    for (size_t i = 0; i < bag->tree.count; i++) {
        vt_manifest manifest;
        if (!recognise(&bag->tree.items[i], &manifest)) continue;
        if (!manifest.algorithm) {
            vt_job_note(bag->job, manifest.path, "irregular", "not checked, since its algorithm is unknown");
            if (!manifest.of_tags) unknown = manifest.path;
            continue;
        }
        if (bag->manifest_count == VT_MAX_MANIFESTS)
            return VT_FAIL(error, VT_REFUSED, "%s: has more than the limit of %d manifests", bag->name,
                           VT_MAX_MANIFESTS);
        manifest.digests = calloc(bag->tree.count, manifest.digest_size);
        if (!manifest.digests) return VT_FAIL_MEMORY(error);
        covers_payload |= !manifest.of_tags;
        bag->manifests[bag->manifest_count] = manifest;
        read_manifest(bag, bag->manifest_count++);
    }
    if (!covers_payload && unknown)
        return VT_FAIL(error, VT_REFUSED, "%s: cannot be checked: the algorithm of %s is unknown", bag->name,
                       unknown);
    if (!covers_payload)
        vt_job_problem(bag->job, "manifest-*.txt", "missing", "the bag has no payload manifest");
    return vt_job_poll(bag->job, error);
}

unsigned vt_bag_manifest_bits(const vt_bag *bag, bool of_tags) {
    unsigned bits = 0;
    for (size_t i = 0; i < bag->manifest_count; i++)
        if (bag->manifests[i].of_tags == of_tags && bag->manifests[i].read_whole) bits |= 1U << i;
    return bits;
}
