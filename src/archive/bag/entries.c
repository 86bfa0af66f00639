/* The part of tree.h that needs no file system, and so serves the workbench too. */
#include "archive/bag/tree.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

const char *vt_path_join(vt_buffer *joined, const char *folder, const char *path) {
    bool needs_slash = *folder && *path && folder[strlen(folder) - 1] != '/';
    vt_buffer_printf(joined, "%s%s%s", folder, needs_slash ? "/" : "", path);
    return vt_buffer_text(joined);
}

void vt_close_quietly(int descriptor) {
    int cause = errno;
    if (descriptor >= 0) close(descriptor);
    errno = cause;
}

int vt_compare_paths(const void *left, const void *right) {
    return strcmp(*(char *const *)left, *(char *const *)right);
}

void vt_tree_sort(vt_tree *tree) {
    if (tree->count) qsort(tree->items, tree->count, sizeof *tree->items, vt_compare_paths);
}

void vt_tree_free(vt_tree *tree) {
    for (size_t i = 0; i < tree->count; i++) free(tree->items[i].path);
    free(tree->items);
    *tree = (vt_tree){0};
}

const vt_entry *vt_tree_find(const vt_tree *tree, const char *path) {
    const vt_entry key = {.path = (char *)path};
    return tree->count ? bsearch(&key, tree->items, tree->count, sizeof key, vt_compare_paths) : NULL;
}

const char *vt_entry_kind(const vt_entry *entry) {
    if (S_ISREG(entry->mode)) return "file";
    if (S_ISDIR(entry->mode)) return "folder";
    if (S_ISLNK(entry->mode)) return "symbolic link";
    if (S_ISFIFO(entry->mode)) return "named pipe";
    return S_ISSOCK(entry->mode) ? "socket" : "device";
}
