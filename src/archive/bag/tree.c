/* Walks folders through descriptors and refuses links at every step, so that none can lead outside. */
#include "archive/bag/tree.h"

#include "base/file.h"
#include "base/hash.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/openat2.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

void vt_error_at(vt_error *error, const char *folder, const char *path) {
    int cause = errno;
    vt_buffer joined = {0};
    vt_path_join(&joined, folder, path);
    errno = cause;
    vt_error_errno(error, vt_buffer_text(&joined));
    vt_buffer_free(&joined);
}

/* Opens the folder that the first *length bytes of path name. Where the kernel will not do that in one call,
 * it opens the first folder on the way instead and shortens *length to match. */
static int descend(int folder, const char *path, size_t *length) {
    const int flags = O_PATH | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC;
    char part[PATH_MAX];
    snprintf(part, sizeof part, "%.*s", (int)*length, path);
    const struct open_how how = {.flags = flags, .resolve = RESOLVE_NO_SYMLINKS};
    long reached = syscall(SYS_openat2, folder, part, &how, sizeof how);
    if (reached >= 0) return (int)reached;
    *length = strcspn(part, "/");
    part[*length] = 0;
    return openat(folder, part, flags);
}

int vt_open_parent(int root, const char *path, const char **name) {
    int folder = fcntl(root, F_DUPFD_CLOEXEC, 0);
    for (const char *slash; folder >= 0 && (slash = memrchr(path, '/', strnlen(path, PATH_MAX)));) {
        size_t length = (size_t)(slash - path);
        int next = descend(folder, path, &length);
        vt_close_quietly(folder);
        folder = next;
        path += length + 1;
    }
    *name = *path ? path : ".";
    return folder;
}

static int open_beneath(int root, const char *path, int flags, mode_t mode) {
    const struct open_how how = {
        .flags = (unsigned)flags | O_NOFOLLOW | O_CLOEXEC, .mode = mode, .resolve = RESOLVE_NO_SYMLINKS};
    long reached = syscall(SYS_openat2, root, path, &how, sizeof how);
    if (reached >= 0) return (int)reached;
    /* An older kernel, a very long path or a true failure: the way by steps tells which. */
    const char *name;
    int parent = vt_open_parent(root, path, &name);
    int descriptor = parent < 0 ? -1 : openat(parent, name, flags | O_NOFOLLOW | O_CLOEXEC, mode);
    vt_close_quietly(parent);
    return descriptor;
}

int vt_open_folder(int root, const char *path) {
    return open_beneath(root, path, O_RDONLY | O_DIRECTORY, 0);
}

int vt_open_and_look(int root, const char *path, struct stat *info) {
    int descriptor = open_beneath(root, path, O_RDONLY | O_NONBLOCK | O_NOCTTY, 0);
    if (descriptor < 0 || (fstat(descriptor, info) == 0 && S_ISREG(info->st_mode))) return descriptor;
    close(descriptor);
    errno = EINVAL;
    return -1;
}

int vt_open_file(int root, const char *path) {
    struct stat info;
    return vt_open_and_look(root, path, &info);
}

/* A copy is as private as its original, and its owner can always read and remove it. */
int vt_create_file(int root, const char *path, mode_t mode) {
    return open_beneath(root, path, O_RDWR | O_CREAT | O_EXCL, (mode & 0777) | 0600);
}

bool vt_create_folder(int root, const char *path, mode_t mode) {
    const char *name;
    int parent = vt_open_parent(root, path, &name);
    bool made = parent >= 0 && mkdirat(parent, name, (mode & 0777) | 0700) == 0;
    vt_close_quietly(parent);
    return made;
}

bool vt_remove_entry(int root, const char *path, bool folder) {
    const char *name;
    int parent = vt_open_parent(root, path, &name);
    bool removed = parent >= 0 && unlinkat(parent, name, folder ? AT_REMOVEDIR : 0) == 0;
    vt_close_quietly(parent);
    return removed;
}

bool vt_look_at(int root, const char *path, struct stat *info) {
    int descriptor = open_beneath(root, path, O_PATH, 0);
    bool seen = descriptor >= 0 && fstat(descriptor, info) == 0;
    vt_close_quietly(descriptor);
    return seen;
}

/* Gives the owner of a folder the right to list and empty it. False if nothing changed. */
static bool unlock_folder(int root, const char *path, mode_t mode) {
    if (!S_ISDIR(mode) || (mode & 0700) == 0700) return false;
    const char *name;
    int parent = vt_open_parent(root, path, &name);
    struct stat info;
    bool unlocked = parent >= 0 && fchmodat(parent, name, 0700, AT_SYMLINK_NOFOLLOW) == 0 &&
                    fstatat(parent, name, &info, AT_SYMLINK_NOFOLLOW) == 0 && (info.st_mode & 0700) == 0700;
    vt_close_quietly(parent);
    return unlocked;
}

