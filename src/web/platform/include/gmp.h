/* What the UVC uses of GMP. The browser's BigInt does the work (web/src/engine/bigint.ts), but for the sums
 * and comparisons, which take less time than the way there. */
#ifndef VT_WEB_GMP_H
#define VT_WEB_GMP_H

#include "web/call.h"

#define GMP_NUMB_BITS 64

typedef uint64_t mp_limb_t;
typedef long mp_size_t;

/* The number is kept on the other side, under this struct's address. */
typedef struct {
    char unused;
} vt_web_integer, mpz_t[1];
typedef vt_web_integer *mpz_ptr;
typedef const vt_web_integer *mpz_srcptr;

#define VT_BIGINT(result, name) VT_WEB_IMPORT("bigint", #name) result name

VT_BIGINT(void, mpz_init)(mpz_ptr x);
VT_BIGINT(void, mpz_clear)(mpz_ptr x);
VT_BIGINT(mpz_srcptr, mpz_roinit_n)(mpz_ptr x, const mp_limb_t *limbs, mp_size_t size);
VT_BIGINT(void, mpz_set_ui)(mpz_ptr x, unsigned long value);
VT_BIGINT(int, mpz_set_str)(mpz_ptr x, const char *digits, int base);
VT_BIGINT(unsigned long, mpz_get_ui)(mpz_srcptr x);
VT_BIGINT(char *, mpz_get_str)(char *digits, int base, mpz_srcptr x);
VT_BIGINT(int, mpz_sgn)(mpz_srcptr x);
VT_BIGINT(size_t, mpz_sizeinbase)(mpz_srcptr x, int base);
VT_BIGINT(void, mpz_add_ui)(mpz_ptr sum, mpz_srcptr x, unsigned long y);
VT_BIGINT(void, mpz_mul_2exp)(mpz_ptr product, mpz_srcptr x, unsigned long bits);
VT_BIGINT(void, mpz_tdiv_q_2exp)(mpz_ptr quotient, mpz_srcptr x, unsigned long bits);
VT_BIGINT(void, mpz_from_bytes)(mpz_ptr x, const void *bytes, size_t size, int order);
VT_BIGINT(void, mpz_to_bytes)(void *bytes, mpz_srcptr x, int order);
VT_BIGINT(void, mpn_mul)
(mp_limb_t *product, const mp_limb_t *x, mp_size_t x_size, const mp_limb_t *y, mp_size_t y_size);
VT_BIGINT(void, mpn_tdiv_qr)
(mp_limb_t *quotient, mp_limb_t *remainder, mp_size_t fraction_size, const mp_limb_t *x, mp_size_t x_size,
 const mp_limb_t *y, mp_size_t y_size);

/* Words are always single bytes. */
#define mpz_import(x, count, order, size, endian, nails, bytes) mpz_from_bytes(x, bytes, count, order)
#define mpz_export(bytes, count, order, size, endian, nails, x) mpz_to_bytes(bytes, x, order)
#define mpz_init_set_str mpz_set_str

static inline int mpn_cmp(const mp_limb_t *x, const mp_limb_t *y, mp_size_t size) {
    while (size--)
        if (x[size] != y[size]) return x[size] < y[size] ? -1 : 1;
    return 0;
}

static inline mp_limb_t mpn_add(mp_limb_t *sum, const mp_limb_t *x, mp_size_t x_size, const mp_limb_t *y,
                                mp_size_t y_size) {
    mp_limb_t carry = 0;
    for (mp_size_t i = 0; i < x_size; i++) {
        mp_limb_t partial = x[i] + carry, whole = partial + (i < y_size ? y[i] : 0);
        carry = (partial < carry) | (whole < partial);
        sum[i] = whole;
    }
    return carry;
}

static inline mp_limb_t mpn_sub(mp_limb_t *difference, const mp_limb_t *x, mp_size_t x_size,
                                const mp_limb_t *y, mp_size_t y_size) {
    mp_limb_t borrow = 0;
    for (mp_size_t i = 0; i < x_size; i++) {
        mp_limb_t partial = x[i] - borrow, whole = partial - (i < y_size ? y[i] : 0);
        borrow = (x[i] < borrow) | (whole > partial);
        difference[i] = whole;
    }
    return borrow;
}

#endif
