/* The view of a container: keeps it within its limits, and passes its members to the check and the folder. */
#include "archive/container/check.h"
#include "archive/container/folder.h"
#include "archive/wording.h"
#include "base/numbers.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    FIRST_BYTES = 256 << 20,
    BYTES_PER_INPUT_BYTE = 200,
    BYTES_PER_MEMBER = 1024, /* of the limit on the view, for the limit on members */
    PADDING = 16 << 20,      /* that a tar archive may expand to with nothing to send */
    HEAD_SIZE = 512,         /* of a member, to tell its format by */
    MOST_FORMATS = 16,
};

typedef struct {
    const vt_viewing *viewing;
    vt_member member;
    bool is_member_begun; /* in the check and the folder */
    uint64_t most_members, bytes;
    vt_container_check check;
    vt_member_folder *folder;
    uint8_t head[HEAD_SIZE];
    const vt_format *formats[MOST_FORMATS]; /* of the members, as they were met */
} container;

static void begin(void *state, const vt_viewing *viewing) {
    container *self = state;
    vt_budget *budget = viewing->budget;
    self->viewing = self->check.viewing = viewing;
    if (!viewing->request->max_output)
        budget->max_sent =
            vt_least(FIRST_BYTES + BYTES_PER_INPUT_BYTE * budget->input_size, UINT64_C(1) << 44);
    self->most_members = vt_most(budget->max_sent, FIRST_BYTES) / BYTES_PER_MEMBER;
    vt_budget_promise(budget, PADDING);
}

static vt_status open_folder_once(container *self, vt_error *error) {
    if (self->folder || self->viewing->request->rendering != VT_RENDER_FOLDER) return VT_OK;
    return vt_member_folder_open(&self->folder, self->viewing, self->most_members, error);
}

static vt_status begin_member_once(container *self, vt_error *error) {
    if (self->is_member_begun) return VT_OK;
    self->is_member_begun = true;
    if (self->viewing->reference) vt_container_check_begin(&self->check, &self->member);
    vt_status status = open_folder_once(self, error);
    return status == VT_OK && self->folder ? vt_member_folder_begin(self->folder, &self->member, error)
                                           : status;
}

static void note_format(container *self) {
    const vt_view_request *request = self->viewing->request;
    vt_bytes head = {self->head, (size_t)vt_least(self->member.size, HEAD_SIZE)};
    const vt_format *format = request->format_of_member ? request->format_of_member(head) : NULL;
    size_t i = 0;
    while (i < MOST_FORMATS && self->formats[i] && self->formats[i] != format) i++;
    if (i < MOST_FORMATS) self->formats[i] = format;
    memset(self->head, 0, head.size);
}

static vt_status end_member(container *self, vt_error *error) {
    if (!self->member.number) return VT_OK;
    vt_status status = vt_member_end(&self->member, error);
    if (status == VT_OK) status = begin_member_once(self, error);
    if (status != VT_OK) return status;
    self->is_member_begun = false;
    self->bytes += self->member.size;
    note_format(self);
    if (self->viewing->reference) vt_container_check_end(&self->check, &self->member);
    return self->folder ? vt_member_folder_end(self->folder, &self->member, error) : VT_OK;
}

/* A piece with no data is a gap. */
static vt_status take_contents(container *self, vt_bytes piece, vt_error *error) {
    uint64_t offset = self->member.size - piece.size;
    vt_status status = begin_member_once(self, error);
    if (status != VT_OK) return status;
    if (piece.data && offset < HEAD_SIZE)
        memcpy(self->head + offset, piece.data, (size_t)vt_least(piece.size, HEAD_SIZE - offset));
    if (self->viewing->reference) vt_container_check_contents(&self->check, &self->member, offset, piece);
    return self->folder && piece.data ? vt_member_folder_write(self->folder, offset, piece, error) : VT_OK;
}

static vt_status admit(const container *self, uint64_t size, vt_error *error) {
    if (vt_budget_admit(self->viewing->budget, size, "", NULL) == VT_OK) return VT_OK;
    char what[64];
    snprintf(what, sizeof what, "a size of %" PRIu64 " bytes", size);
    return vt_budget_admit(self->viewing->budget, size, what, error);
}

static vt_status take_gap(container *self, uint64_t size, vt_error *error) {
    vt_status status = admit(self, size, error);
    if (status != VT_OK) return status;
    self->viewing->budget->bytes_sent += size;
    return take_contents(self, (vt_bytes){NULL, (size_t)size}, error); /* only a check reads that size */
}

/* Each folder on the way is work for the rendering, and counts as a message. */
static void count_folders(container *self, vt_bytes name) {
    for (size_t i = 0; i < name.size; i++)
        if (name.data[i] == '/') self->viewing->budget->bytes_sent += VT_MESSAGE_OVERHEAD;
}

