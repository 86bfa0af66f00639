/* Opens and lists the source, following no link. */
#include "archive/bag/origin.h"

#include "base/file.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>

vt_status vt_origin_open(vt_origin *source, const char *path, vt_error *error) {
    struct stat info;
    if (lstat(path, &info) != 0) return VT_FAIL_ERRNO(error, path);
    source->root = vt_entry_of(&info);
    if (S_ISLNK(info.st_mode))
        return VT_FAIL(error, VT_REFUSED,
                       "%s: is a symbolic link, and links are never followed; name what it points to, or add "
                       "a slash if that is a folder",
                       path);
    if (!S_ISDIR(info.st_mode) && !S_ISREG(info.st_mode))
        return VT_FAIL(error, VT_REFUSED, "%s: is a %s, not a file or a folder", path,
                       vt_entry_kind(&source->root));
    const char *slash = strrchr(path, '/');
    size_t length = S_ISDIR(info.st_mode) ? strlen(path) : slash ? (size_t)(slash + 1 - path) : 0;
    vt_buffer_append(&source->name, path, length);
    if (source->name.failed || (path[length] && !vt_tree_add(&source->tree, "", path + length, &info)))
        return VT_FAIL_MEMORY(error);
    source->folder =
        open(length ? vt_buffer_text(&source->name) : ".", O_PATH | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    return source->folder < 0 ? VT_FAIL_ERRNO(error, path) : VT_OK;
}

vt_status vt_origin_list(vt_origin *source, vt_job *job, vt_error *error) {
    if (!S_ISDIR(source->root.mode)) return VT_OK;
    return vt_tree_list(job, source->folder, vt_buffer_text(&source->name), VT_MAX_DEPTH, &source->tree,
                        error);
}

void vt_origin_close(vt_origin *source) {
    vt_tree_free(&source->tree);
    vt_buffer_free(&source->scratch);
    vt_buffer_free(&source->name);
    vt_close_quietly(source->folder);
}

const char *vt_origin_path(vt_origin *source, vt_job *job, const vt_entry *entry) {
    vt_buffer_truncate(&source->scratch, 0);
    vt_path_join(&source->scratch, vt_buffer_text(&source->name), entry->path);
    job->out_of_memory |= source->scratch.failed;
    return vt_buffer_text(&source->scratch);
}

/* 0, or errno. Trying every file would cost a collection of small ones a tenth of its time, and one that
 * everybody may read and that fails all the same is reported when its turn comes. */
static int try_reading(const vt_origin *source, const vt_entry *file) {
    if ((file->mode & 0444) == 0444) return 0;
    int input = vt_open_file(source->folder, file->path);
    vt_close_quietly(input);
    return input < 0 ? errno : 0;
}

void vt_origin_check(vt_origin *source, vt_job *job, const vt_entry *file) {
    int cause = try_reading(source, file);
    if (cause)
        vt_job_problem(job, vt_origin_path(source, job, file), "unreadable", "%s", strerror(cause));
    else if (!vt_is_utf8(vt_text_bytes(file->path)))
        vt_job_problem(job, vt_origin_path(source, job, file), "misnamed",
                       "the path is not UTF-8, so no manifest can hold it; rename it, as with convmv");
}

/* Not by the stamp, which a backup program or a new hard link changes too. */
static bool has_same_contents(const vt_entry *a, const vt_entry *b) {
    return a->size == b->size && a->modified.tv_sec == b->modified.tv_sec &&
           a->modified.tv_nsec == b->modified.tv_nsec;
}

vt_status vt_origin_recheck(vt_origin *source, vt_job *job, vt_error *error) {
    vt_tree now = {0};
    struct stat info;
    /* What cannot be listed any more has been moved or removed, which takes nothing from the bag. */
    if (S_ISDIR(source->root.mode))
        (void)vt_tree_list(job, source->folder, "", VT_MAX_DEPTH, &now, NULL);
    else if (vt_look_at(source->folder, source->tree.items->path, &info))
        job->out_of_memory |= !vt_tree_add(&now, "", source->tree.items->path, &info);
    for (size_t i = 0; i < now.count; i++) {
        const vt_entry *file = &now.items[i], *stored = vt_tree_find(&source->tree, file->path);
        if (!S_ISREG(file->mode) || (stored && has_same_contents(stored, file))) continue;
        vt_job_problem(job, vt_origin_path(source, job, file), "changed",
                       stored ? "it changed after it was read; the bag has it as it was"
                              : "it appeared after the source was listed, and is not in the bag");
    }
    vt_tree_free(&now);
    return vt_job_poll(job, error);
}
