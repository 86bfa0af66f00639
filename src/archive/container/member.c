/* Follows container.schema message by message. */
#include "archive/container/member.h"

#include "base/text.h"

#include <inttypes.h>
#include <stdio.h>

static bool is_property(uint32_t type) {
    return type >= CONTAINER_SIZE && type <= CONTAINER_LAST_PROPERTY;
}

static bool is_in_place(const vt_member *member, uint32_t type) {
    bool lacks_name = member->number && !vt_member_has(member, CONTAINER_NAME);
    if (lacks_name || type == CONTAINER_NAME) return lacks_name && type == CONTAINER_NAME;
    if (type == CONTAINER_MEMBER || type == CONTAINER_ASIDE) return true;
    if (type == CONTAINER_DATA || type == CONTAINER_GAP) return member->kind == MEMBER_FILE;
    if (!is_property(type) || vt_member_has(member, CONTAINER_DATA) || vt_member_has(member, CONTAINER_GAP))
        return false;
    return type >= CONTAINER_OTHER || !vt_member_has(member, type);
}

static bool is_local_time(vt_bytes body) {
    static const uint32_t least[] = {0, 1, 1, 0, 0, 0}, most[] = {9999, 12, 31, 23, 59, 60};
    if (body.size != sizeof most) return false;
    for (size_t i = 0; i < VT_COUNT(most); i++)
        if (vt_get_number(body, i) < least[i] || vt_get_number(body, i) > most[i]) return false;
    return true;
}

static bool is_well_formed(uint32_t type, vt_bytes body) {
    if (body.size > CONTAINER_MAX_PROPERTY) return false;
    switch (type) {
    case CONTAINER_MEMBER:
        return body.size == 4 && vt_get_number(body, 0) >= MEMBER_FILE &&
               vt_get_number(body, 0) <= MEMBER_PIPE;
    case CONTAINER_NAME:
    case CONTAINER_TARGET: return body.size <= CONTAINER_MAX_NAME && vt_is_utf8(body);
    case CONTAINER_RAW_NAME:
    case CONTAINER_RAW_TARGET: return body.size <= CONTAINER_MAX_RAW_NAME;
    case CONTAINER_DATA: return body.size && body.size <= CONTAINER_PIECE;
    case CONTAINER_GAP:
    case CONTAINER_SIZE:
    case CONTAINER_OWNER:
    case CONTAINER_GROUP:
    case CONTAINER_DEVICE: return body.size == 8;
    case CONTAINER_COMMENT:
    case CONTAINER_OWNER_NAME:
    case CONTAINER_GROUP_NAME: return vt_is_utf8(body);
    case CONTAINER_MODIFIED:
    case CONTAINER_ACCESSED:
    case CONTAINER_CHANGED:
    case CONTAINER_CREATED: return body.size == 16 && vt_get_long_number(body, 1) < 1000000000;
    case CONTAINER_LOCAL_TIME: return is_local_time(body);
    case CONTAINER_MODE: return body.size == 4 && vt_get_number(body, 0) <= 07777;
    case CONTAINER_ASIDE:
    case CONTAINER_OTHER: {
        vt_bytes name = vt_split_field(&body);
        return name.size && vt_is_utf8(name);
    }
    default: return true;
    }
}

vt_status vt_member_read(vt_member *member, uint32_t type, vt_bytes body, vt_error *error) {
    if (!is_in_place(member, type)) return vt_refuse_misplaced(&vt_container_kind, type, error);
    if (!is_well_formed(type, body)) return vt_refuse_malformed(&vt_container_kind, type, error);
    if (type == CONTAINER_ASIDE || type >= CONTAINER_OTHER) return VT_OK;
    member->tags |= UINT64_C(1) << type;
    if (type == CONTAINER_MEMBER) {
        member->number++;
        member->kind = vt_get_number(body, 0);
        member->size = member->tags = 0;
    } else if (type == CONTAINER_DATA || type == CONTAINER_GAP) {
        member->size += type == CONTAINER_DATA ? body.size : vt_get_long_number(body, 0);
    } else {
        vt_buffer_truncate(&member->bodies[type], 0);
        vt_buffer_append(&member->bodies[type], body.data, body.size);
        if (member->bodies[type].failed) return VT_FAIL_MEMORY(error);
    }
    return VT_OK;
}

