/* Where two results would share a name, the first in this order has it: what keeps its name in the bag, a
 * file's first rendering, a further page, and a copy that stands in for a rendering. */
#include "archive/bag/naming.h"

#include <inttypes.h>
#include <stdio.h>

static vt_restoring plan_of(const vt_bag *bag, const vt_entry *entry) {
    const vt_claims *claims = vt_claims_of(bag, entry);
    return claims->decoder ? claims->plan : (vt_restoring){.copy = true};
}

static bool keeps_name(const vt_bag *bag, const vt_entry *entry) {
    vt_restoring plan = plan_of(bag, entry);
    return plan.copy || plan.rendering == VT_RENDER_FOLDER;
}

/* Whether the path up to `dot` is a file's whose rendering has that ending. It is cut and mended in place. */
static bool is_rendered_as(const vt_bag *bag, char *path, char *dot, const char *ending) {
    *dot = 0;
    const vt_entry *file = vt_bag_file(bag, path);
    *dot = '.';
    vt_rendering rendering = file ? plan_of(bag, file).rendering : VT_RENDER_NOTHING;
    return rendering && rendering != VT_RENDER_FOLDER && strcmp(vt_rendering_name(rendering), ending) == 0;
}

static bool is_first_rendering(const vt_bag *bag, char *path) {
    char *dot = strrchr(path, '.');
    return dot && is_rendered_as(bag, path, dot, dot + 1);
}

static bool could_be_page(const vt_bag *bag, char *path) {
    char *dot = strrchr(path, '.'), *before = dot;
    if (!dot || strcmp(dot, ".png") != 0) return false;
    while (before[-1] >= '0' && before[-1] <= '9') before--;
    return before < dot && before[-1] == '.' && is_rendered_as(bag, path, before - 1, "png");
}

static bool is_any_rendering(const vt_bag *bag, char *path) {
    return is_first_rendering(bag, path) || could_be_page(bag, path);
}

static size_t name_start(const char *path) {
    return (size_t)(strrchr(path, '/') + 1 - path);
}

/* Puts ~N before the ending, and shortens the name to fit. No two files share an N, since it leaves the
 * file's place in the tree as its remainder. */
static void substitute(const vt_naming *naming, const vt_entry *file, const char *ending, vt_buffer *path) {
    const vt_bag *bag = naming->bag;
    size_t start = name_start(file->path), end = path->size - strlen(ending);
    for (size_t number = (size_t)(file - bag->tree.items);; number += bag->tree.count) {
        char tail[64];
        size_t length = (size_t)snprintf(tail, sizeof tail, "~%zu%s", number, ending);
        while (end > start &&
               (end - start + length > naming->longest_name || (file->path[end] & 0xC0) == 0x80))
            end--;
        vt_buffer_truncate(path, end);
        vt_buffer_puts(path, tail);
        if (path->failed) return;
        if (!vt_tree_find(&bag->tree, vt_buffer_text(path)) && !is_any_rendering(bag, (char *)path->data))
            return;
    }
}

static const char *obstacle_to(const vt_naming *naming, uint64_t part, vt_buffer *path) {
    char *usual = (char *)path->data;
    if (!part) return is_any_rendering(naming->bag, usual) ? "taken" : NULL;
    if (path->size - name_start(usual) > naming->longest_name) return "too long";
    const vt_entry *other = vt_tree_find(&naming->bag->tree, usual);
    bool is_taken =
        (other && keeps_name(naming->bag, other)) || (part > 1 && is_first_rendering(naming->bag, usual));
    return is_taken ? "taken" : NULL;
}

const char *vt_choose_name(const vt_naming *naming, const vt_entry *file, uint64_t part, vt_buffer *path) {
    vt_rendering rendering = plan_of(naming->bag, file).rendering;
    char ending[32] = "";
    if (part > 1)
        snprintf(ending, sizeof ending, ".%" PRIu64 ".%s", part, vt_rendering_name(rendering));
    else if (part && rendering != VT_RENDER_FOLDER)
        snprintf(ending, sizeof ending, ".%s", vt_rendering_name(rendering));
    vt_buffer_truncate(path, 0);
    vt_buffer_printf(path, "%s%s", file->path, ending);
    if (path->failed || (!*ending && keeps_name(naming->bag, file))) return NULL;
    const char *obstacle = obstacle_to(naming, part, path);
    if (obstacle) substitute(naming, file, part ? ending : strrchr(file->path, '.'), path);
    return obstacle;
}
