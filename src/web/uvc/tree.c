/* Stands in for bag/tree.c: a bag's folder is the request's "files", each with its path inside the bag. An
 * entry's stamp is its index there. */
#include "archive/bag/tree.h"
#include "web/call.h"
#include "web/uvc/descriptors.h"

#include <errno.h>
#include <stdlib.h>

/* A copy of the one that was listed last. A call reads one bag. */
static vt_tree listed;

static bool add(vt_tree *tree, const char *path, vt_entry entry) {
    if ((entry.path = strdup(path)) && VT_PUSH(*tree, entry)) return true;
    free(entry.path);
    return false;
}

/* A browser tells of no folder, so the payload's is taken to be there even if it is empty. */
vt_status vt_tree_list(vt_job *job, int root, const char *name, size_t max_depth, vt_tree *tree,
                       vt_error *error) {
    (void)job, (void)root, (void)name, (void)max_depth;
    bool fits = add(tree, "data", (vt_entry){.mode = S_IFDIR});
    for (size_t i = 0, count = vt_request_count("files"); i < count && fits; i++) {
        uint64_t size = vt_request_whole(vt_request_item("files", i, "file.size"), 0);
        fits = add(tree, vt_request_text(vt_request_item("files", i, "path")),
                   (vt_entry){.size = size, .mode = S_IFREG, .stamp = i});
    }
    if (!fits) return VT_FAIL_MEMORY(error);
    qsort(tree->items, tree->count, sizeof *tree->items, vt_compare_paths);
    listed = *tree;
    return VT_OK;
}

int vt_open_file(int root, const char *path) {
    (void)root;
    const vt_entry *entry = vt_tree_find(&listed, path);
    if (entry && S_ISREG(entry->mode)) return vt_web_open_input((size_t)entry->stamp);
    errno = ENOENT;
    return -1;
}
