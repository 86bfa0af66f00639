/* Lists the kinds of view, and holds what their readers share. */
#include "archive/kind.h"

#include "archive/container/member.h"
#include "archive/program/programs.h"

#include <inttypes.h>

static const vt_view_kind *const kinds[] = {
    &vt_container_kind,
    &vt_picture_kind,
    &vt_sound_kind,
    &vt_run_kind,
};

const vt_view_kind *vt_kind_named(const vt_uvc_message *message) {
    for (size_t i = 0; i < VT_COUNT(kinds) && message->type == VIEW_TAG; i++) {
        size_t size = strlen(kinds[i]->name);
        if (message->bits == 8 * size && memcmp(message->body, kinds[i]->name, size) == 0) return kinds[i];
    }
    return NULL;
}

const vt_tag *vt_kind_tag(const vt_view_kind *kind, uint32_t type) {
    for (size_t i = 0; i < kind->tag_count; i++)
        if (kind->tags[i].type == type) return &kind->tags[i];
    return NULL;
}

const char *vt_kind_tag_name(const vt_view_kind *kind, uint32_t type) {
    const vt_tag *tag = vt_kind_tag(kind, type);
    return tag ? tag->name : "unknown";
}

vt_status vt_refuse_misplaced(const vt_view_kind *kind, uint32_t type, vt_error *error) {
    return VT_FAIL(error, VT_FAILED, "it sent a message of type %" PRIu32 " (%s) out of place", type,
                   vt_kind_tag_name(kind, type));
}

vt_status vt_refuse_malformed(const vt_view_kind *kind, uint32_t type, vt_error *error) {
    return VT_FAIL(error, VT_FAILED, "it sent a malformed message of type %" PRIu32 " (%s)", type,
                   vt_kind_tag_name(kind, type));
}

vt_bytes vt_split_field(vt_bytes *body) {
    const uint8_t *zero = body->size ? memchr(body->data, 0, body->size) : NULL;
    if (!zero) return (vt_bytes){0};
    vt_bytes field = {body->data, (size_t)(zero - body->data)};
    *body = (vt_bytes){zero + 1, body->size - field.size - 1};
    return field;
}

const char *vt_rendering_name(vt_rendering rendering) {
    static const char *const names[] = {
        [VT_RENDER_NOTHING] = "nothing", [VT_RENDER_PNG] = "png", [VT_RENDER_PAM] = "pam",
        [VT_RENDER_WAV] = "wav",         [VT_RENDER_XML] = "xml", [VT_RENDER_FOLDER] = "folder"};
    return names[rendering];
}
