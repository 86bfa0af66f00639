/* The coefficients of one code-block, as its coding passes leave them (annex D). */
#ifndef PASSES_H
#define PASSES_H

#include "tile.h"

/* A code-block is scanned in stripes of four rows, column by column. Its sides are at most 1024 and its area
 * at most 4096, and it has a border of one column all round. */
enum { MAX_COLUMNS = (1024 + 2) * (1 + 2) };

#define NEGATIVE (UINT64_C(1) << 63)

typedef struct {
    uint64_t flags;     /* 16 for each coefficient, with the top one's lowest */
    uint64_t values[4]; /* the sign, and in halves the middle of the range that is left for the magnitude */
} column;

/* A coefficient's flags: which neighbours are significant, which of the nearest four are negative, and its
 * own state. Its value counts only if it is SIGNIFICANT. */
enum { NORTH_WEST = 1, NORTH_EAST = 2, SOUTH_WEST = 4, SOUTH_EAST = 8 };
enum { NORTH = 0x10, SOUTH = 0x20, WEST = 0x40, EAST = 0x80, NEIGHBOURS = 0xFF, SIGN_SHIFT = 4 };
enum { SIGNIFICANT = 0x1000, VISITED = 0x2000, REFINED = 0x4000, OUTSIDE = 0x8000 };

#define ALL_FOUR(flags) ((flags)*UINT64_C(0x0001000100010001))

/* Returns the first column of the first stripe. Each further stripe lies width + 2 columns on. */
const column *decode_block(const band *owner, const code_block *block, uint32_t width, uint32_t height);

#endif
