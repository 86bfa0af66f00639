/* Makes, recognises, locks and removes a workspace. Its lock file is its first entry and its last, so at
 * every moment a folder is ours if it has that file or nothing at all. */
#include "archive/bag/workspace.h"

#include "base/file.h"
#include "base/names.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#define LOCK "vitrine-draft.lock"
#define DRAFT "bag"

enum {
    LONGEST_PLAIN_NAME = 100,
    LOCK_ATTEMPTS =
        50, /* a tenth of a second apart: a killed process keeps its lock until its last write ends */
};

static const char *path_of(const vt_workspace *space) {
    return vt_buffer_text(&space->path);
}

static bool choose_path(vt_workspace *space, vt_target *target) {
    space->target = target;
    const char *name = vt_buffer_text(&target->name);
    size_t end = strlen(target->path);
    while (end && target->path[end - 1] == '/') end--;
    vt_digest digest = {{0}};
    if (target->name.size > LONGEST_PLAIN_NAME) digest = vt_sha256(vt_text_bytes(name));
    vt_buffer_printf(&space->path, "%.*s.vitrine-%s.draft", (int)(end - target->name.size), target->path,
                     *digest.text ? digest.text : name);
    return !space->path.failed;
}

/* Shared and removable file systems may give what we make to another user, so a new file tells who we are. */
static bool is_own(int parent, const struct stat *folder) {
    if (folder->st_uid == geteuid()) return true;
    char name[64];
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    snprintf(name, sizeof name, ".vitrine-%ld-%ld", (long)getpid(), now.tv_nsec);
    int probe = vt_create_file(parent, name, 0600);
    struct stat info;
    bool own = probe >= 0 && fstat(probe, &info) == 0 && info.st_uid == folder->st_uid;
    vt_close_quietly(probe);
    if (probe >= 0) vt_remove_entry(parent, name, false);
    return own;
}

static bool is_empty(int folder) {
    vt_tree names = {0};
    bool empty = vt_tree_list_names(folder, "", &names, NULL) == VT_OK && !names.count;
    vt_tree_free(&names);
    return empty;
}

static vt_status refuse_stranger(const vt_workspace *space, vt_error *error) {
    return VT_FAIL(error, VT_REFUSED,
                   "%s: is in the way of the draft of %s, and is not a draft of yours; move it, or choose "
                   "another name for the bag",
                   path_of(space), space->target->path);
}

static vt_status open_folder_and_lock(vt_workspace *space, vt_error *error) {
    int parent = space->target->parent;
    struct stat info;
    if (!vt_look_at(parent, vt_base_name(path_of(space)), &info)) return VT_FAIL_ERRNO(error, path_of(space));
    if (!S_ISDIR(info.st_mode)) return refuse_stranger(space, error);
    space->folder = vt_open_folder(parent, vt_base_name(path_of(space)));
    if (space->folder < 0 || fstat(space->folder, &info) != 0) return VT_FAIL_ERRNO(error, path_of(space));
    if (!is_own(parent, &info)) return refuse_stranger(space, error);
    bool fresh = is_empty(space->folder);
    space->lock = openat(space->folder, LOCK, O_RDWR | O_NOFOLLOW | O_CLOEXEC | (fresh ? O_CREAT : 0), 0600);
    if (space->lock < 0 && !fresh && errno == ENOENT) return refuse_stranger(space, error);
    if (space->lock < 0) return VT_FAIL_AT(error, path_of(space), LOCK);
    if (fresh) fsync(space->folder);
    return VT_OK;
}

/* Each shard locks the bytes whose offsets are its places, so no two runs can be at one file, whatever their
 * numbers of shards. The system frees the lock of a process that dies, on NFS too. */
static bool try_lock(const vt_workspace *space, const vt_shard *shard) {
    uint64_t start = vt_shard_start(shard);
    struct flock range = {
        .l_type = F_WRLCK, .l_start = (off_t)start, .l_len = (off_t)(vt_shard_end(shard) - start)};
    return fcntl(space->lock, F_OFD_SETLK, &range) == 0;
}

