/* The simple cases of the instructions, on machine words. Each function does all of its instruction and
 * returns true, or changes nothing and returns false. None changes the count of memory. */
#ifndef VT_UVC_FAST_WORDS_H
#define VT_UVC_FAST_WORDS_H

#include "uvc/fast/machine.h"

#include <endian.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))
#define RARE static __attribute__((noinline))
#define USUALLY(condition) __builtin_expect(!!(condition), 1)

typedef vt_fast_register reg;
__extension__ typedef unsigned __int128 wide;

enum { PAGE_BITS = VT_UVC_PAGE_BYTES * 8 };

/* Whether both are at most 64 bits long and have a plus sign. */
INLINE bool are_plain(const reg *a, const reg *b) {
    return USUALLY(!((a->shape | b->shape) & VT_FAST_NOT_PLAIN));
}

INLINE bool are_words(const reg *a, const reg *b) {
    return USUALLY(!((a->shape | b->shape) & VT_FAST_BEYOND_WORD));
}

INLINE bool are_short(const reg *a, const reg *b) {
    return USUALLY(!((a->shape | b->shape) & VT_FAST_LONG));
}

/* Wasm has no flag for an overflow, and would call a routine for all 128 bits. */
INLINE bool product_overflows(uint64_t x, uint64_t y, uint64_t *product) {
#ifdef __wasm__
    *product = x * y;
    if (USUALLY(!((x | y) >> 32)) || vt_bit_length(x) + vt_bit_length(y) <= 64) return false;
#endif
    return __builtin_mul_overflow(x, y, product);
}

INLINE wide magnitude(const reg *r) {
    return (wide)(r->shape & VT_FAST_WIDE ? r->high : 0) << 64 | r->low;
}

INLINE void set_word(reg *r, uint64_t value) {
    r->low = value;
    r->shape = 0;
}

INLINE void set_wide(reg *r, wide value, bool minus) {
    r->low = (uint64_t)value;
    if (value >> 64) r->high = (uint64_t)(value >> 64);
    r->shape = (value >> 64 ? VT_FAST_WIDE : 0) | (minus && value ? VT_FAST_MINUS : 0);
}

/* Keeps the sign. */
INLINE void set_bits(reg *r, uint64_t value, uint32_t length) {
    r->low = value;
    r->shape = (r->shape & VT_FAST_MINUS) | length << VT_FAST_PADDING_SHIFT;
}

/* ---- Registers ---- */

INLINE bool do_LOADR(vt_fast_machine *m, const vt_fast_op *op) {
    (void)m;
    reg *a = op->r[0], *b = op->r[1];
    uint32_t shape = b->shape;
    if (!are_words(a, b)) {
        if (!are_short(a, b)) return false;
        a->high = b->high;
    }
    a->low = b->low;
    a->shape = shape;
    return true;
}

INLINE bool do_PSIGN(vt_fast_machine *m, const vt_fast_op *op) {
    (void)m;
    vt_fast_set_sign(op->r[0], false);
    return true;
}

INLINE bool do_NSIGN(vt_fast_machine *m, const vt_fast_op *op) {
    (void)m;
    vt_fast_set_sign(op->r[0], true);
    return true;
}

INLINE bool do_LOADC(vt_fast_machine *m, const vt_fast_op *op) {
    (void)m;
    if (op->r[0]->shape & VT_FAST_LONG) return false;
    set_bits(op->r[0], op->value, op->length);
    return true;
}

INLINE bool do_RLEN(vt_fast_machine *m, const vt_fast_op *op) {
    (void)m;
    if (op->r[0]->shape & VT_FAST_LONG) return false;
    set_word(op->r[0], vt_fast_length(op->r[1]));
    return true;
}

/* ---- Arithmetic ---- */

RARE bool add_signed(reg *a, const reg *b, bool subtract) {
    if (!are_short(a, b)) return false;
    wide x = magnitude(a), y = magnitude(b);
    bool a_minus = vt_fast_is_minus(a), b_minus = vt_fast_is_minus(b) != subtract;
    if (a_minus == b_minus && x + y < x) return false;
    set_wide(a, a_minus == b_minus ? x + y : x < y ? y - x : x - y, x < y ? b_minus : a_minus);
    return true;
}

