/* Makes members' paths safe. The result depends on the name alone, so members of one folder stay together. */
#include "archive/container/paths.h"

#include "base/hash.h"
#include "base/names.h"
#include "base/numbers.h"
#include "base/text.h"

#include <inttypes.h>
#include <stdio.h>

enum { LONGEST_ENDING = 16 };

static vt_bytes take_part(vt_bytes *rest) {
    const uint8_t *slash = memchr(rest->data, '/', rest->size);
    vt_bytes part = {rest->data, slash ? (size_t)(slash - rest->data) : rest->size};
    size_t taken = part.size + (slash != NULL);
    *rest = (vt_bytes){rest->data + taken, rest->size - taken};
    return part;
}

static bool is(vt_bytes part, const char *text) {
    return vt_same_bytes(part, vt_text_bytes(text));
}

void vt_append_marked(vt_buffer *path, vt_bytes part, const char *mark, size_t longest) {
    const uint8_t *dot = memrchr(part.data, '.', part.size);
    size_t stem = dot && dot > part.data ? (size_t)(dot - part.data) : part.size;
    if (part.size - stem > LONGEST_ENDING) stem = part.size;
    size_t ending = part.size - stem, fixed = ending + strlen(mark);
    size_t kept = vt_least(stem, longest > fixed ? longest - fixed : 0);
    while (kept && kept < stem && (part.data[kept] & 0xC0) == 0x80) kept--;
    vt_buffer_append(path, part.data, kept);
    vt_buffer_puts(path, mark);
    vt_buffer_append(path, part.data + stem, ending);
}

/* Returns NULL, or why the part was changed. */
static const char *append_part(vt_buffer *path, vt_bytes part, size_t longest) {
    const char *cause = NULL;
    if (path->size) vt_buffer_puts(path, "/");
    size_t start = path->size;
    if (part.size > longest) {
        char mark[16];
        snprintf(mark, sizeof mark, "~%08" PRIx32, vt_hash32(part.data, part.size));
        vt_append_marked(path, part, mark, longest);
        cause = "its name is too long";
    } else {
        vt_buffer_append(path, part.data, part.size);
    }
    for (size_t i = start; i < path->size; i++) {
        if (path->data[i] && path->data[i] != '/') continue;
        cause = path->data[i] ? "it lies too deep" : "its name has a zero byte";
        path->data[i] = '_';
    }
    return cause;
}

const char *vt_member_path(vt_bytes name, size_t longest, vt_buffer *path) {
    const char *cause = name.size && *name.data == '/' ? "its path is absolute" : NULL;
    vt_buffer_truncate(path, 0);
    for (size_t depth = 0; name.size;) {
        vt_bytes rest = name, part = take_part(&name);
        if (is(part, "..")) cause = "its path has '..'";
        if (!part.size || is(part, ".") || is(part, "..")) continue;
        if (++depth == VT_MAX_MEMBER_DEPTH && name.size) {
            part = rest;
            name.size = 0;
        }
        const char *change = append_part(path, part, longest);
        if (!cause) cause = change;
    }
    return cause;
}

bool vt_link_stays_inside(vt_bytes target, size_t depth) {
    if (!target.size || *target.data == '/' || memchr(target.data, 0, target.size)) return false;
    while (target.size) {
        vt_bytes part = take_part(&target);
        if (is(part, "..")) {
            if (!depth--) return false;
        } else if (part.size && !is(part, ".")) {
            depth = 0;
        }
    }
    return true;
}

void vt_append_unpacked_name(vt_buffer *name, const char *container) {
    const char *base = container ? vt_base_name(container) : "";
    size_t size = strlen(base);
    if (vt_has_extension(base, "gz") || vt_has_extension(base, "gzip") || vt_has_extension(base, "z"))
        size = (size_t)(strrchr(base, '.') - base);
    if (strspn(base, ".") >= size)
        vt_buffer_puts(name, "unnamed");
    else
        vt_buffer_append(name, base, size);
}
