/* Drafts a folder beside its final place and renames it without replacing anything. */
#include "archive/bag/target.h"

#include "base/file.h"
#include "base/hash.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

static vt_status refuse_existing(const vt_target *target, vt_error *error) {
    return VT_FAIL(error, VT_REFUSED, "%s: already exists, and is never replaced; choose another name",
                   target->path);
}

static vt_status open_parent(vt_target *target, vt_error *error) {
    const char *path = target->path;
    size_t end = strlen(path);
    while (end > 1 && path[end - 1] == '/') end--;
    size_t start = end;
    while (start && path[start - 1] != '/') start--;
    vt_buffer parent = {0};
    vt_buffer_append(&parent, path, start);
    vt_buffer_append(&target->name, path + start, end - start);
    vt_status status = parent.failed || target->name.failed ? VT_FAIL_MEMORY(error) : VT_OK;
    const char *folder = start ? vt_buffer_text(&parent) : ".";
    if (status == VT_OK && (target->parent = open(folder, O_PATH | O_DIRECTORY | O_CLOEXEC)) < 0)
        status = VT_FAIL(error, VT_REFUSED, "%s: cannot be made in %s: %s", path, folder, strerror(errno));
    vt_buffer_free(&parent);
    return status;
}

vt_status vt_target_check_name(const vt_target *target, vt_error *error) {
    struct stat info;
    const char *name = vt_buffer_text(&target->name);
    if (fstatat(target->parent, name, &info, AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH) == 0)
        return refuse_existing(target, error);
    return errno == ENOENT ? VT_OK : VT_FAIL_ERRNO(error, target->path);
}

vt_status vt_target_choose(vt_target *target, const char *path, int source, const char *source_name,
                           vt_error *error) {
    target->path = path;
    vt_status status = open_parent(target, error);
    if (status == VT_OK) status = vt_target_check_name(target, error);
    if (status != VT_OK) return status;
    if (source >= 0 && vt_lies_within(target->parent, source))
        return VT_FAIL(error, VT_REFUSED,
                       "%s: lies inside %s, which is never changed; choose a place outside it", path,
                       source_name);
    return VT_OK;
}

/* The same for each run towards this target on this machine. NFS shows a folder's lock to no other machine.
 */
static uint64_t draft_mark(const vt_target *target) {
    char host[256] = "";
    gethostname(host, sizeof host - 1);
    return vt_hash64(vt_hash64(VT_HASH64_START, host, strlen(host) + 1), target->name.data,
                     target->name.size);
}

/* A draft belongs to whoever has its lock, which the system frees when a run is killed. */
static bool claim(int parent, const char *name, int folder, bool is_new) {
    struct stat held, named;
    if (flock(folder, LOCK_EX | LOCK_NB) != 0) return is_new && errno != EWOULDBLOCK;
    return fstat(folder, &held) == 0 && vt_look_at(parent, name, &named) && vt_same_inode(&held, &named) &&
           (is_new || held.st_uid == geteuid());
}

vt_status vt_target_begin(vt_target *target, mode_t mode, vt_error *error) {
    for (unsigned attempt = 0;;) {
        char name[sizeof target->draft_name];
        snprintf(name, sizeof name, ".vitrine-%016" PRIx64 "-%u", draft_mark(target), attempt);
        bool is_new = vt_create_folder(target->parent, name, mode);
        if (!is_new && errno != EEXIST) return VT_FAIL_ERRNO(error, target->path);
        int folder = vt_open_folder(target->parent, name);
        if (folder < 0 && is_new && errno != ENOENT) return VT_FAIL_ERRNO(error, target->path);
        bool is_ours = folder >= 0 && claim(target->parent, name, folder, is_new);
        if (is_ours && is_new) {
            memcpy(target->draft_name, name, sizeof name);
            target->draft = folder;
            return VT_OK;
        }
        if (!is_ours || !vt_remove_tree(target->parent, name)) attempt++;
        vt_close_quietly(folder);
    }
}

void vt_target_error(const vt_target *target, const char *path, vt_error *error) {
    vt_error_errno(error, path);
    vt_error_set(error, "%s was not made: cannot write %s", target->path, error ? error->message : "");
}

/* The entry's path without the prefix, or NULL if it is no folder or lies elsewhere. */
static const char *folder_under(const vt_entry *entry, const char *prefix) {
    size_t length = strlen(prefix);
    return S_ISDIR(entry->mode) && strncmp(entry->path, prefix, length) == 0 ? entry->path + length : NULL;
}

vt_status vt_target_make_folders(const vt_target *target, int copy, const vt_tree *tree, const char *prefix,
                                 vt_error *error) {
    for (size_t i = 0; i < tree->count; i++) {
        const char *path = folder_under(&tree->items[i], prefix);
        if (path && !vt_create_folder(copy, path, tree->items[i].mode))
            return VT_FAIL_WRITE(error, target, path);
    }
    return VT_OK;
}

void vt_target_discard(vt_target *target) {
    if (*target->draft_name && vt_remove_tree(target->parent, target->draft_name)) *target->draft_name = 0;
}

static bool rename_without_replacing(int from_folder, const char *from, int folder, const char *name) {
    if (renameat2(from_folder, from, folder, name, RENAME_NOREPLACE) == 0) return true;
    if (errno != EINVAL && errno != ENOSYS && errno != ENOTSUP) return false;
    /* NFS and others lack the flag. A plain rename can replace nothing but an empty folder, and that only if
     * it appears after this look. Claiming the name first would leave a false result after a kill. */
    struct stat info;
    if (vt_look_at(folder, name, &info)) errno = EEXIST;
    return errno == ENOENT && renameat(from_folder, from, folder, name) == 0;
}

vt_status vt_target_publish(vt_target *target, vt_job *job, int folder, const char *name, vt_error *error) {
    vt_job_show(job, (vt_bag_progress){.stage = VT_BAG_SYNCING});
    /* One call for the whole file system, since one for each of many small files would take far longer. */
    if (syncfs(target->draft) != 0) return VT_FAIL_WRITE(error, target, "its files to disk");
    vt_status status = vt_job_poll(job, error);
    if (status != VT_OK) return status;
    if (!rename_without_replacing(folder, name, target->parent, vt_buffer_text(&target->name)))
        return errno == EEXIST ? refuse_existing(target, error) : VT_FAIL_AT(error, target->path, "");
    *target->draft_name = 0;
    int parent = vt_open_folder(target->parent, "");
    if (parent >= 0) fsync(parent);
    vt_close_quietly(parent);
    return VT_OK;
}

vt_status vt_target_close(vt_target *target, vt_job *job, vt_status status, vt_error *error) {
    if (status == VT_OK && *target->draft_name)
        status = vt_target_publish(target, job, target->parent, target->draft_name, error);
    vt_target_discard(target);
    vt_close_quietly(target->draft);
    vt_close_quietly(target->parent);
    vt_buffer_free(&target->name);
    return status;
}