static vt_status take_lock(const vt_workspace *space, vt_job *job, vt_error *error) {
    vt_shard shard = vt_shard_chosen(&job->options);
    for (unsigned attempt = 0; attempt < LOCK_ATTEMPTS; attempt++) {
        if (try_lock(space, &shard)) return VT_OK;
        if (errno != EAGAIN && errno != EACCES) {
            vt_job_note(job, path_of(space), "irregular",
                        "cannot be locked (%s); see to it that no other run does the same work",
                        strerror(errno));
            return VT_OK;
        }
        vt_status status = vt_job_poll(job, error);
        if (status != VT_OK) return status;
        nanosleep(&(struct timespec){.tv_nsec = 100000000}, NULL);
    }
    return VT_FAIL(error, VT_REFUSED, "%s: %s is still at work on it, in %s; wait until that ends",
                   space->target->path, job->options.merge ? "a shard or another run" : "another run of pack",
                   path_of(space));
}

/* Whether the workspace is still there, which it need not be after waiting for the lock. */
static bool still_stands(const vt_workspace *space) {
    struct stat held, named;
    return fstat(space->lock, &held) == 0 && vt_look_at(space->folder, LOCK, &named) &&
           vt_same_inode(&held, &named);
}

static vt_status open_draft(vt_workspace *space, vt_error *error) {
    vt_target *target = space->target;
    struct stat info;
    if ((!vt_create_folder(space->folder, DRAFT, 0777) && errno != EEXIST) ||
        (target->draft = vt_open_folder(space->folder, DRAFT)) < 0 || fstat(target->draft, &info) != 0)
        return VT_FAIL_WRITE(error, target, "its draft");
    space->allowed = info.st_mode & 0777;
    return VT_OK;
}

static vt_status acquire(vt_workspace *space, vt_job *job, int source, vt_error *error) {
    vt_target *target = space->target;
    const char *name = vt_base_name(path_of(space));
    struct stat info;
    if (job->options.merge && !vt_look_at(target->parent, name, &info))
        return VT_FAIL(error, VT_REFUSED, "%s: no shard has been packed: there is no %s", target->path,
                       path_of(space));
    if (!vt_create_folder(target->parent, name, 0700) && errno != EEXIST)
        return VT_FAIL_ERRNO(error, target->path);
    vt_status status = open_folder_and_lock(space, error);
    if (status == VT_OK && vt_lies_within(source, space->folder))
        return VT_FAIL(error, VT_REFUSED,
                       "%s: the source lies inside its draft; choose another name for the bag", target->path);
    if (status == VT_OK) status = take_lock(space, job, error);
    if (status == VT_OK) status = vt_target_check_name(target, error);
    if (status != VT_OK || still_stands(space)) return status;
    return VT_FAIL(error, VT_REFUSED, "%s: another run has just removed its draft; run this one again",
                   target->path);
}

vt_status vt_workspace_open(vt_workspace *space, vt_job *job, vt_target *target, int source,
                            vt_error *error) {
    vt_status status =
        choose_path(space, target) ? acquire(space, job, source, error) : VT_FAIL_MEMORY(error);
    if (status == VT_OK) return open_draft(space, error);
    vt_workspace_close(space);
    return status;
}

/* Other shards may be making the same folder. */
static bool ensure_folder(const vt_workspace *space, int root, const char *path, mode_t mode) {
    if (vt_create_folder(root, path, mode)) return true;
    struct stat info;
    if (errno != EEXIST) return false;
    if (!vt_look_at(root, path, &info) || !S_ISDIR(info.st_mode)) {
        vt_remove_entry(root, path, false);
        return vt_create_folder(root, path, mode) || errno == EEXIST;
    }
    mode_t wanted = (mode | 0700) & space->allowed;
    int folder = (info.st_mode & 0777) == wanted ? -1 : vt_open_folder(root, path);
    if (folder >= 0) fchmod(folder, (info.st_mode & S_ISGID) | wanted); /* not every file system has modes */
    vt_close_quietly(folder);
    return true;
}

vt_status vt_workspace_make_folders(vt_workspace *space, mode_t root_mode, const vt_tree *source,
                                    vt_error *error) {
    const vt_target *target = space->target;
    if (!ensure_folder(space, target->draft, "data", root_mode) ||
        (space->payload = vt_open_folder(target->draft, "data")) < 0)
        return VT_FAIL_WRITE(error, target, "data");
    for (size_t i = 0; i < source->count; i++) {
        const vt_entry *entry = &source->items[i];
        if (S_ISDIR(entry->mode) && !ensure_folder(space, space->payload, entry->path, entry->mode))
            return VT_FAIL_WRITE(error, target, entry->path);
    }
    return VT_OK;
}

