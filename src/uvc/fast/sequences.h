/* The sequences that fuse.c finds, on machine words. Like the functions of words.h, each does all that its
 * instructions would do and returns true, or changes nothing and returns false. */
#ifndef VT_UVC_FAST_SEQUENCES_H
#define VT_UVC_FAST_SEQUENCES_H

#include "uvc/fast/words.h"

/* ---- Arithmetic modulo a power of two, which the host's own wrapping at 2^64 cannot disturb ---- */

typedef enum { KEEP, PLUS, TIMES, MINUS } operation;

/* If the register holds a power of two up to 2^64, one less than that. */
INLINE bool mask_for(const reg *modulus, uint64_t *mask) {
    *mask = modulus->low - 1;
    if (USUALLY(modulus->low)) return are_plain(modulus, modulus) && USUALLY(!(modulus->low & *mask));
    return (modulus->shape & VT_FAST_NOT_PLAIN) == VT_FAST_WIDE && modulus->high == 1;
}

/* a = (x `how` y) mod m, where `last` is the DIV and the op before it has y. */
INLINE bool wrap(const reg *x, operation how, const vt_fast_op *last) {
    reg *a = last->r[0];
    const reg *y = how == KEEP ? x : last[-1].r[1];
    uint64_t mask;
    if (!mask_for(last->r[1], &mask) || !are_plain(x, y) || !are_short(a, a)) return false;
    if (how == MINUS && !USUALLY(y->low <= mask)) return false;
    uint64_t u = x->low, v = y->low;
    set_word(a, (how == PLUS ? u + v : how == TIMES ? u * v : how == MINUS ? u - v : u) & mask);
    return true;
}

#define WRAPPING(name, how, count)                                           \
    INLINE bool do_##name(vt_fast_machine *m, const vt_fast_op *op) {        \
        return (void)m, wrap(op->r[0], how, op + (count)-1);                 \
    }                                                                        \
    INLINE bool do_COPIED_##name(vt_fast_machine *m, const vt_fast_op *op) { \
        return (void)m, wrap(op->r[1], how, op + (count));                   \
    }

WRAPPING(WRAP, KEEP, 1)
WRAPPING(SUM, PLUS, 2)
WRAPPING(PRODUCT, TIMES, 2)
WRAPPING(DIFFERENCE, MINUS, 3)

/* ---- Memory at top + index * scale, where the scale is negative ---- */

INLINE bool indexed_access(vt_fast_machine *m, const vt_fast_op *op, bool is_load) {
    reg *t = op->r[0], *a = op[3].r[0];
    const reg *index = op->r[1], *scale = op[1].r[1], *top = op[2].r[1], *length = op[3].r[2];
    uint64_t offset, bits = length->low;
    if (!are_plain(index, top) || !are_plain(length, length) || !are_short(t, a) ||
        !USUALLY((scale->shape & VT_FAST_NOT_PLAIN) == VT_FAST_MINUS && bits <= 64 &&
                 !product_overflows(index->low, scale->low, &offset) && offset <= top->low))
        return false;
    uint64_t address = top->low - offset;
    if (is_load) {
        if (!USUALLY(address < VT_UVC_ADDRESS_LIMIT)) return false;
        set_bits(a, load_word(m, op[3].segment, address, bits), (uint32_t)bits);
    } else if (!store_word(m, op[3].segment, address, bits, a->low)) {
        return false;
    }
    set_word(t, address);
    return true;
}

INLINE bool checked_access(vt_fast_machine *m, const vt_fast_op *op, bool is_load) {
    const reg *index = op[2].r[1], *bound = op->r[1];
    if (!are_plain(bound, bound) || !USUALLY(index->low <= bound->low) || !indexed_access(m, op + 2, is_load))
        return false;
    m->flag = false;
    return true;
}

INLINE bool do_READ(vt_fast_machine *m, const vt_fast_op *op) {
    return indexed_access(m, op, true);
}

INLINE bool do_WRITE(vt_fast_machine *m, const vt_fast_op *op) {
    return indexed_access(m, op, false);
}

INLINE bool do_CHECKED_READ(vt_fast_machine *m, const vt_fast_op *op) {
    return checked_access(m, op, true);
}

INLINE bool do_CHECKED_WRITE(vt_fast_machine *m, const vt_fast_op *op) {
    return checked_access(m, op, false);
}

#endif
