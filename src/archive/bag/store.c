/* Copies a file while it takes its digest, examines the copy, and records both in the journal. An earlier
 * copy is kept if the original has not changed; an earlier row, if the bytes and the settings are the same.
 */
#include "archive/bag/store.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

static const vt_target *target_of(const vt_store *store) {
    return store->ledger->space->target;
}

static vt_status note_trouble(vt_stored *stored, const char *kind, const char *cause) {
    stored->trouble = kind;
    stored->cause = cause;
    return VT_OK;
}

static vt_status note_unread(vt_stored *stored, int cause) {
    if (cause == ENOENT) return note_trouble(stored, "vanished", "it was listed, and then it was gone");
    if (cause == ELOOP || cause == EINVAL || cause == ENOTDIR)
        return note_trouble(stored, "changed", "something else took its place, or its folder's");
    return note_trouble(stored, "unreadable", strerror(cause));
}

/* errno has a failure's cause. */
static vt_read_result read_through(const vt_store *store, int input, int output, vt_digest *digest) {
    vt_hasher hasher;
    vt_read_result result = VT_READ_WHOLE;
    if (vt_hasher_begin(&hasher, "sha256")) result = vt_job_read(store->job, input, &hasher, 1, output);
    int cause = errno;
    *digest = vt_hasher_end(&hasher);
    errno = *digest->text ? cause : ENOMEM;
    return *digest->text ? result : VT_READ_UNWRITTEN;
}

static vt_status fill_copy(const vt_store *store, const char *path, int input, int copy, vt_stored *stored,
                           vt_error *error) {
    vt_read_result result = read_through(store, input, copy, &stored->digest);
    if (result == VT_READ_UNWRITTEN) return VT_FAIL_WRITE(error, target_of(store), path);
    struct stat after;
    if (result != VT_READ_WHOLE || fstat(input, &after) != 0) return note_unread(stored, errno);
    if (vt_entry_of(&after).stamp == stored->original.stamp && lseek(copy, 0, SEEK_CUR) == after.st_size)
        return VT_OK;
    return note_trouble(stored, "changed",
                        after.st_nlink ? "it changed while it was read"
                                       : "it was removed or replaced while it was read");
}

/* A folder is in the way if the source had one there when an earlier run made it. */
static int create_copy(const vt_store *store, const char *path, mode_t mode) {
    int payload = store->ledger->space->payload, copy = vt_create_file(payload, path, mode);
    if (copy >= 0 || errno != EEXIST) return copy;
    return vt_remove_tree(payload, path) ? vt_create_file(payload, path, mode) : -1;
}

static vt_status make_copy(const vt_store *store, const char *path, int *copy, vt_stored *stored,
                           vt_error *error) {
    struct stat info;
    int input = vt_open_and_look(store->source, path, &info);
    if (input < 0) return note_unread(stored, errno);
    stored->original = vt_entry_of(&info);
    stored->copied = true;
    *copy = create_copy(store, path, info.st_mode);
    vt_status status = *copy < 0 ? VT_FAIL_WRITE(error, target_of(store), path)
                                 : fill_copy(store, path, input, *copy, stored, error);
    close(input);
    return status;
}

static bool is_vouched_for(const vt_store *store, const vt_entry *file, const vt_earlier *earlier) {
    struct stat info;
    return earlier->line <= earlier->run->synced_lines &&
           vt_look_at(store->ledger->space->payload, file->path, &info) &&
           vt_entry_of(&info).stamp == earlier->record.copy_stamp;
}

/* The earlier copy, open, if it still has its digest; else -1. */
static int reopen_copy(const vt_store *store, const vt_entry *file, const vt_earlier *earlier,
                       vt_stored *stored) {
    int copy = vt_open_file(store->ledger->space->payload, file->path);
    if (copy < 0) return -1;
    posix_fadvise(copy, 0, 0, POSIX_FADV_DONTNEED); /* the cache may hold what the disk failed to take */
    if (read_through(store, copy, -1, &stored->digest) == VT_READ_WHOLE &&
        strcmp(stored->digest.text, earlier->record.sha256) == 0)
        return copy;
    close(copy);
    return -1;
}

static vt_status find_row(const vt_store *store, const char *path, int copy, const vt_earlier *earlier,
                          vt_stored *stored, vt_error *error) {
    vt_record *record = &stored->record;
    if (earlier && earlier->run->same_settings && strcmp(earlier->record.sha256, stored->digest.text) == 0) {
        *record = earlier->record;
        return VT_OK;
    }
    stored->decoded = true;
    vt_status status = vt_examine(store->examiner, copy, path, &stored->examined, error);
    if (status != VT_OK) {
        vt_error_prefix(error, "%s was not made", target_of(store)->path);
        return status;
    }
    *record = (vt_record){.sha256 = stored->digest.text, .engine = stored->examined.view.outcome.engine};
    vt_examined_row(&stored->examined, record->row);
    record->row[VT_COLUMN_PATH] = path;
    return VT_OK;
}

/* NFS reports a full disk as late as on closing. */
static vt_status close_copy(const vt_store *store, const char *path, int copy, vt_stored *stored,
                            vt_error *error) {
    struct stat info;
    bool dated = vt_set_modified(copy, stored->original.modified) && fstat(copy, &info) == 0;
    if (!dated) vt_close_quietly(copy);
    if (!dated || close(copy) != 0) return VT_FAIL_WRITE(error, target_of(store), path);
    stored->record.source_stamp = stored->original.stamp;
    stored->record.copy_stamp = vt_entry_of(&info).stamp;
    return vt_ledger_add(store->ledger, &stored->record, error);
}

vt_status vt_store_file(const vt_store *store, const vt_entry *file, vt_stored *stored, vt_error *error) {
    const vt_earlier *earlier = vt_ledger_find(store->ledger, file);
    bool unchanged = earlier && earlier->record.source_stamp == file->stamp;
    stored->original = *file;
    if (unchanged && earlier->run->same_settings && is_vouched_for(store, file, earlier)) {
        stored->record = earlier->record;
        store->job->bytes_read += file->size;
        return VT_OK;
    }
    int copy = unchanged ? reopen_copy(store, file, earlier, stored) : -1;
    if (copy < 0 && store->job->stopping) return VT_FAIL(error, VT_REFUSED, "cancelled");
    vt_status status = copy < 0 ? make_copy(store, file->path, &copy, stored, error) : VT_OK;
    if (status == VT_OK && !stored->trouble)
        status = find_row(store, file->path, copy, earlier, stored, error);
    if (status == VT_OK && !stored->trouble) return close_copy(store, file->path, copy, stored, error);
    vt_close_quietly(copy);
    if (copy >= 0 && stored->copied) vt_remove_entry(store->ledger->space->payload, file->path, false);
    return status;
}
