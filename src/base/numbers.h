/* The lesser and the greater of two numbers that are not negative. */
#ifndef VT_BASE_NUMBERS_H
#define VT_BASE_NUMBERS_H

#include <stdint.h>

static inline uint64_t vt_least(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static inline uint64_t vt_most(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}

#endif
