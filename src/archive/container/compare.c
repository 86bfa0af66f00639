/* Allows for what libarchive does to names and times, and names the first thing that still differs. */
#include "archive/container/compare.h"

#include "base/text.h"

#include <stdlib.h>
#include <utf8proc.h>

enum { ZIP_UNIX = 3, NTFS_TIMES = 0x000A, EXTENDED_TIMES = 0x5455, FIRST_UNIX = 0x5855 };

static bool is(vt_bytes name, const char *text) {
    return vt_same_bytes(name, vt_text_bytes(text));
}

static void note_zip_fields(vt_comparison *self, vt_bytes fields, bool are_local) {
    for (size_t at = 0; at + 4 < fields.size;) {
        const uint8_t *field = fields.data + at;
        unsigned id = field[0] + 256U * field[1];
        self->has_other_time |= id == NTFS_TIMES;
        self->has_unix_time |= are_local && (id == FIRST_UNIX || (id == EXTENDED_TIMES && field[4] & 1));
        at += 4 + field[2] + 256U * field[3];
    }
}

void vt_comparison_note(vt_comparison *self, uint32_t type, vt_bytes body) {
    vt_bytes name = vt_split_field(&body);
    self->has_access_list |= is(name, "pax SCHILY.acl.access") || is(name, "tar access list");
    if (type == CONTAINER_ASIDE) {
        static const char *const keys[] = {"pax mtime", "pax uid", "pax gid", "pax uname", "pax gname"};
        for (size_t i = 0; i < VT_COUNT(keys); i++) self->has_global_records |= is(name, keys[i]);
        self->has_trailer |= is(name, "tar trailer");
        return;
    }
    if (is(name, "ZIP header")) self->is_from_unix = body.size > 5 && body.data[5] == ZIP_UNIX;
    if (is(name, "ZIP extra")) note_zip_fields(self, body, false);
    if (is(name, "ZIP local extra")) note_zip_fields(self, body, true);
    if (is(name, "ZIP local header")) self->has_other_time = true;
    if (is(name, "ZIP local name") && !self->local_name.size)
        vt_buffer_append(&self->local_name, body.data, body.size);
}

void vt_comparison_next(vt_comparison *self) {
    self->has_access_list = self->is_from_unix = self->has_unix_time = self->has_other_time = false;
    vt_buffer_truncate(&self->local_name, 0);
}

/* libarchive ends a name at a zero byte, composes its letters, turns some backslashes, and adds a slash to a
 * folder's. The result is NULL if memory ran out. */
static char *normalised(vt_bytes name) {
    char *text = strndup(name.size ? (const char *)name.data : "", name.size);
    if (!text) return NULL;
    for (char *at = text; (at = strchr(at, '\\'));) *at = '/';
    for (size_t end = strlen(text); end && text[end - 1] == '/';) text[--end] = 0;
    char *composed = (char *)utf8proc_NFC((const uint8_t *)text);
    if (!composed) return text;
    free(text);
    return composed;
}

static bool same_name(vt_bytes ours, const char *theirs) {
    if (is(ours, theirs)) return true;
    char *left = normalised(ours), *right = normalised(vt_text_bytes(theirs));
    bool same = left && right && strcmp(left, right) == 0;
    free(left);
    free(right);
    return same;
}

/* The libraries leave a name in an unknown encoding as it is. */
static bool same_either_way(const vt_member *ours, container_tag tag, container_tag raw_tag,
                            const char *theirs) {
    return same_name(vt_member_body(ours, tag), theirs) ||
           (vt_member_has(ours, raw_tag) && same_name(vt_member_body(ours, raw_tag), theirs));
}

/* A local name that is in another code page than the central one cannot be held against it. */
static bool has_name(const vt_comparison *self, const vt_member *ours, const char *theirs) {
    if (same_either_way(ours, CONTAINER_NAME, CONTAINER_RAW_NAME, theirs)) return true;
    vt_bytes local = vt_buffer_bytes(&self->local_name);
    bool are_utf8 = vt_is_utf8(local) && vt_is_utf8(vt_member_body(ours, CONTAINER_RAW_NAME));
    return local.size && !are_utf8 && same_name(local, theirs);
}

