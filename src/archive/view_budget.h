/* Bounds what a decoder may do with one file, whatever it sends (docs/views.md, "Limits"). Steps are earned
 * by work that can be seen: input read, signs of progress, contents delivered. Each is bounded in turn. */
#ifndef VT_ARCHIVE_VIEW_BUDGET_H
#define VT_ARCHIVE_VIEW_BUDGET_H

#include <vitrine/base.h>

enum { VT_MESSAGE_OVERHEAD = 64 }; /* bytes, so that empty messages count too */

typedef struct {
    uint64_t input_size;
    uint64_t max_sent; /* bytes; a kind may lower it, unless the request has its own max_output */
    uint64_t steps;    /* earned so far */
    uint64_t bytes_read, bytes_paid, bytes_sent;
    uint64_t bytes_ahead;    /* that signs of progress can still be paid for */
    uint64_t bytes_promised; /* in all */
} vt_budget;

/* max_output is 0 for the usual limit. */
vt_budget vt_budget_start(uint64_t input_size, uint64_t max_output);

/* The bytes that the decoder may hold. */
uint64_t vt_budget_memory(const vt_budget *budget);

/* Whether the view has room for so many bytes more. If not: VT_LIMIT, and "<what> is past the limit of ...".
 */
vt_status vt_budget_admit(const vt_budget *budget, uint64_t size, const char *what, vt_error *error);

/* Each counts one message. VT_LIMIT if it is one too many. */
vt_status vt_budget_read(vt_budget *budget, uint64_t size, uint64_t wanted, vt_error *error);
vt_status vt_budget_send(vt_budget *budget, uint64_t size, vt_error *error);

/* A header earns nothing, but says how many bytes may be expanded before any more are sent. */
void vt_budget_promise(vt_budget *budget, uint64_t size);

void vt_budget_earn_progress(vt_budget *budget);

/* For a message that delivers contents, such as a row of a picture. */
void vt_budget_earn(vt_budget *budget, uint64_t size);

#endif
