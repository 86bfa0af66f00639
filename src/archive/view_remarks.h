/* Picks the warnings and the cause of a refusal out of a decoder's standard error. */
#ifndef VT_ARCHIVE_VIEW_REMARKS_H
#define VT_ARCHIVE_VIEW_REMARKS_H

#include <vitrine/base.h>

/* Start from {0}. The texts are safe to show, and have lost their first word, such as "damaged: ". */
typedef struct {
    uint8_t line[200]; /* the start of the one being written */
    size_t length;
    uint64_t total;    /* bytes so far */
    vt_error warnings; /* the first few, each cause once, joined by semicolons */
    vt_error doubt;    /* the first of them that may mean damage */
    vt_error last;     /* the last line that is no warning */
} vt_remarks;

/* VT_LIMIT once there are too many. */
vt_status vt_remarks_add(vt_remarks *remarks, vt_bytes bytes, vt_error *error);
void vt_remarks_end_line(vt_remarks *remarks);
void vt_remarks_warn(vt_remarks *remarks, const char *warning);

#endif