/* libarchive takes a DOS time to be in this computer's zone, where an hour may be missing or come twice. */
static bool same_zip_time(const vt_comparison *self, const vt_member *ours, time_t theirs) {
    if (self->has_other_time) return true;
    if (self->has_unix_time)
        return vt_member_has(ours, CONTAINER_MODIFIED) &&
               (uint32_t)vt_member_number(ours, CONTAINER_MODIFIED) == (uint32_t)theirs;
    if (!vt_member_has(ours, CONTAINER_LOCAL_TIME)) return true;
    struct tm stated = vt_member_local_time(ours), copy = stated, shown;
    return (localtime_r(&theirs, &shown) && timegm(&shown) == timegm(&copy)) || mktime(&stated) == theirs;
}

/* Before 1970 libarchive adds the fraction of a second that it should subtract. */
static bool same_time(const vt_comparison *self, const vt_member *ours, vt_library_time theirs) {
    if (self->format == VT_AS_ZIP) return same_zip_time(self, ours, theirs.value.tv_sec);
    if (!vt_member_has(ours, CONTAINER_MODIFIED)) return !theirs.known || !theirs.value.tv_sec;
    struct timespec time = vt_member_time(ours, CONTAINER_MODIFIED);
    if (time.tv_sec < 0 && time.tv_nsec)
        return theirs.value.tv_sec == time.tv_sec || theirs.value.tv_sec == time.tv_sec + 1;
    return time.tv_sec == theirs.value.tv_sec && time.tv_nsec == theirs.value.tv_nsec;
}

static bool same_number(const vt_member *ours, container_tag tag, uint64_t theirs) {
    return !vt_member_has(ours, tag) || vt_member_number(ours, tag) == theirs;
}

static bool same_person(const vt_member *ours, container_tag tag, const char *theirs) {
    return !theirs || !vt_is_utf8(vt_text_bytes(theirs)) || same_name(vt_member_body(ours, tag), theirs);
}

/* The tag of the first property that differs, or 0. */
static uint32_t find_difference(const vt_comparison *self, const vt_member *ours,
                                const vt_library_member *theirs) {
    bool is_tar = self->format == VT_AS_TAR;
    if (theirs->target && !same_either_way(ours, CONTAINER_TARGET, CONTAINER_RAW_TARGET, theirs->target))
        return CONTAINER_TARGET;
    bool knows_mode = is_tar ? !self->has_access_list : self->is_from_unix && ours->kind == MEMBER_FILE;
    if (knows_mode && !same_number(ours, CONTAINER_MODE, theirs->mode)) return CONTAINER_MODE;
    if (self->has_global_records) return 0;
    if (!same_time(self, ours, theirs->modified))
        return is_tar || self->format == VT_AS_GZIP || self->has_unix_time ? CONTAINER_MODIFIED
                                                                           : CONTAINER_LOCAL_TIME;
    if (!is_tar) return 0;
    if (!same_number(ours, CONTAINER_OWNER, theirs->owner)) return CONTAINER_OWNER;
    if (!same_number(ours, CONTAINER_GROUP, theirs->group)) return CONTAINER_GROUP;
    if (!same_person(ours, CONTAINER_OWNER_NAME, theirs->owner_name)) return CONTAINER_OWNER_NAME;
    if (!same_person(ours, CONTAINER_GROUP_NAME, theirs->group_name)) return CONTAINER_GROUP_NAME;
    return same_number(ours, CONTAINER_DEVICE, theirs->major << 32 | theirs->minor) ? 0 : CONTAINER_DEVICE;
}

vt_status vt_compare_member(const vt_comparison *self, const vt_member *ours, const vt_library_member *theirs,
                            const char *library, vt_error *error) {
    if (!theirs->name) return VT_FAIL(error, VT_REFUSED, "it gives no name");
    if (!has_name(self, ours, theirs->name))
        return VT_FAIL(error, VT_FAILED, "%s calls it %s", library,
                       vt_quote(vt_text_bytes(theirs->name)).text);
    /* ZIP has several signs of a member's kind, which can contradict each other. */
    if (ours->kind != theirs->kind && self->format == VT_AS_ZIP &&
        (ours->kind != MEMBER_FOLDER || !theirs->size))
        return VT_FAIL(error, VT_REFUSED, "it takes this %s for a %s", vt_member_noun(ours->kind),
                       vt_member_noun(theirs->kind));
    if (ours->kind != theirs->kind)
        return VT_FAIL(error, VT_FAILED, "it is a %s in the view and a %s in %s", vt_member_noun(ours->kind),
                       vt_member_noun(theirs->kind), library);
    uint32_t tag = find_difference(self, ours, theirs);
    if (!tag) return VT_OK;
    return VT_FAIL(error, VT_FAILED, "its %s differs between the view and %s",
                   vt_kind_tag(&vt_container_kind, tag)->name, library);
}
