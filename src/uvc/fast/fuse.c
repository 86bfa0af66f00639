/* Gives ops the handlers that run several instructions at once. The later ops of a sequence keep handlers of
 * their own, so a branch may land on any of them. Only ops whose operands are bound for good take part; the
 * last op of a section never is one, so no pattern looks past it. */
#include "uvc/fast/handlers.h"
#include "uvc/fast/machine.h"

typedef vt_fast_register reg;

/* While a section is being fused, the ops ahead still have the handlers that binding gave them. */
static bool is(const vt_fast_op *op, vt_fast_handler handler) {
    return op->handler == handler;
}

/* That operation on r and another register. */
static bool changes(const vt_fast_op *op, vt_fast_handler handler, const reg *r) {
    return is(op, handler) && op->r[0] == r && op->r[1] != r;
}

/* DIV r, m, r */
static bool wraps(const vt_fast_op *op, const reg *r) {
    return changes(op, VT_FAST_DIV, r) && op->r[2] == r;
}

/* A wrap of r after nothing, after ADD, after MULT, or after ADD of the modulus and SUBT. */
static vt_fast_handler wrapping(const vt_fast_op *op, const reg *r, bool copied) {
    if (wraps(op, r)) return copied ? VT_FAST_COPIED_WRAP : VT_FAST_WRAP;
    if (changes(op, VT_FAST_MULT, r) && wraps(op + 1, r))
        return copied ? VT_FAST_COPIED_PRODUCT : VT_FAST_PRODUCT;
    if (!changes(op, VT_FAST_ADD, r)) return VT_FAST_STEP;
    if (wraps(op + 1, r)) return copied ? VT_FAST_COPIED_SUM : VT_FAST_SUM;
    if (changes(op + 1, VT_FAST_SUBT, r) && wraps(op + 2, r) && op[2].r[1] == op->r[1])
        return copied ? VT_FAST_COPIED_DIFFERENCE : VT_FAST_DIFFERENCE;
    return VT_FAST_STEP;
}

/* LOADR t, index; MULT t, scale; ADD t, top; and LOAD or STORE at t. */
static bool indexes(const vt_fast_op *op, vt_fast_handler access) {
    const reg *t = op->r[0];
    return is(op, VT_FAST_LOADR) && changes(op + 1, VT_FAST_MULT, t) && changes(op + 2, VT_FAST_ADD, t) &&
           is(op + 3, access) && op[3].r[0] != t && op[3].r[1] == t && op[3].r[2] != t;
}

/* GRT index, bound; BRC; and then the above. */
static bool checks_and_indexes(const vt_fast_op *op, vt_fast_handler access) {
    return is(op, VT_FAST_GRT) && is(op + 1, VT_FAST_BRC) && indexes(op + 2, access) &&
           op->r[0] == op[2].r[1];
}

static vt_fast_handler sequence_at(const vt_fast_op *op) {
    if (checks_and_indexes(op, VT_FAST_LOAD)) return VT_FAST_CHECKED_READ;
    if (checks_and_indexes(op, VT_FAST_STORE)) return VT_FAST_CHECKED_WRITE;
    if (indexes(op, VT_FAST_LOAD)) return VT_FAST_READ;
    if (indexes(op, VT_FAST_STORE)) return VT_FAST_WRITE;
    bool copied = is(op, VT_FAST_LOADR);
    return wrapping(op + copied, op->r[0], copied);
}

static vt_fast_handler pair_at(const vt_fast_op *op) {
#define AS_ROW(first, second) {VT_FAST_##first, VT_FAST_##second, VT_FAST_##first##_##second},
    static const vt_fast_handler pairs[][3] = {VT_FAST_PAIRS(AS_ROW) VT_FAST_BRANCHING_PAIRS(AS_ROW)};
    for (size_t i = 0; i < VT_COUNT(pairs); i++)
        if (is(op, pairs[i][0]) && is(op + 1, pairs[i][1]) && !sequence_at(op + 1)) return pairs[i][2];
    return VT_FAST_STEP;
}

void vt_fast_fuse(vt_fast_section *section) {
    for (vt_fast_op *op = section->ops; op < section->ops + section->count; op++) {
        vt_fast_handler fused = sequence_at(op);
        if (!fused) fused = pair_at(op);
        if (fused) op->handler = (uint8_t)fused;
    }
}
