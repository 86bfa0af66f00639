/* What the programs share that are run both on the host and on the UVC. They avoid all that differs between
 * the two by right: the sizes of long and of pointers, and the order in which arguments are evaluated. */
#ifndef TESTS_C_COMMON_H
#define TESTS_C_COMMON_H

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Being volatile, they keep the compiler from working out the results beforehand. */
static volatile uint64_t seed = 0x9E3779B97F4A7C15, digest;

static inline uint64_t next_random(void) {
    uint64_t state = seed;
    state ^= state << 13;
    state ^= state >> 7;
    state ^= state << 17;
    return seed = state;
}

/* Folds in a result, where there are too many to print. */
static inline void note(uint64_t value) {
    uint64_t mixed = (digest ^ value) * 0x100000001B3;
    digest = mixed + (mixed >> 29);
}

static inline void report(const char *what) {
    printf("%s %016" PRIx64 "\n", what, digest);
    digest = 0;
}

#endif
