/* What Vitrine does with one kind of view, such as that of pictures. The module is untrusted: a kind holds
 * each message to its schema before it uses it, and keeps no more than a message or so in memory. */
#ifndef VT_ARCHIVE_KIND_H
#define VT_ARCHIVE_KIND_H

#include "archive/view.h"
#include "archive/view_budget.h"
#include "archive/view_remarks.h"
#include "base/buffer.h"
#include "decoders/view.h"

/* How XML shows a body. Numbers are big-endian, of 32 bits unless long. */
typedef enum {
    VT_FORM_NUMBERS,
    VT_FORM_LONG_NUMBERS,
    VT_FORM_SIGNED_LONG_NUMBERS,
    VT_FORM_TEXT,
    VT_FORM_HEX
} vt_form;

/* A tag of the schema. */
typedef struct {
    uint32_t type;
    const char *name;
    vt_form form;
    const char *opens; /* the element that starts with this tag and lasts until the next such, or NULL */
    /* If the body has several fields, their names. All but the last are text that ends with a zero byte. */
    const char *fields[4];
} vt_tag;

/* All of it outlives the kind's state. */
typedef struct {
    const vt_view_request *request;
    const void *reference; /* the library to check against, or NULL */
    vt_budget *budget;     /* messages are counted already; it is for the kind to grant the steps they earn */
    vt_remarks *remarks;   /* for warnings about the view, which `pack` records */
    vt_remarks *rendering_remarks; /* for those about what the rendering changes or leaves out */
} vt_viewing;

/* What a reference library made of the file. */
typedef struct {
    char library[64]; /* "libpng 1.6.39" */
    bool has_doubts;  /* it warned of something that can be a sign of damage */
    bool is_close;    /* it differs within the format's tolerance, and the error's text says by how much */
    bool overlooks_damage; /* it is known to pass over damage such as the decoder found */
} vt_opinion;

/* The state is zeroed, `begin` comes first and `free` last. A failure of `take` or `end` is VT_FAILED if the
 * view breaks the schema, VT_LIMIT at a limit, and VT_REFUSED if the rendering cannot be written. */
typedef struct vt_view_kind {
    const char *name;           /* the body of the first message: "picture 1" */
    const char *noun;           /* "a picture" */
    vt_rendering renderings[2]; /* those it has besides XML, the one for `restore` first */
    const vt_tag *tags;
    size_t tag_count;
    size_t state_size;

    void (*begin)(void *state, const vt_viewing *viewing);
    /* Takes each message after the first, and passes it on to the check and to a rendering of the kind's own.
     * A difference from the library is only noted, since the decoder may yet find the damage that explains
     * it. */
    vt_status (*take)(void *state, uint32_t type, vt_bytes body, vt_error *error);
    /* The decoder has ended well. Finishes the rendering, and says in a few words what the view holds. */
    vt_status (*end)(void *state, char *contents, size_t size, vt_error *error);
    /* With a reference, after `end`: VT_FAILED if the two disagree, VT_REFUSED if the library cannot judge.
     */
    vt_status (*judge)(void *state, vt_opinion *opinion, vt_error *error);
    /* With a reference, after the decoder has found the file damaged, perhaps before any message: whether the
     * library reads it to the end with no doubts, and within the budget. */
    bool (*library_accepts)(void *state, vt_opinion *opinion);
    void (*free)(void *state);
} vt_view_kind;

extern const vt_view_kind vt_picture_kind;
extern const vt_view_kind vt_sound_kind;

/* The kind that a view's first message names, or NULL. */
const vt_view_kind *vt_kind_named(const vt_uvc_message *message);

/* NULL if the schema lacks it. */
const vt_tag *vt_kind_tag(const vt_view_kind *kind, uint32_t type);

/* The tag's name, or "unknown". */
const char *vt_kind_tag_name(const vt_view_kind *kind, uint32_t type);

/* Each says so of a message of that type, and returns VT_FAILED. */
vt_status vt_refuse_misplaced(const vt_view_kind *kind, uint32_t type, vt_error *error);
vt_status vt_refuse_malformed(const vt_view_kind *kind, uint32_t type, vt_error *error);

/* The number at that index of a body. */
static inline uint32_t vt_get_number(vt_bytes body, size_t index) {
    const uint8_t *at = body.data + 4 * index;
    return (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
}

static inline uint64_t vt_get_long_number(vt_bytes body, size_t index) {
    return (uint64_t)vt_get_number(body, 2 * index) << 32 | vt_get_number(body, 2 * index + 1);
}

static inline void vt_put_number(uint8_t *at, uint32_t number) {
    for (int i = 0; i < 4; i++) at[i] = (uint8_t)(number >> (24 - 8 * i));
}

/* Takes the bytes before the next zero, and the zero. The result's data is NULL if there is none. */
vt_bytes vt_split_field(vt_bytes *body);

#endif