vt_status vt_member_end(const vt_member *member, vt_error *error) {
    bool is_link = member->kind == MEMBER_SYMBOLIC_LINK || member->kind == MEMBER_HARD_LINK;
    const char *flaw = NULL;
    if (!vt_member_has(member, CONTAINER_NAME))
        flaw = "no Name";
    else if (is_link && !vt_member_has(member, CONTAINER_TARGET))
        flaw = "no Target";
    else if (vt_member_has(member, CONTAINER_SIZE) &&
             vt_member_number(member, CONTAINER_SIZE) != member->size)
        flaw = "contents of another size than its Size";
    if (!member->number || !flaw) return VT_OK;
    return VT_FAIL(error, VT_FAILED, "it sent member %" PRIu64 " with %s", member->number, flaw);
}

void vt_member_free(vt_member *member) {
    for (size_t i = 0; i < VT_COUNT(member->bodies); i++) vt_buffer_free(&member->bodies[i]);
}

vt_bytes vt_member_body(const vt_member *member, container_tag tag) {
    const vt_buffer *body = &member->bodies[tag];
    return vt_member_has(member, tag) && body->size ? vt_buffer_bytes(body) : vt_text_bytes("");
}

uint64_t vt_member_number(const vt_member *member, container_tag tag) {
    vt_bytes body = vt_member_body(member, tag);
    return body.size >= 8 ? vt_get_long_number(body, 0) : body.size >= 4 ? vt_get_number(body, 0) : 0;
}

struct timespec vt_member_time(const vt_member *member, container_tag tag) {
    vt_bytes body = vt_member_body(member, tag);
    return (struct timespec){(time_t)vt_get_long_number(body, 0), (long)vt_get_long_number(body, 1)};
}

struct tm vt_member_local_time(const vt_member *member) {
    vt_bytes body = vt_member_body(member, CONTAINER_LOCAL_TIME);
    return (struct tm){.tm_year = (int)vt_get_number(body, 0) - 1900,
                       .tm_mon = (int)vt_get_number(body, 1) - 1,
                       .tm_mday = (int)vt_get_number(body, 2),
                       .tm_hour = (int)vt_get_number(body, 3),
                       .tm_min = (int)vt_get_number(body, 4),
                       .tm_sec = (int)vt_get_number(body, 5),
                       .tm_isdst = -1};
}

const char *vt_member_noun(member_kind kind) {
    static const char *const nouns[] = {[MEMBER_FILE] = "file",
                                        [MEMBER_FOLDER] = "folder",
                                        [MEMBER_SYMBOLIC_LINK] = "symbolic link",
                                        [MEMBER_HARD_LINK] = "hard link",
                                        [MEMBER_CHARACTER_DEVICE] = "character device",
                                        [MEMBER_BLOCK_DEVICE] = "block device",
                                        [MEMBER_PIPE] = "named pipe"};
    return nouns[kind];
}

vt_quoted vt_quote(vt_bytes name) {
    enum { KEPT = 56 }; /* bytes at each end */
    vt_buffer visible = {0};
    vt_text_append_visible(&visible, name);
    const char *text = vt_buffer_text(&visible);
    size_t size = strlen(text), head = size, tail = size;
    if (size > 2 * KEPT + 3) {
        for (head = KEPT; (text[head] & 0xC0) == 0x80;) head--;
        for (tail = size - KEPT; (text[tail] & 0xC0) == 0x80;) tail++;
    }
    vt_quoted quoted;
    snprintf(quoted.text, sizeof quoted.text, "'%.*s%s%s'", (int)head, text, head < size ? "..." : "",
             text + tail);
    vt_buffer_free(&visible);
    return quoted;
}
