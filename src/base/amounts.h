/* Reads the counts and sizes that options and settings take, and words a count. */
#ifndef VT_BASE_AMOUNTS_H
#define VT_BASE_AMOUNTS_H

#include <stdbool.h>
#include <stdint.h>

/* A whole number from 1 up, in plain digits. */
bool vt_parse_count(const char *text, uint64_t *count);

/* The same, which may end in K, M, G or T, then perhaps B or iB: powers of 1024. */
bool vt_parse_size(const char *text, uint64_t *bytes);

/* The ending of a noun after that count. */
static inline const char *vt_plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

#endif