void vt_empty_folder(int folder) {
    for (bool unlocked = true; unlocked;) {
        vt_tree tree = {0};
        (void)vt_tree_list(NULL, folder, "", SIZE_MAX, &tree, NULL);
        unlocked = false;
        for (size_t i = tree.count; i-- > 0;) {
            const vt_entry *entry = &tree.items[i];
            unlocked |= unlock_folder(folder, entry->path, entry->mode);
            vt_remove_entry(folder, entry->path, S_ISDIR(entry->mode));
        }
        vt_tree_free(&tree);
    }
}

bool vt_remove_tree(int root, const char *path) {
    struct stat info;
    if (!vt_look_at(root, path, &info)) return errno == ENOENT;
    unlock_folder(root, path, info.st_mode);
    int folder = S_ISDIR(info.st_mode) ? vt_open_folder(root, path) : -1;
    if (folder >= 0) vt_empty_folder(folder);
    vt_close_quietly(folder);
    return vt_remove_entry(root, path, S_ISDIR(info.st_mode)) || errno == ENOENT;
}

size_t vt_longest_name(int folder) {
    long longest = fpathconf(folder, _PC_NAME_MAX);
    return longest > 0 && longest < NAME_MAX ? (size_t)longest : NAME_MAX;
}

/* Climbs by "..", which sees through links and other spellings of a path. */
bool vt_lies_within(int folder, int ancestor) {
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

bool vt_set_modified(int descriptor, struct timespec modified) {
    const struct timespec times[2] = {{.tv_nsec = UTIME_OMIT}, modified};
    /* Some shared and removable file systems let nobody set times, which is no reason to lose the work. */
    return futimens(descriptor, times) == 0 || errno == EPERM || errno == ENOTSUP;
}

/* The device is left out, since its number differs from one machine, or one boot, to the next. */
vt_entry vt_entry_of(const struct stat *info) {
    const int64_t marks[] = {(int64_t)info->st_ino, info->st_size,         info->st_mode,
                             info->st_mtim.tv_sec,  info->st_mtim.tv_nsec, info->st_ctim.tv_sec,
                             info->st_ctim.tv_nsec};
    uint64_t stamp = VT_HASH64_START;
    for (size_t i = 0; i < 8 * VT_COUNT(marks); i++)
        stamp = vt_hash64_step(stamp, (uint64_t)marks[i / 8] >> i % 8 * 8 & 0xFF);
    return (vt_entry){
        .size = (uint64_t)info->st_size, .modified = info->st_mtim, .mode = info->st_mode, .stamp = stamp};
}

bool vt_tree_add(vt_tree *tree, const char *folder, const char *name, const struct stat *info) {
    vt_entry entry = vt_entry_of(info);
    if (asprintf(&entry.path, "%s%s%s", folder, *folder ? "/" : "", name) < 0) return false;
    if (VT_PUSH(*tree, entry)) return true;
    free(entry.path);
    return false;
}

typedef struct {
    vt_job *job;
    int root;
    const char *name;
    size_t max_depth;
    vt_tree *tree;
} listing;

static vt_status add_names(const listing *list, DIR *folder, const char *path, vt_error *error) {
    for (;;) {
        vt_status status = list->job ? vt_job_poll(list->job, error) : VT_OK;
        if (status != VT_OK) return status;
        errno = 0;
        const struct dirent *found = readdir(folder);
        if (!found) return errno ? VT_FAIL_AT(error, list->name, path) : VT_OK;
        if (strcmp(found->d_name, ".") == 0 || strcmp(found->d_name, "..") == 0) continue;
        struct stat info;
        if (fstatat(dirfd(folder), found->d_name, &info, AT_SYMLINK_NOFOLLOW) != 0) {
            if (errno == ENOENT) continue; /* as if the listing had come a moment later */
            return VT_FAIL_AT(error, list->name, path);
        }
        if (!vt_tree_add(list->tree, path, found->d_name, &info)) return VT_FAIL_MEMORY(error);
    }
}

static vt_status list_folder(const listing *list, const char *path, vt_error *error) {
    size_t depth = 1;
    for (const char *at = path; *at; at++) depth += *at == '/';
    if (depth > list->max_depth)
        return VT_FAIL(error, VT_LIMIT, "%s: folders are nested more than %zu deep", list->name,
                       list->max_depth);
    int descriptor = vt_open_folder(list->root, path);
    DIR *folder = descriptor < 0 ? NULL : fdopendir(descriptor);
    if (!folder) {
        vt_close_quietly(descriptor);
        return VT_FAIL_AT(error, list->name, path);
    }
    vt_status status = add_names(list, folder, path, error);
    closedir(folder);
    return status;
}

vt_status vt_tree_list(vt_job *job, int root, const char *name, size_t max_depth, vt_tree *tree,
                       vt_error *error) {
    const listing list = {job, root, name, max_depth, tree};
    vt_status status = list_folder(&list, "", error);
    for (size_t i = 0; i < tree->count && status == VT_OK; i++)
        if (S_ISDIR(tree->items[i].mode)) status = list_folder(&list, tree->items[i].path, error);
    vt_tree_sort(tree);
    return status;
}

vt_status vt_tree_list_names(int root, const char *name, vt_tree *tree, vt_error *error) {
    vt_status status = list_folder(&(listing){NULL, root, name, 1, tree}, "", error);
    vt_tree_sort(tree);
    return status;
}
