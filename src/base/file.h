/* Reads and writes whole files, and keeps scratch folders. Errors name the path and the system's cause. */
#ifndef VT_BASE_FILE_H
#define VT_BASE_FILE_H

#include "base/buffer.h"

#include <sys/stat.h>

/* Sets "path: <errno's text>" and returns VT_REFUSED. */
#define VT_FAIL_ERRNO(error, path) (vt_error_errno(error, path), VT_REFUSED)
void vt_error_errno(vt_error *error, const char *path);

/* Appends the file to contents. VT_LIMIT if it holds more than max_size bytes. */
vt_status vt_file_read(const char *path, size_t max_size, vt_buffer *contents, vt_error *error);

static inline bool vt_same_inode(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Whether both paths lead to one file that exists. */
bool vt_same_file(const char *a, const char *b);

/* Writes all the bytes, through short writes and signals. False leaves the cause in errno. */
bool vt_write_all(int descriptor, vt_bytes bytes);

/* A file that takes its name only once it is whole. A device or a pipe is written in place. */
typedef struct {
    int descriptor;
    vt_buffer path, draft_path;
    bool is_unnamed;
} vt_draft;

vt_status vt_draft_open(vt_draft *draft, const char *path, vt_error *error);

/* Gives the file its name if status is VT_OK, else removes it. Returns status, or what then went wrong. */
vt_status vt_draft_close(vt_draft *draft, vt_status status, vt_error *error);

/* Writes the file whole or not at all, replacing one of that name. */
vt_status vt_file_write(const char *path, vt_bytes bytes, vt_error *error);

/* Makes the folder and any that are missing above it. */
vt_status vt_folder_make(const char *path, unsigned mode, vt_error *error);

/* Puts the name of the user's cache for Vitrine in path, and makes that folder if it is missing. */
vt_status vt_folder_make_cache(vt_buffer *path, vt_error *error);

/* Makes a private folder under $TMPDIR or /tmp and puts its name in path. */
vt_status vt_folder_make_scratch(vt_buffer *path, vt_error *error);

/* Removes a folder and all in it, as far as it can, following no link. */
void vt_folder_remove(const char *path);

#endif