INLINE bool do_ADD(vt_fast_machine *m, const vt_fast_op *op) {
    (void)m;
    reg *a = op->r[0], *b = op->r[1];
    uint64_t sum;
    if (!USUALLY(are_plain(a, b) && !__builtin_add_overflow(a->low, b->low, &sum)))
        return add_signed(a, b, false);
    set_word(a, sum);
    return true;
}

INLINE bool do_SUBT(vt_fast_machine *m, const vt_fast_op *op) {
    (void)m;
    reg *a = op->r[0], *b = op->r[1];
    if (!USUALLY(are_plain(a, b) && a->low >= b->low)) return add_signed(a, b, true);
    set_word(a, a->low - b->low);
    return true;
}

RARE bool multiply_signed(reg *a, const reg *b) {
    wide product;
    if (!are_short(a, b) || __builtin_mul_overflow(magnitude(a), magnitude(b), &product)) return false;
    set_wide(a, product, vt_fast_is_minus(a) != vt_fast_is_minus(b));
    return true;
}

INLINE bool do_MULT(vt_fast_machine *m, const vt_fast_op *op) {
    (void)m;
    reg *a = op->r[0], *b = op->r[1];
    uint64_t product;
    if (!USUALLY(are_plain(a, b) && !product_overflows(a->low, b->low, &product)))
        return multiply_signed(a, b);
    set_word(a, product);
    return true;
}

RARE bool divide_signed(reg *a, const reg *b, reg *c) {
    if (!are_short(a, b) || !are_short(c, c)) return false;
    wide x = magnitude(a), y = magnitude(b);
    if (!y) return false;
    int shift = b->low ? __builtin_ctzll(b->low) : 64 + __builtin_ctzll(b->high);
    wide quotient = y & (y - 1) ? x / y : x >> shift;
    bool a_minus = vt_fast_is_minus(a);
    set_wide(a, quotient, a_minus != vt_fast_is_minus(b));
    set_wide(c, x - quotient * y, a_minus);
    return true;
}

INLINE bool do_DIV(vt_fast_machine *m, const vt_fast_op *op) {
    (void)m;
    reg *a = op->r[0], *b = op->r[1], *c = op->r[2];
    uint64_t x = a->low, y = b->low;
    if (!USUALLY(are_plain(a, b) && are_short(c, c) && y)) return divide_signed(a, b, c);
    if (USUALLY(!(y & (y - 1)))) {
        set_word(a, x >> __builtin_ctzll(y));
        set_word(c, x & (y - 1));
    } else {
        set_word(a, x / y);
        set_word(c, x % y);
    }
    return true;
}

INLINE bool do_GRT(vt_fast_machine *m, const vt_fast_op *op) {
    const reg *a = op->r[0], *b = op->r[1];
    if (!are_plain(a, b) && !are_short(a, b)) return false;
    m->flag = are_plain(a, b) ? a->low > b->low : vt_fast_compare(a, b) > 0;
    return true;
}

INLINE bool do_EQU(vt_fast_machine *m, const vt_fast_op *op) {
    const reg *a = op->r[0], *b = op->r[1];
    if (!are_plain(a, b) && !are_short(a, b)) return false;
    m->flag = are_plain(a, b) ? a->low == b->low : vt_fast_compare(a, b) == 0;
    return true;
}

/* ---- Logic ---- */

INLINE uint32_t word_length(const reg *r) {
    return (uint32_t)vt_most(r->shape >> VT_FAST_PADDING_SHIFT, vt_bit_length(r->low));
}

INLINE bool do_NOT(vt_fast_machine *m, const vt_fast_op *op) {
    (void)m;
    reg *a = op->r[0];
    if (!are_words(a, a)) return false;
    uint32_t length = word_length(a);
    set_bits(a, a->low ^ vt_ones(length), length);
    return true;
}

INLINE bool do_OR(vt_fast_machine *m, const vt_fast_op *op) {
    (void)m;
    reg *a = op->r[0], *b = op->r[1];
    if (!are_words(a, b)) return false;
    set_bits(a, a->low | b->low, (uint32_t)vt_most(a->shape, b->shape) >> VT_FAST_PADDING_SHIFT);
    return true;
}

