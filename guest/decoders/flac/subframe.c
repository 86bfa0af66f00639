/* Reads one channel of a frame (9.2). Samples have 64 bits here, which holds the widest sum of a valid
 * stream; those of a damaged one wrap round, and the CRC then tells. */
#include "flac.h"

enum { CONSTANT, VERBATIM, FIRST_FIXED = 8, LAST_FIXED = 12, FIRST_LINEAR = 32 };

typedef struct {
    uint32_t order, shift;
    int64_t weights[MAX_ORDER]; /* of the last sample, the one before, and so on; then zeros */
} predictor;

static void read_plain(bit_reader *bits, uint32_t depth, int64_t *into, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) into[i] = depth ? read_signed(bits, depth) : 0;
}

/* 9.2.7 */
static void read_residual(bit_reader *bits, uint32_t order, int64_t *samples, uint32_t count) {
    uint32_t method = read_bits(bits, 2), partitions = 1u << read_bits(bits, 4), size = count / partitions;
    if (method > 1) bad_frame(bits, "a residual has a reserved coding method");
    if (count % partitions || size < order) bad_frame(bits, "a residual's partitions do not fit its block");
    uint32_t escape = method ? 31 : 15;
    for (uint32_t start = order, end = size; end <= count; start = end, end += size) {
        uint32_t parameter = read_bits(bits, 4 + method);
        if (parameter == escape)
            read_plain(bits, read_bits(bits, 5), samples + start, end - start);
        else
            read_rice(bits, parameter, samples + start, end - start);
    }
}

/* Adds the prediction to each residual. With a constant for `terms` the inner loop is written out. */
INLINE void predict_with(uint32_t terms, const predictor *from, int64_t *samples, uint32_t count) {
    uint64_t weights[MAX_ORDER];
    _Pragma("GCC unroll 32") for (uint32_t i = 0; i < terms; i++) weights[i] = (uint64_t)from->weights[i];
    uint64_t *past = (uint64_t *)samples + from->order - terms, last = past[terms - 1];
    uint32_t shift = from->shift;
    for (count -= from->order; count; count--, past++) {
        uint64_t sum = 0;
        _Pragma("GCC unroll 32") for (uint32_t i = 0; i < terms - 1; i++) sum +=
            weights[terms - 1 - i] * past[i];
        last = past[terms] + (uint64_t)((int64_t)(sum + weights[0] * last) >> shift);
        past[terms] = last;
    }
}

static void predict(const predictor *from, int64_t *samples, uint32_t count) {
    if (from->order > 12)
        predict_with(MAX_ORDER, from, samples, count);
    else if (from->order > 8)
        predict_with(12, from, samples, count);
    else if (from->order > 4)
        predict_with(8, from, samples, count);
    else if (from->order)
        predict_with(4, from, samples, count);
}

/* 9.2.6 */
static void read_weights(bit_reader *bits, predictor *into) {
    uint32_t precision = read_bits(bits, 4) + 1;
    into->shift = read_bits(bits, 5);
    if (precision == 16 || into->shift > 15)
        bad_frame(bits, "a predictor has a forbidden precision or shift");
    read_plain(bits, precision, into->weights, into->order);
}

static void read_predicted(bit_reader *bits, uint32_t type, uint32_t depth, int64_t *samples,
                           uint32_t count) {
    static const int8_t fixed[5][4] = {{0}, {1}, {2, -1}, {3, -3, 1}, {4, -6, 4, -1}}; /* 9.2.5 */
    predictor with = {.order = type >= FIRST_LINEAR ? type - FIRST_LINEAR + 1 : type - FIRST_FIXED};
    if (with.order > count) bad_frame(bits, "a predictor is longer than its block");
    read_plain(bits, depth, samples, with.order);
    if (type >= FIRST_LINEAR)
        read_weights(bits, &with);
    else
        for (uint32_t i = 0; i < with.order; i++) with.weights[i] = (int64_t)fixed[with.order][i];
    read_residual(bits, with.order, samples, count);
    predict(&with, samples, count);
}

void flac_read_subframe(bit_reader *bits, uint32_t depth, int64_t *samples, uint32_t count) {
    uint32_t type = read_bits(bits, 7), wasted = read_bits(bits, 1) ? read_unary(bits) + 1 : 0;
    if (wasted >= depth) bad_frame(bits, "a subframe wastes all its bits");
    depth -= wasted;
    if (type == CONSTANT) {
        int64_t value = read_signed(bits, depth);
        for (uint32_t i = 0; i < count; i++) samples[i] = value;
    } else if (type == VERBATIM) {
        read_plain(bits, depth, samples, count);
    } else if ((type >= FIRST_FIXED && type <= LAST_FIXED) || type / FIRST_LINEAR == 1) {
        read_predicted(bits, type, depth, samples, count);
    } else {
        bad_frame(bits, "a subframe has a reserved type");
    }
    for (uint32_t i = 0; wasted && i < count; i++) samples[i] = (int64_t)((uint64_t)samples[i] << wasted);
}
