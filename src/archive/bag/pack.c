/* Seals a file or a folder: copies each file into a draft bag, then decodes and checks the copy. */
#include "archive/bag/examine.h"
#include "archive/bag/workers.h"
#include "archive/bag/writer.h"
#include "base/file.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    vt_job job;
    int source;            /* the folder that the tree's paths start from */
    vt_buffer source_name; /* its path, for messages */
    struct stat source_info;
    vt_tree tree;
    vt_target target;
    int payload;
    vt_writer writer;
    vt_buffer path; /* scratch for the caller's thread */
    vt_examiner *examiner;
    VT_ARRAY(const char *) decoders; /* the names of those in use */
} packing;

typedef struct {
    uint64_t size;
    vt_digest digest;
    vt_examined examined;
} packed_file;

static const char *path_in(packing *pack, const char *folder, const vt_entry *entry) {
    vt_buffer_truncate(&pack->path, 0);
    vt_path_join(&pack->path, folder, entry->path);
    pack->job.out_of_memory |= pack->path.failed;
    return vt_buffer_text(&pack->path);
}

static const char *source_path(packing *pack, const vt_entry *entry) {
    return path_in(pack, vt_buffer_text(&pack->source_name), entry);
}

/* A single file is a tree of one entry in its folder. */
static vt_status open_source(packing *pack, const char *path, vt_error *error) {
    struct stat *info = &pack->source_info;
    if (lstat(path, info) != 0) return VT_FAIL_ERRNO(error, path);
    if (S_ISLNK(info->st_mode))
        return VT_FAIL(error, VT_REFUSED,
                       "%s: is a symbolic link, and links are never followed; name what it points to, or add "
                       "a slash if that is a folder",
                       path);
    if (!S_ISDIR(info->st_mode) && !S_ISREG(info->st_mode))
        return VT_FAIL(error, VT_REFUSED, "%s: is a %s, not a file or a folder", path,
                       vt_entry_kind(&(vt_entry){.mode = info->st_mode}));
    const char *slash = strrchr(path, '/');
    size_t length = S_ISDIR(info->st_mode) ? strlen(path) : slash ? (size_t)(slash + 1 - path) : 0;
    vt_buffer_append(&pack->source_name, path, length);
    if (pack->source_name.failed || (path[length] && !vt_tree_add(&pack->tree, "", path + length, info)))
        return VT_FAIL_MEMORY(error);
    pack->source = open(length ? vt_buffer_text(&pack->source_name) : ".",
                        O_PATH | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    return pack->source < 0 ? VT_FAIL_ERRNO(error, path) : VT_OK;
}

/* Names every file that cannot be stored, before any work is spent on the others. */
static vt_status check_source(packing *pack, vt_error *error) {
    for (size_t i = 0; i < pack->tree.count; i++) {
        vt_status status = vt_job_poll(&pack->job, error);
        if (status != VT_OK) return status;
        const vt_entry *entry = &pack->tree.items[i];
        if (!S_ISREG(entry->mode)) continue;
        int input = vt_open_file(pack->source, entry->path), cause = errno;
        vt_close_quietly(input);
        if (input < 0)
            vt_job_problem(&pack->job, source_path(pack, entry), "unreadable", "%s", strerror(cause));
        else if (!vt_is_utf8(vt_text_bytes(entry->path)))
            vt_job_problem(&pack->job, source_path(pack, entry), "misnamed",
                           "the path is not UTF-8, so no manifest can hold it; rename it, as with convmv");
    }
    unsigned long long count = pack->job.summary.problems;
    if (!count) return VT_OK;
    return VT_FAIL(error, VT_REFUSED, "%s was not made: %llu file%s cannot be stored", pack->target.path,
                   count, count == 1 ? "" : "s");
}

static vt_status prepare(packing *pack, const char *source, const char *bag, vt_error *error) {
    vt_status status = vt_writer_prepare(&pack->writer, &pack->job, &pack->target, error);
    if (status == VT_OK) status = vt_examiner_open(&pack->job, &pack->examiner, error);
    if (status == VT_OK) status = open_source(pack, source, error);
    if (status != VT_OK) return status;
    bool folder = S_ISDIR(pack->source_info.st_mode);
    status = vt_target_choose(&pack->target, bag, folder ? pack->source : -1, source, error);
    if (status == VT_OK && folder)
        status = vt_tree_list(&pack->job, pack->source, source, VT_MAX_DEPTH, &pack->tree, error);
    return status == VT_OK ? check_source(pack, error) : status;
}

static vt_status begin_bag(packing *pack, vt_error *error) {
    vt_status status = vt_target_begin(&pack->target, 0777, error);
    if (status != VT_OK) return status;
    mode_t mode = S_ISDIR(pack->source_info.st_mode) ? pack->source_info.st_mode : 0777;
    if (!vt_create_folder(pack->target.draft, "data", mode) ||
        (pack->payload = vt_open_folder(pack->target.draft, "data")) < 0)
        return VT_FAIL_WRITE(error, &pack->target, "data");
    status = vt_target_make_folders(&pack->target, pack->payload, &pack->tree, "", error);
    return status == VT_OK ? vt_writer_begin(&pack->writer, error) : status;
}

static vt_status skip(packing *pack, const vt_entry *entry, vt_error *error) {
    char link_target[PATH_MAX + 1] = "";
    if (S_ISLNK(entry->mode)) {
        const char *name;
        int parent = vt_open_parent(pack->source, entry->path, &name);
        bool read = parent >= 0 && readlinkat(parent, name, link_target, PATH_MAX) >= 0;
        vt_close_quietly(parent);
        if (!read) return VT_FAIL_AT(error, vt_buffer_text(&pack->source_name), entry->path);
        vt_job_note(&pack->job, source_path(pack, entry), "skipped", "a symbolic link to %s, not followed",
                    link_target);
    } else {
        vt_job_note(&pack->job, source_path(pack, entry), "skipped", "a %s, not read", vt_entry_kind(entry));
    }
    pack->job.summary.skipped++;
    return vt_writer_add_skipped(&pack->writer, path_in(pack, VT_PAYLOAD, entry), vt_entry_kind(entry),
                                 link_target, error);
}

static vt_status skip_special_files(packing *pack, vt_error *error) {
    vt_status status = VT_OK;
    for (size_t i = 0; i < pack->tree.count && status == VT_OK; i++) {
        const vt_entry *entry = &pack->tree.items[i];
        if (!S_ISREG(entry->mode) && !S_ISDIR(entry->mode)) status = skip(pack, entry, error);
    }
    return status;
}

static bool same_time(struct timespec left, struct timespec right) {
    return left.tv_sec == right.tv_sec && left.tv_nsec == right.tv_nsec;
}

static vt_status copy_file(packing *pack, const char *path, int input, int copy, packed_file *packed,
                           vt_error *error) {
    const char *source = vt_buffer_text(&pack->source_name);
    struct stat before, after;
    if (fstat(input, &before) != 0) return VT_FAIL_AT(error, source, path);
    vt_hasher hasher;
    if (!vt_hasher_begin(&hasher, "sha256")) return VT_FAIL_MEMORY(error);
    vt_read_result result = vt_job_read(&pack->job, input, &hasher, 1, copy);
    int cause = errno;
    packed->digest = vt_hasher_end(&hasher);
    errno = cause;
    if (result == VT_READ_UNWRITTEN) return VT_FAIL_WRITE(error, &pack->target, path);
    if (result != VT_READ_WHOLE || fstat(input, &after) != 0) return VT_FAIL_AT(error, source, path);
    if (!*packed->digest.text) return VT_FAIL_MEMORY(error);
    if (lseek(copy, 0, SEEK_CUR) != before.st_size || after.st_size != before.st_size ||
        !same_time(before.st_mtim, after.st_mtim) || !same_time(before.st_ctim, after.st_ctim))
        return VT_FAIL(error, VT_REFUSED, "%s was not made: %s changed while it was read", pack->target.path,
                       path);
    packed->size = (uint64_t)before.st_size;
    return vt_set_modified(copy, before.st_mtim) ? VT_OK : VT_FAIL_WRITE(error, &pack->target, path);
}

static vt_status store_file(void *context, const vt_entry *file, void *result, vt_error *error) {
    packing *pack = context;
    int input = vt_open_file(pack->source, file->path);
    if (input < 0) return VT_FAIL_AT(error, vt_buffer_text(&pack->source_name), file->path);
    int copy = vt_create_file(pack->payload, file->path, file->mode);
    vt_status status = copy < 0 ? VT_FAIL_WRITE(error, &pack->target, file->path)
                                : copy_file(pack, file->path, input, copy, result, error);
    close(input);
    if (status == VT_OK)
        status = vt_examine(pack->examiner, copy, file->path, &((packed_file *)result)->examined, error);
    if (copy >= 0 && close(copy) != 0 && status == VT_OK)
        status = VT_FAIL_WRITE(error, &pack->target, file->path);
    return status;
}

static bool note_decoder(packing *pack, const char *name) {
    for (size_t i = 0; i < pack->decoders.count; i++)
        if (strcmp(pack->decoders.items[i], name) == 0) return true;
    return VT_PUSH(pack->decoders, name);
}

static vt_status list_file(void *context, const vt_entry *file, const void *result, vt_error *error) {
    packing *pack = context;
    const packed_file *packed = result;
    const char *row[VT_COLUMN_COUNT];
    vt_examined_row(&packed->examined, row);
    vt_report_row(&pack->job, source_path(pack, file), row);
    bool has_view = vt_result_has_view(row[VT_COLUMN_RESULT]);
    if (has_view && !note_decoder(pack, row[VT_COLUMN_DECODER])) return VT_FAIL_MEMORY(error);
    vt_job_count(&pack->job, packed->size, has_view ? &packed->examined.view : NULL);
    row[VT_COLUMN_PATH] = path_in(pack, VT_PAYLOAD, file);
    return vt_writer_add_file(&pack->writer, packed->digest.text, row, error);
}

static vt_status end_bag(packing *pack, vt_error *error) {
    vt_status status = vt_target_date_folders(&pack->target, pack->payload, &pack->tree, "", error);
    if (status == VT_OK && !vt_set_modified(pack->payload, pack->source_info.st_mtim))
        status = VT_FAIL_WRITE(error, &pack->target, "data");
    for (size_t i = 0; i < pack->decoders.count && status == VT_OK; i++)
        status = vt_examiner_files(pack->examiner, pack->decoders.items[i], vt_writer_add_decoder_file,
                                   &pack->writer, error);
    return status == VT_OK ? vt_writer_end(&pack->writer, error) : status;
}

static void release(packing *pack) {
    vt_examiner_free(pack->examiner);
    free(pack->decoders.items);
    vt_writer_free(&pack->writer);
    vt_tree_free(&pack->tree);
    vt_buffer_free(&pack->path);
    vt_buffer_free(&pack->source_name);
    vt_close_quietly(pack->payload);
    vt_close_quietly(pack->source);
}

vt_status vt_bag_pack(const char *source, const char *bag, const vt_bag_options *options,
                      vt_bag_summary *summary, vt_error *error) {
    packing pack = {.source = -1, .target = VT_NO_TARGET, .payload = -1};
    const vt_work work = {.tree = &pack.tree,
                          .target = &pack.target,
                          .result_size = sizeof(packed_file),
                          .context = &pack,
                          .work = store_file,
                          .collect = list_file};
    vt_job_begin(&pack.job, options);
    pack.job.summary.vitrine_bag = true;
    vt_status status = prepare(&pack, source, bag, error);
    if (status == VT_OK) status = begin_bag(&pack, error);
    if (status == VT_OK) status = skip_special_files(&pack, error);
    if (status == VT_OK) status = vt_workers_run(&pack.job, &work, error);
    if (status == VT_OK) status = end_bag(&pack, error);
    release(&pack);
    status = vt_target_close(&pack.target, &pack.job, status, error);
    return vt_job_end(&pack.job, status, summary, error);
}