static vt_status take(void *state, uint32_t type, vt_bytes body, vt_error *error) {
    container *self = state;
    vt_status status = type == CONTAINER_MEMBER ? end_member(self, error) : VT_OK;
    if (status == VT_OK) status = vt_member_read(&self->member, type, body, error);
    if (status != VT_OK) return status;
    vt_budget_earn(self->viewing->budget, body.size);
    switch (type) {
    case CONTAINER_MEMBER:
        if (self->member.number <= self->most_members) return VT_OK;
        return VT_FAIL(error, VT_LIMIT,
                       "the members are past the limit of %" PRIu64 " for this file; --max-output raises it",
                       self->most_members);
    case CONTAINER_NAME: count_folders(self, body); return VT_OK;
    case CONTAINER_SIZE: return admit(self, vt_get_long_number(body, 0), error);
    case CONTAINER_DATA: return take_contents(self, body, error);
    case CONTAINER_GAP: return take_gap(self, vt_get_long_number(body, 0), error);
    case CONTAINER_ASIDE:
    case CONTAINER_OTHER:
        if (self->viewing->reference) vt_comparison_note(&self->check.comparison, type, body);
        return VT_OK;
    default: return VT_OK;
    }
}

static vt_status end(void *state, char *contents, size_t size, vt_error *error) {
    container *self = state;
    vt_status status = end_member(self, error);
    if (status == VT_OK) status = open_folder_once(self, error);
    if (status == VT_OK && self->folder) status = vt_member_folder_finish(self->folder, error);
    uint64_t members = self->member.number;
    snprintf(contents, size, "%" PRIu64 " member%s, %" PRIu64 " byte%s", members, vt_plural(members),
             self->bytes, vt_plural(self->bytes));
    for (size_t i = 0; i < MOST_FORMATS && self->formats[i]; i++) {
        size_t used = strlen(contents);
        snprintf(contents + used, size - used, "%s%s", i ? ", " : VT_MEMBERS_FORMATS, self->formats[i]->name);
    }
    return status;
}

static vt_status judge(void *state, vt_opinion *opinion, vt_error *error) {
    return vt_container_check_judge(&((container *)state)->check, opinion, error);
}

static bool library_accepts(void *state, vt_opinion *opinion) {
    container *self = state;
    return vt_container_check_accepts(&self->check, &self->member, opinion);
}

static void release(void *state) {
    container *self = state;
    vt_container_check_free(&self->check);
    vt_member_folder_free(self->folder);
    vt_member_free(&self->member);
}

#define TAG(type_, name_, form_) \
    { .type = CONTAINER_##type_, .name = (name_), .form = VT_FORM_##form_ }

static const vt_tag tags[] = {
    {.type = VIEW_TAG, .name = "View", .form = VT_FORM_TEXT},
    {.type = CONTAINER_MEMBER, .name = "Member", .form = VT_FORM_NUMBERS, .opens = "Entry"},
    TAG(NAME, "Name", TEXT),
    TAG(DATA, "Data", HEX),
    TAG(GAP, "Gap", LONG_NUMBERS),
    {.type = CONTAINER_ASIDE, .name = "Aside", .form = VT_FORM_HEX, .fields = {"Name", "Contents"}},
    TAG(SIZE, "Size", LONG_NUMBERS),
    TAG(COMMENT, "Comment", TEXT),
    TAG(RAW_NAME, "RawName", HEX),
    TAG(TARGET, "Target", TEXT),
    TAG(RAW_TARGET, "RawTarget", HEX),
    TAG(MODIFIED, "Modified", SIGNED_LONG_NUMBERS),
    TAG(ACCESSED, "Accessed", SIGNED_LONG_NUMBERS),
    TAG(CHANGED, "Changed", SIGNED_LONG_NUMBERS),
    TAG(CREATED, "Created", SIGNED_LONG_NUMBERS),
    TAG(LOCAL_TIME, "LocalTime", NUMBERS),
    TAG(MODE, "Mode", NUMBERS),
    TAG(OWNER, "Owner", LONG_NUMBERS),
    TAG(GROUP, "Group", LONG_NUMBERS),
    TAG(OWNER_NAME, "OwnerName", TEXT),
    TAG(GROUP_NAME, "GroupName", TEXT),
    TAG(DEVICE, "Device", NUMBERS),
    {.type = CONTAINER_OTHER, .name = "Other", .form = VT_FORM_HEX, .fields = {"Name", "Contents"}},
};

const vt_view_kind vt_container_kind = {
    .name = CONTAINER_VIEW_NAME,
    .noun = "a container",
    .renderings = {VT_RENDER_FOLDER},
    .tags = tags,
    .tag_count = VT_COUNT(tags),
    .state_size = sizeof(container),
    .begin = begin,
    .take = take,
    .end = end,
    .judge = judge,
    .library_accepts = library_accepts,
    .free = release,
};