INLINE bool do_AND(vt_fast_machine *m, const vt_fast_op *op) {
    (void)m;
    reg *a = op->r[0], *b = op->r[1];
    if (!are_words(a, b)) return false;
    uint32_t a_length = word_length(a), b_length = word_length(b);
    uint64_t overlap = vt_ones((unsigned)vt_least(a_length, b_length));
    set_bits(a, (a->low | b->low) ^ ((a->low ^ b->low) & overlap), (uint32_t)vt_most(a_length, b_length));
    return true;
}

/* ---- Memory ---- */

RARE uint8_t *remember_page(vt_fast_machine *m, const vt_fast_segment *segment, uint64_t number) {
    if (number >= VT_UVC_ADDRESS_LIMIT / PAGE_BITS) return NULL;
    if (segment->section && number * PAGE_BITS < segment->section->source->length) return NULL;
    uint8_t *page = vt_uvc_memory_page(&segment->memory, number);
    if (page) *vt_fast_recent_page(m, segment, number) = (vt_fast_recent){segment, number, page};
    return page;
}

/* Where a field ends in the host's memory, if it lies in one page that was written and holds no code. */
INLINE uint8_t *field_end(vt_fast_machine *m, const vt_fast_segment *segment, uint64_t address,
                          uint64_t length) {
    uint64_t number = address / PAGE_BITS, offset = address % PAGE_BITS;
    if (!USUALLY(length <= PAGE_BITS - offset)) return NULL;
    const vt_fast_recent *recent = vt_fast_recent_page(m, segment, number);
    uint8_t *page = recent->found;
    if (!USUALLY(recent->number == number && recent->segment == segment)) {
        page = remember_page(m, segment, number);
        if (!page) return NULL;
    }
    return page + VT_UVC_PAGE_BYTES - offset / 8;
}

INLINE uint64_t get_bytes(const uint8_t *end, size_t count) {
    uint64_t word = 0;
    memcpy(&word, end - count, count);
    return le64toh(word);
}

INLINE void put_bytes(uint8_t *end, size_t count, uint64_t value) {
    uint64_t word = htole64(value);
    memcpy(end - count, &word, count);
}

/* The length is at most 64, and the address within the limit. */
INLINE uint64_t load_word(vt_fast_machine *m, const vt_fast_segment *segment, uint64_t address,
                          uint64_t length) {
    const uint8_t *end = address % 8 ? NULL : field_end(m, segment, address, length);
    if (USUALLY(end)) {
        if (length == 32) return get_bytes(end, 4);
        if (length == 8) return get_bytes(end, 1);
        if (length == 16) return get_bytes(end, 2);
        if (length == 64) return get_bytes(end, 8);
    }
    return vt_uvc_memory_load(&segment->memory, address, (unsigned)length);
}

INLINE bool store_word(vt_fast_machine *m, vt_fast_segment *segment, uint64_t address, uint64_t length,
                       uint64_t value) {
    uint8_t *end = field_end(m, segment, address, length);
    if (!USUALLY(end)) return false;
    uint64_t aligned = address % 8 ? 0 : length;
    if (aligned == 32)
        put_bytes(end, 4, value);
    else if (aligned == 8)
        put_bytes(end, 1, value);
    else if (aligned == 16)
        put_bytes(end, 2, value);
    else if (aligned == 64)
        put_bytes(end, 8, value);
    else
        vt_uvc_memory_store(&segment->memory, address, (unsigned)length, value);
    return true;
}

/* Whether LOAD or STORE moves at most a word, to or from a short register. */
INLINE bool moves_word(const vt_fast_op *op) {
    const reg *a = op->r[0], *b = op->r[1], *c = op->r[2];
    return USUALLY(are_plain(b, c) && are_short(a, a) && c->low <= 64);
}

INLINE bool do_LOAD(vt_fast_machine *m, const vt_fast_op *op) {
    uint64_t address = op->r[1]->low, length = op->r[2]->low;
    if (!moves_word(op) || !USUALLY(address < VT_UVC_ADDRESS_LIMIT)) return false;
    set_bits(op->r[0], load_word(m, op->segment, address, length), (uint32_t)length);
    return true;
}

INLINE bool do_STORE(vt_fast_machine *m, const vt_fast_op *op) {
    return moves_word(op) && store_word(m, op->segment, op->r[1]->low, op->r[2]->low, op->r[0]->low);
}

#endif
