/* A register of the fast engine: up to 128 bits in place, and GMP limbs on the heap beyond that. */
#ifndef VT_UVC_FAST_REGISTER_H
#define VT_UVC_FAST_REGISTER_H

#include "base/numbers.h"
#include "uvc/memory.h"

#include <gmp.h>

_Static_assert(GMP_NUMB_BITS == 64, "a limb is a 64-bit word");

/* A shape's low bits. Above them a short register keeps the length that it was padded to: its true length is
 * that or its magnitude's, whichever is greater, so arithmetic need not count bits. */
enum {
    VT_FAST_MINUS = 1,
    VT_FAST_WIDE = 2, /* 65 to 128 bits long; only then does `high` mean anything */
    VT_FAST_LONG = 4, /* longer still */
    VT_FAST_BEYOND_WORD = VT_FAST_WIDE | VT_FAST_LONG,
    VT_FAST_NOT_PLAIN = VT_FAST_MINUS | VT_FAST_BEYOND_WORD,
    VT_FAST_PADDING_SHIFT = 8,
};

/* {0} is a register that was never written. */
typedef struct {
    union {
        struct {
            mp_limb_t low, high;
        };
        mp_limb_t words[2];
        struct {
            uint64_t long_length;
            mp_limb_t *limbs; /* enough for long_length, lowest first */
        };
    };
    uint32_t shape;
    bool counted; /* VT_UVC_REGISTER_COST is paid, or not owed */
} vt_fast_register;

static inline bool vt_fast_is_minus(const vt_fast_register *r) {
    return r->shape & VT_FAST_MINUS;
}

static inline void vt_fast_set_sign(vt_fast_register *r, bool minus) {
    r->shape = (r->shape & ~(uint32_t)VT_FAST_MINUS) | minus;
}

static inline uint32_t vt_fast_length(const vt_fast_register *r) {
    if (r->shape & VT_FAST_LONG) return (uint32_t)r->long_length;
    uint32_t padded = r->shape >> VT_FAST_PADDING_SHIFT;
    uint32_t needed =
        r->shape & VT_FAST_WIDE && r->high ? 64 + vt_bit_length(r->high) : vt_bit_length(r->low);
    return (uint32_t)vt_most(padded, needed);
}

/* A magnitude as GMP takes it: the top limb is not zero, and zero has no limbs. */
typedef struct {
    const mp_limb_t *limbs;
    mp_size_t size;
} vt_fast_magnitude;

static inline vt_fast_magnitude vt_fast_trim(const mp_limb_t *limbs, mp_size_t size) {
    while (size && !limbs[size - 1]) size--;
    return (vt_fast_magnitude){limbs, size};
}

static inline vt_fast_magnitude vt_fast_magnitude_of(const vt_fast_register *r) {
    if (r->shape & VT_FAST_LONG) return vt_fast_trim(r->limbs, (mp_size_t)((r->long_length + 63) / 64));
    return vt_fast_trim(r->words, r->shape & VT_FAST_WIDE ? 2 : 1);
}

#endif
