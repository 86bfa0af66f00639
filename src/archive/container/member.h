/* Holds a container's view to its schema, and keeps what has been said of the present member. */
#ifndef VT_ARCHIVE_CONTAINER_MEMBER_H
#define VT_ARCHIVE_CONTAINER_MEMBER_H

#include "archive/kind.h"
#include "decoders/container_view.h"

#include <time.h>

extern const vt_view_kind vt_container_kind;

/* {0} stands for the container itself, whose properties come before its members. */
typedef struct {
    uint64_t number; /* from 1 */
    member_kind kind;
    uint64_t size; /* of its contents so far */
    uint64_t tags; /* a bit for each that has come */
    vt_buffer bodies[CONTAINER_OTHER];
} vt_member;

/* Takes any message but the first. VT_FAILED if it breaks the schema. */
vt_status vt_member_read(vt_member *member, uint32_t type, vt_bytes body, vt_error *error);

/* Before the next Member and at the end: whether nothing is missing. */
vt_status vt_member_end(const vt_member *member, vt_error *error);
void vt_member_free(vt_member *member);

static inline bool vt_member_has(const vt_member *member, container_tag tag) {
    return member->tags >> tag & 1;
}

/* Empty if it has none. */
vt_bytes vt_member_body(const vt_member *member, container_tag tag);

/* The body as a number or a long number; 0 if it has none. */
uint64_t vt_member_number(const vt_member *member, container_tag tag);

/* These two are for properties that it has. */
struct timespec vt_member_time(const vt_member *member, container_tag tag);
struct tm vt_member_local_time(const vt_member *member);

/* "file", "symbolic link" and so on. */
const char *vt_member_noun(member_kind kind);

/* A name in quotation marks, safe to show, and without its middle if it is long. */
typedef struct {
    char text[128];
} vt_quoted;

vt_quoted vt_quote(vt_bytes name);

#endif
