/* Counts a decoder's work. The rates allow the bundled decoders many times what an ordinary file takes. */
#include "archive/view_budget.h"

#include "base/error.h"
#include "base/numbers.h"
#include "decoders/view.h"

#include <vitrine/uvc.h>

#include <inttypes.h>

enum {
    FIRST_STEPS = 30000000,
    STEPS_PER_BYTE_READ = 4000,
    STEPS_PER_BYTE_AHEAD = 1000, /* of rows and properties that must be expanded before any can be sent */
    STEPS_PER_MESSAGE = 10000,
    STEPS_PER_BYTE_SENT = 2500,
    BEST_DEFLATE_RATIO = 1032,
    PAID_READINGS = 2, /* of the whole input */
    MAX_READINGS = 64,
    FIRST_MEMORY = 512 << 20, /* the widest rows and the largest properties, several times */
    FIRST_BYTES = 256 << 20,
    VIEW_BYTES_PER_INPUT_BYTE = 16384,
    LATER_VIEW_BYTES_PER_INPUT_BYTE = 64, /* past LARGE_VIEW */
};

#define LARGE_VIEW (UINT64_C(1) << 36)
#define LARGEST_COUNTED (UINT64_C(1) << 44) /* bytes; the steps for more could overflow */

vt_budget vt_budget_start(uint64_t input_size, uint64_t max_output) {
    uint64_t size = vt_least(input_size, LARGEST_COUNTED);
    uint64_t usual = vt_least(FIRST_BYTES + VIEW_BYTES_PER_INPUT_BYTE * size,
                              LARGE_VIEW + LATER_VIEW_BYTES_PER_INPUT_BYTE * size);
    uint64_t most = vt_least(max_output ? max_output : usual, LARGEST_COUNTED);
    return (vt_budget){.input_size = size, .max_sent = most, .steps = FIRST_STEPS};
}

uint64_t vt_budget_memory(const vt_budget *budget) {
    return vt_least(FIRST_MEMORY + BEST_DEFLATE_RATIO * budget->input_size, VT_UVC_DEFAULT_MEMORY);
}

vt_status vt_budget_admit(const vt_budget *budget, uint64_t size, const char *what, vt_error *error) {
    if (budget->bytes_sent <= budget->max_sent && size <= budget->max_sent - budget->bytes_sent) return VT_OK;
    bool is_large = budget->max_sent >> 20;
    return VT_FAIL(error, VT_LIMIT,
                   "%s is past the limit of %" PRIu64 " %s for the view of this file; --max-output raises it",
                   what, is_large ? budget->max_sent >> 20 : budget->max_sent, is_large ? "MiB" : "bytes");
}

vt_status vt_budget_read(vt_budget *budget, uint64_t size, uint64_t wanted, vt_error *error) {
    uint64_t paid = vt_least(size, PAID_READINGS * budget->input_size - budget->bytes_paid);
    budget->bytes_paid += paid;
    budget->steps += STEPS_PER_BYTE_READ * paid;
    budget->bytes_read += wanted + VT_MESSAGE_OVERHEAD; /* asking costs the host, whatever comes of it */
    if (budget->bytes_read <= FIRST_BYTES + MAX_READINGS * budget->input_size) return VT_OK;
    return VT_FAIL(error, VT_LIMIT, "the decoder has read the file over and over, past the limit of %d times",
                   MAX_READINGS);
}

vt_status vt_budget_send(vt_budget *budget, uint64_t size, vt_error *error) {
    budget->bytes_sent += size + VT_MESSAGE_OVERHEAD;
    return vt_budget_admit(budget, 0, "what the decoder has sent", error);
}

void vt_budget_promise(vt_budget *budget, uint64_t size) {
    uint64_t left = BEST_DEFLATE_RATIO * budget->input_size - budget->bytes_promised;
    uint64_t more = size > budget->bytes_ahead ? vt_least(size - budget->bytes_ahead, left) : 0;
    budget->bytes_promised += more;
    budget->bytes_ahead += more;
}

void vt_budget_earn_progress(vt_budget *budget) {
    uint64_t paid = vt_least(budget->bytes_ahead, PROGRESS_BYTES);
    budget->bytes_ahead -= paid;
    budget->steps += STEPS_PER_BYTE_AHEAD * paid;
}

void vt_budget_earn(vt_budget *budget, uint64_t size) {
    budget->steps += STEPS_PER_MESSAGE + STEPS_PER_BYTE_SENT * size;
}
