/* Matches the paths that tag files give with the files of a bag. A path is only ever looked up in the bag's
 * listing, never handed to the system, so none can lead outside. */
#include "archive/bag/reader.h"

#include <stdlib.h>
#include <utf8proc.h>

const vt_entry *vt_bag_file(const vt_bag *bag, const char *path) {
    const vt_entry *entry = vt_tree_find(&bag->tree, path);
    return entry && S_ISREG(entry->mode) ? entry : NULL;
}

/* The caller frees the result, which is NULL for a path that is not UTF-8. */
static char *normalise(const char *path, bool fold_case) {
    uint8_t *normal = NULL;
    utf8proc_map((const uint8_t *)path, 0, &normal,
                 UTF8PROC_NULLTERM | UTF8PROC_STABLE | UTF8PROC_COMPOSE |
                     (fold_case ? UTF8PROC_CASEFOLD : 0));
    return (char *)normal;
}

static void index_spellings(vt_bag *bag) {
    for (size_t i = 0; i < bag->tree.count; i++) {
        const vt_entry *entry = &bag->tree.items[i];
        char *folded = S_ISREG(entry->mode) ? normalise(entry->path, true) : NULL;
        if (folded && !VT_PUSH(bag->spellings, (vt_spelling){folded, entry})) free(folded);
    }
    bag->job->out_of_memory |= bag->spellings.failed;
    if (bag->spellings.count)
        qsort(bag->spellings.items, bag->spellings.count, sizeof(vt_spelling), vt_compare_paths);
}

static bool same_when_normalised(const char *left, const char *right) {
    char *normal_left = normalise(left, false), *normal_right = normalise(right, false);
    bool same = normal_left && normal_right && strcmp(normal_left, normal_right) == 0;
    free(normal_left);
    free(normal_right);
    return same;
}

const vt_entry *vt_bag_respelled(vt_bag *bag, const char *path, bool any_case) {
    if (!bag->spellings.count) index_spellings(bag);
    const vt_spelling key = {.folded = normalise(path, true)}, *first = bag->spellings.items, *at = NULL;
    if (key.folded && first) at = bsearch(&key, first, bag->spellings.count, sizeof key, vt_compare_paths);
    const vt_entry *found = NULL;
    while (at && at > first && vt_compare_paths(at - 1, &key) == 0) at--;
    for (; at && !found && at < first + bag->spellings.count && vt_compare_paths(at, &key) == 0; at++)
        if (any_case || same_when_normalised(path, at->entry->path)) found = at->entry;
    free(key.folded);
    return found;
}

static bool leaves_the_bag(const char *path) {
    if (*path == '/') return true;
    for (const char *step = path; step; step = strchr(step, '/')) {
        step += *step == '/';
        if (strcspn(step, "/") == 2 && strncmp(step, "..", 2) == 0) return true;
    }
    return false;
}

bool vt_bag_accept_path(vt_lines *lines, char *path, bool payload) {
    const char *start = path;
    while (strncmp(start, "./", 2) == 0) start += 2;
    memmove(path, start, strlen(start) + 1);
    if (leaves_the_bag(path))
        vt_lines_reject(lines, "'%s' is not a path inside the bag", path);
    else if (vt_is_payload(path) != payload)
        vt_lines_reject(lines, payload ? "'%s' is not under data/" : "'%s' is not a tag file", path);
    else
        return true;
    return false;
}

void vt_bag_miss(vt_bag *bag, const char *path) {
    char *copy = strdup(path);
    if (copy && VT_PUSH(bag->missing, copy)) return;
    free(copy);
    bag->job->out_of_memory = true;
}