static void note_removed(vt_job *job, const char *source_name, const char *path) {
    vt_buffer joined = {0};
    vt_job_note(job, vt_path_join(&joined, source_name, path), "removed",
                "an earlier run copied it, but the source no longer has it, so it is left out");
    vt_buffer_free(&joined);
}

vt_status vt_workspace_prune(vt_workspace *space, vt_job *job, const vt_tree *source, const char *source_name,
                             vt_error *error) {
    int draft = space->target->draft;
    vt_tree found = {0};
    vt_status status = vt_tree_list(job, draft, path_of(space), SIZE_MAX, &found, error);
    for (size_t i = found.count; status == VT_OK && i-- > 0;) {
        const vt_entry *entry = &found.items[i];
        const char *path = strncmp(entry->path, "data/", 5) == 0 ? entry->path + 5 : NULL;
        const vt_entry *original = path ? vt_tree_find(source, path) : NULL;
        if (original ? (original->mode & S_IFMT) == (entry->mode & S_IFMT) : strcmp(entry->path, "data") == 0)
            continue;
        if (path && S_ISREG(entry->mode)) note_removed(job, source_name, path);
        if (!vt_remove_entry(draft, entry->path, S_ISDIR(entry->mode)))
            status = VT_FAIL_WRITE(error, space->target, entry->path);
    }
    vt_tree_free(&found);
    return status;
}

vt_status vt_workspace_date_folders(const vt_workspace *space, const vt_entry *root, const vt_tree *source,
                                    vt_error *error) {
    for (size_t i = 0; i < source->count; i++) {
        const vt_entry *entry = &source->items[i];
        if (!S_ISDIR(entry->mode)) continue;
        int folder = vt_open_folder(space->payload, entry->path);
        bool dated = folder >= 0 && vt_set_modified(folder, entry->modified);
        vt_close_quietly(folder);
        if (!dated) return VT_FAIL_WRITE(error, space->target, entry->path);
    }
    return vt_set_modified(space->payload, root->modified) ? VT_OK
                                                           : VT_FAIL_WRITE(error, space->target, "data");
}

void vt_workspace_remove(vt_workspace *space) {
    if (space->lock < 0) return;
    vt_tree names = {0};
    bool emptied = vt_tree_list_names(space->folder, "", &names, NULL) == VT_OK;
    for (size_t i = 0; i < names.count; i++) {
        const char *name = names.items[i].path;
        if (strcmp(name, DRAFT) == 0 || vt_has_extension(name, "journal"))
            emptied &= vt_remove_tree(space->folder, name);
    }
    vt_tree_free(&names);
    if (emptied) vt_remove_entry(space->folder, LOCK, false);
    close(space->lock); /* until then NFS keeps the file under another name */
    space->lock = -1;
    vt_remove_entry(space->target->parent, vt_base_name(path_of(space)), true);
}

vt_status vt_workspace_publish(vt_workspace *space, vt_job *job, vt_error *error) {
    vt_status status = vt_target_publish(space->target, job, space->folder, DRAFT, error);
    if (status == VT_OK) vt_workspace_remove(space);
    return status;
}

void vt_workspace_tidy(vt_target *target) {
    vt_workspace space = VT_NO_WORKSPACE;
    struct stat info;
    if (target->parent >= 0 && choose_path(&space, target) && open_folder_and_lock(&space, NULL) == VT_OK &&
        try_lock(&space, &(vt_shard){.number = 1, .count = 1}) && !vt_look_at(space.folder, DRAFT, &info) &&
        errno == ENOENT)
        vt_workspace_remove(&space);
    vt_workspace_close(&space);
}

void vt_workspace_explain(const char *bag, vt_error *error) {
    vt_target target = VT_NO_TARGET;
    vt_workspace space = VT_NO_WORKSPACE;
    if (vt_target_choose(&target, bag, -1, NULL, NULL) == VT_OK && choose_path(&space, &target) &&
        access(path_of(&space), F_OK) == 0)
        vt_error_set(error,
                     "%s: is not made yet, and its draft is in %s; finish it with the same `vitrine pack`, "
                     "with --merge in place of any --shard",
                     bag, path_of(&space));
    vt_workspace_close(&space);
    (void)vt_target_close(&target, NULL, VT_REFUSED, NULL);
}

void vt_workspace_close(vt_workspace *space) {
    vt_close_quietly(space->payload);
    vt_close_quietly(space->lock);
    vt_close_quietly(space->folder);
    vt_buffer_free(&space->path);
    *space = VT_NO_WORKSPACE;
}
