/* Drafts a folder beside its final place and renames it without replacing anything. */
#include "archive/bag/target.h"

#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

/* Climbs by "..", which sees through links and other spellings of a path. */
static bool lies_within(int folder, int ancestor) {
    struct stat wanted, here, below = {0};
    if (fstat(ancestor, &wanted) != 0) return false;
    bool found = false;
    int at = fcntl(folder, F_DUPFD_CLOEXEC, 0);
    while (!found && at >= 0 && fstat(at, &here) == 0 && !vt_same_inode(&here, &below)) {
        found = vt_same_inode(&here, &wanted);
        below = here;
        int above = openat(at, "..", O_PATH | O_DIRECTORY | O_CLOEXEC);
        close(at);
        at = above;
    }
    vt_close_quietly(at);
    return found;
}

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

vt_status vt_target_choose(vt_target *target, const char *path, int source, const char *source_name,
                           vt_error *error) {
    target->path = path;
    vt_status status = open_parent(target, error);
    if (status != VT_OK) return status;
    struct stat info;
    if (fstatat(target->parent, vt_buffer_text(&target->name), &info, AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH) ==
        0)
        return refuse_existing(target, error);
    if (errno != ENOENT) return VT_FAIL_ERRNO(error, path);
    if (source >= 0 && lies_within(target->parent, source))
        return VT_FAIL(error, VT_REFUSED,
                       "%s: lies inside %s, which is never changed; choose a place outside it", path,
                       source_name);
    return VT_OK;
}

vt_status vt_target_begin(vt_target *target, mode_t mode, vt_error *error) {
    for (unsigned attempt = 0; !*target->draft_name; attempt++) {
        char name[sizeof target->draft_name];
        snprintf(name, sizeof name, ".vitrine-%ld-%u", (long)getpid(), attempt);
        if (vt_create_folder(target->parent, name, mode))
            memcpy(target->draft_name, name, sizeof name);
        else if (errno != EEXIST)
            return VT_FAIL_ERRNO(error, target->path);
    }
    target->draft = vt_open_folder(target->parent, target->draft_name);
    return target->draft < 0 ? VT_FAIL_ERRNO(error, target->path) : VT_OK;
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

vt_status vt_target_date_folders(const vt_target *target, int copy, const vt_tree *tree, const char *prefix,
                                 vt_error *error) {
    for (size_t i = 0; i < tree->count; i++) {
        const char *path = folder_under(&tree->items[i], prefix);
        if (!path) continue;
        int folder = vt_open_folder(copy, path);
        bool dated = folder >= 0 && vt_set_modified(folder, tree->items[i].modified);
        vt_close_quietly(folder);
        if (!dated) return VT_FAIL_WRITE(error, target, path);
    }
    return VT_OK;
}

void vt_target_discard(vt_target *target) {
    if (!*target->draft_name) return;
    vt_empty_folder(target->draft);
    if (vt_remove_entry(target->parent, target->draft_name, true)) *target->draft_name = 0;
}

static bool rename_without_replacing(int parent, const char *from, const char *to) {
    if (renameat2(parent, from, parent, to, RENAME_NOREPLACE) == 0) return true;
    if (errno != EINVAL && errno != ENOSYS && errno != ENOTSUP) return false;
    /* NFS and others lack the flag. Claim the name with an empty folder, which a plain rename may replace. */
    if (mkdirat(parent, to, 0700) != 0) return false;
    if (renameat(parent, from, parent, to) == 0) return true;
    int cause = errno;
    unlinkat(parent, to, AT_REMOVEDIR);
    errno = cause;
    return false;
}

static vt_status publish(vt_target *target, vt_job *job, vt_error *error) {
    vt_job_show(job, (vt_bag_progress){.stage = VT_BAG_SYNCING});
    /* One call for the whole file system, since one for each of many small files would take far longer. */
    if (syncfs(target->draft) != 0) return VT_FAIL_WRITE(error, target, "its files to disk");
    vt_status status = vt_job_poll(job, error);
    if (status != VT_OK) return status;
    if (!rename_without_replacing(target->parent, target->draft_name, vt_buffer_text(&target->name)))
        return errno == EEXIST ? refuse_existing(target, error) : VT_FAIL_AT(error, target->path, "");
    *target->draft_name = 0;
    int parent = vt_open_folder(target->parent, "");
    if (parent >= 0) fsync(parent);
    vt_close_quietly(parent);
    return VT_OK;
}

vt_status vt_target_close(vt_target *target, vt_job *job, vt_status status, vt_error *error) {
    if (status == VT_OK) status = publish(target, job, error);
    vt_target_discard(target);
    vt_close_quietly(target->draft);
    vt_close_quietly(target->parent);
    vt_buffer_free(&target->name);
    return status;
}
