/* Bounds what a decoder may do with one file, whatever it sends (docs/views.md, "Limits"). Steps are earned
 * by work that can be seen: input read, signs of progress, rows delivered. Each is bounded in turn. */
#ifndef VT_ARCHIVE_VIEW_BUDGET_H
#define VT_ARCHIVE_VIEW_BUDGET_H

#include "archive/picture/picture.h"

typedef struct {
    uint64_t input_size;
    uint64_t steps; /* earned so far */
    uint64_t bytes_read, bytes_paid, bytes_sent;
    uint64_t bytes_ahead; /* that signs of progress can still be paid for */
} vt_budget;

vt_budget vt_budget_start(uint64_t input_size);

/* The bytes that the decoder may hold. */
uint64_t vt_budget_memory(const vt_budget *budget);

/* Whether the view of an input of this size has room for the picture's rows. VT_LIMIT if not. */
vt_status vt_budget_admit(const vt_budget *budget, const vt_picture *picture, vt_error *error);

/* Each counts one message. VT_LIMIT if it is one too many. */
vt_status vt_budget_read(vt_budget *budget, uint64_t size, uint64_t wanted, vt_error *error);
vt_status vt_budget_send(vt_budget *budget, uint64_t size, vt_error *error);

/* The first picture's header earns nothing, but says how much progress there can be. */
void vt_budget_note_header(vt_budget *budget, const vt_picture *picture);

void vt_budget_earn_progress(vt_budget *budget);
void vt_budget_earn_row(vt_budget *budget, uint64_t size);

#endif
