/* Lists and reaches what lies beneath an open folder, without ever following a link. Paths are relative to
 * that folder, have no "." or ".." in them, and may be of any length. */
#ifndef VT_ARCHIVE_BAG_TREE_H
#define VT_ARCHIVE_BAG_TREE_H

#include "archive/bag/job.h"

#include <sys/stat.h>

enum { VT_MAX_DEPTH = 2048 }; /* levels of a payload */

typedef struct {
    char *path;
    uint64_t size;
    struct timespec modified;
    mode_t mode;
    uint64_t stamp; /* differs once the file has been written to, replaced or given other attributes */
} vt_entry;

/* What the system says of a file, as an entry without a path. */
vt_entry vt_entry_of(const struct stat *info);

/* In the byte order of the paths, so a folder comes before its contents. {0} is empty. */
typedef VT_ARRAY(vt_entry) vt_tree;

/* name is what messages call root. With a job the listing can be cancelled. Free the tree either way. */
vt_status vt_tree_list(vt_job *job, int root, const char *name, size_t max_depth, vt_tree *tree,
                       vt_error *error);
/* The same for the names in root alone. */
vt_status vt_tree_list_names(int root, const char *name, vt_tree *tree, vt_error *error);
bool vt_tree_add(vt_tree *tree, const char *folder, const char *name, const struct stat *info);
void vt_tree_sort(vt_tree *tree); /* after adding to it */
void vt_tree_free(vt_tree *tree);

/* For qsort: compares two things that each start with a char *. */
int vt_compare_paths(const void *left, const void *right);

/* The entry with that path, or NULL. */
const vt_entry *vt_tree_find(const vt_tree *tree, const char *path);

/* "folder", "symbolic link", "named pipe" and so on. */
const char *vt_entry_kind(const vt_entry *entry);

/* Each returns a descriptor, or -1 with the cause in errno. */
int vt_open_parent(int root, const char *path, const char **name);
int vt_open_folder(int root, const char *path);
int vt_open_file(int root, const char *path); /* to read; never blocks on a special file */
int vt_open_and_look(int root, const char *path, struct stat *info); /* the same, and fills info */
int vt_create_file(int root, const char *path, mode_t mode);         /* to read and write; never replaces */

/* Each returns false with the cause in errno. */
bool vt_create_folder(int root, const char *path, mode_t mode);
bool vt_remove_entry(int root, const char *path, bool folder);
bool vt_remove_tree(int root, const char *path); /* a file, or a folder with all in it; true if absent */
bool vt_look_at(int root, const char *path, struct stat *info);
bool vt_set_modified(int descriptor, struct timespec modified);

/* Removes all that is in the folder, as far as it can. */
void vt_empty_folder(int folder);

/* The most bytes that a name may have in the open folder; NAME_MAX or less. */
size_t vt_longest_name(int folder);

/* Whether the open folder is `ancestor` or lies somewhere beneath it. */
bool vt_lies_within(int folder, int ancestor);

/* Closes a descriptor, unless it is -1, and leaves errno as it was. */
void vt_close_quietly(int descriptor);

/* Sets "folder/path: <errno's text>" and returns VT_REFUSED. */
#define VT_FAIL_AT(error, folder, path) (vt_error_at(error, folder, path), (vt_status)VT_REFUSED)
void vt_error_at(vt_error *error, const char *folder, const char *path);

/* Appends folder/path, either of which may be empty, and returns the text. */
const char *vt_path_join(vt_buffer *joined, const char *folder, const char *path);

#endif
