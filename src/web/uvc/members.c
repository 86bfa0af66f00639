/* Stands in for container/folder.c: a container's members go to the page, each as a Member of
 * web/src/machines/uvc/calls.ts. */
#include "archive/container/folder.h"
#include "web/uvc/showing.h"

#include <stdlib.h>

enum { MOST_LISTED = 10000, MOST_KEPT = 512 << 20 };

struct vt_member_folder {
    const vt_viewing *viewing;
    vt_buffer contents; /* of the present member, if it `is_kept` */
    bool is_kept;
    uint64_t kept; /* bytes of the members before */
};

vt_status vt_member_folder_open(vt_member_folder **made, const vt_viewing *viewing, uint64_t most_folders,
                                vt_error *error) {
    (void)most_folders;
    if (!(*made = calloc(1, sizeof **made))) return VT_FAIL_MEMORY(error);
    (*made)->viewing = viewing;
    return VT_OK;
}

vt_status vt_member_folder_begin(vt_member_folder *self, const vt_member *member, vt_error *error) {
    (void)error;
    vt_buffer_free(&self->contents);
    self->is_kept = member->kind == MEMBER_FILE && member->number <= MOST_LISTED;
    return VT_OK;
}

static void warn(const vt_member_folder *self, const char *warning) {
    vt_remarks_warn(self->viewing->rendering_remarks, warning);
}

/* Adds zeros up to that size, and says whether the contents are still kept. */
static bool grow(vt_member_folder *self, uint64_t size) {
    if (!self->is_kept || size <= self->contents.size) return self->is_kept;
    self->is_kept = size <= MOST_KEPT - self->kept &&
                    vt_buffer_extend(&self->contents, (size_t)size - self->contents.size);
    if (!self->is_kept) warn(self, "the page keeps 512 MiB of contents, so some members are only listed");
    return self->is_kept;
}

vt_status vt_member_folder_write(vt_member_folder *self, uint64_t offset, vt_bytes bytes, vt_error *error) {
    (void)error;
    if (bytes.size && grow(self, offset + bytes.size))
        memcpy(self->contents.data + offset, bytes.data, bytes.size);
    return VT_OK;
}

static void reply_time(const vt_member *member) {
    char text[64];
    struct tm moment = {0};
    if (vt_member_has(member, CONTAINER_MODIFIED)) {
        time_t seconds = vt_member_time(member, CONTAINER_MODIFIED).tv_sec;
        if (gmtime_r(&seconds, &moment) && strftime(text, sizeof text, "%Y-%m-%d %H:%M UTC", &moment))
            vt_reply_text("modified", text);
    } else if (vt_member_has(member, CONTAINER_LOCAL_TIME)) {
        moment = vt_member_local_time(member);
        if (strftime(text, sizeof text, "%Y-%m-%d %H:%M", &moment)) vt_reply_text("modified", text);
    }
}

vt_status vt_member_folder_end(vt_member_folder *self, const vt_member *member, vt_error *error) {
    (void)error;
    if (member->number == MOST_LISTED + 1) warn(self, "only the first 10,000 members are listed");
    if (member->number > MOST_LISTED) return VT_OK;
    vt_reply_object("member");
    vt_reply_visible("name", vt_member_body(member, CONTAINER_NAME));
    vt_reply_visible("target", vt_member_body(member, CONTAINER_TARGET));
    vt_reply_text("kind", vt_member_noun(member->kind));
    vt_reply_number("size", (double)member->size);
    reply_time(member);
    if (grow(self, member->size)) {
        vt_reply_bytes("contents", vt_buffer_bytes(&self->contents));
        self->kept += member->size;
    }
    vt_reply_close();
    vt_send_progress();
    return VT_OK;
}

vt_status vt_member_folder_finish(vt_member_folder *self, vt_error *error) {
    (void)self, (void)error;
    return VT_OK;
}

void vt_member_folder_free(vt_member_folder *self) {
    if (self) vt_buffer_free(&self->contents);
    free(self);
}
