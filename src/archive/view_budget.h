/* Bounds what a decoder may do with one file, whatever it sends (docs/views.md, "Limits"). Steps are earned
 * by work that can be seen: input read, a picture declared, rows delivered. Each is bounded in turn. */
#ifndef VT_ARCHIVE_VIEW_BUDGET_H
#define VT_ARCHIVE_VIEW_BUDGET_H

#include "archive/picture/picture.h"

typedef struct {
    uint64_t input_size;
    uint64_t steps; /* earned so far */
    uint64_t bytes_read, bytes_paid, bytes_sent;
} vt_budget;

vt_budget vt_budget_start(uint64_t input_size);

/* Whether the view of an input of this size has room for the picture's rows. VT_LIMIT if not. */
vt_status vt_budget_admit(const vt_budget *budget, const vt_picture *picture, vt_error *error);

/* Each counts one message. VT_LIMIT if it is one too many. */
vt_status vt_budget_read(vt_budget *budget, uint64_t size, uint64_t wanted, vt_error *error);
vt_status vt_budget_send(vt_budget *budget, uint64_t size, vt_error *error);

/* For the first picture's header, and for every row. */
void vt_budget_earn_header(vt_budget *budget, const vt_picture *picture);
void vt_budget_earn_row(vt_budget *budget, uint64_t size);

#endif
