/* Counts a decoder's work. The rates allow the bundled decoders many times what an ordinary file takes. */
#include "archive/view_budget.h"

#include "base/numbers.h"

#include <inttypes.h>

enum {
    FIRST_STEPS = 30000000,
    STEPS_PER_BYTE_READ = 4000,
    STEPS_PER_BYTE_AHEAD = 1000, /* of rows and properties that must be expanded before any can be sent */
    STEPS_PER_ROW = 10000,
    STEPS_PER_ROW_BYTE = 2500,
    BEST_DEFLATE_RATIO = 1032,
    PAID_READINGS = 2, /* of the whole input */
    MAX_READINGS = 64,
    FIRST_MEMORY = 512 << 20, /* the widest rows and the largest properties, several times */
    FIRST_BYTES = 256 << 20,
    VIEW_BYTES_PER_INPUT_BYTE = 16384,
    MESSAGE_OVERHEAD = 64, /* bytes, so that empty messages count too */
};

#define MAX_VIEW_BYTES (UINT64_C(1) << 36)

static uint64_t view_allowance(const vt_budget *budget) {
    return vt_least(FIRST_BYTES + VIEW_BYTES_PER_INPUT_BYTE * budget->input_size, MAX_VIEW_BYTES);
}

vt_budget vt_budget_start(uint64_t input_size) {
    return (vt_budget){.input_size = vt_least(input_size, MAX_VIEW_BYTES), .steps = FIRST_STEPS};
}

uint64_t vt_budget_memory(const vt_budget *budget) {
    return vt_least(FIRST_MEMORY + BEST_DEFLATE_RATIO * budget->input_size, VT_UVC_DEFAULT_MEMORY);
}

vt_status vt_budget_admit(const vt_budget *budget, const vt_picture *picture, vt_error *error) {
    if ((vt_picture_row_size(picture) + MESSAGE_OVERHEAD) * picture->height <= view_allowance(budget))
        return VT_OK;
    return VT_FAIL(error, VT_LIMIT,
                   "a picture of %" PRIu32 " by %" PRIu32 " pixels is past the limit of %" PRIu64
                   " MiB for the view of a file of this size",
                   picture->width, picture->height, view_allowance(budget) >> 20);
}

vt_status vt_budget_read(vt_budget *budget, uint64_t size, uint64_t wanted, vt_error *error) {
    uint64_t paid = vt_least(size, PAID_READINGS * budget->input_size - budget->bytes_paid);
    budget->bytes_paid += paid;
    budget->steps += STEPS_PER_BYTE_READ * paid;
    budget->bytes_read += wanted + MESSAGE_OVERHEAD; /* asking costs the host, whatever comes of it */
    if (budget->bytes_read <= FIRST_BYTES + MAX_READINGS * budget->input_size) return VT_OK;
    return VT_FAIL(error, VT_LIMIT, "the decoder has read the file over and over, past the limit of %d times",
                   MAX_READINGS);
}

vt_status vt_budget_send(vt_budget *budget, uint64_t size, vt_error *error) {
    budget->bytes_sent += size + MESSAGE_OVERHEAD;
    if (budget->bytes_sent <= view_allowance(budget)) return VT_OK;
    return VT_FAIL(error, VT_LIMIT,
                   "the decoder has sent more than the limit of %" PRIu64 " MiB for a file of this size",
                   view_allowance(budget) >> 20);
}

void vt_budget_note_header(vt_budget *budget, const vt_picture *picture) {
    uint64_t promised = vt_picture_row_size(picture) * picture->height + UINT64_C(3) * PICTURE_MAX_PROPERTY;
    budget->bytes_ahead = vt_least(promised, BEST_DEFLATE_RATIO * budget->input_size);
}

void vt_budget_earn_progress(vt_budget *budget) {
    uint64_t paid = vt_least(budget->bytes_ahead, PROGRESS_BYTES);
    budget->bytes_ahead -= paid;
    budget->steps += STEPS_PER_BYTE_AHEAD * paid;
}

void vt_budget_earn_row(vt_budget *budget, uint64_t size) {
    budget->steps += STEPS_PER_ROW + STEPS_PER_ROW_BYTE * size;
}
