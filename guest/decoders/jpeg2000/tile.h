/* A tile that is being decoded (annex B). Opening it reads the headers of all its packets, which tell where
 * the bytes of each code-block lie. After that its rows are pulled from top to bottom: a resolution draws on
 * the one below it and on its bands, and a band decodes its next row of code-blocks when it runs out. */
#ifndef TILE_H
#define TILE_H

#include "codestream.h"

/* A signed number in two's complement, so that whatever a damaged file holds wraps and does not overflow. It
 * is whole under the 5/3 wavelet, and has `fraction_bits` after its point under the 9/7. */
typedef uint32_t coefficient;

/* The deepest samples then lie within 2^25 of zero, which leaves the wavelet room to overshoot 64-fold. */
INLINE uint32_t fraction_bits(const codestream *stream) {
    return 26 - stream->deepest;
}

/* The division by 2^bits that rounds down. */
INLINE coefficient shift_down(coefficient value, uint32_t bits) {
    return (coefficient)((int32_t)value >> bits);
}

/* A factor is below 4 and has 29 bits after its point. The product is rounded. The value is made positive
 * first, since the UVC's arithmetic is quickest so, and what that adds to the product is taken off again. */
#define FACTOR(real) ((uint32_t)((real) * (1 << 29) + 0.5))

INLINE coefficient multiply(coefficient value, uint32_t factor) {
    return (coefficient)(((uint64_t)(value + 0x80000000u) * factor + (1 << 28)) >> 29) - 4 * factor;
}

enum { MAX_PLANES = 62, MAX_BLOCK_BYTES = 1 << 20 };

/* The bytes that one packet adds to one codeword segment. */
typedef struct piece {
    uint64_t offset;
    struct piece *next;
    uint32_t size : 24, passes : 8;
} piece;

typedef struct {
    piece *first, *last;
    uint8_t planes, passes, length_bits;
} code_block;

typedef struct {
    uint16_t least; /* the value is no less than this */
    bool known;     /* nor more */
} tag_node;

/* The first letter is H for a band that is high-pass across, the second for one that is high-pass down. */
enum { LL, HL, LH, HH };

typedef struct {
    area extent;
    uint32_t orientation, style, planes, region_shift;
    bool reversible;
    uint32_t step; /* the quantiser's step is this times 2^step_shift, for magnitudes counted in halves */
    int32_t step_shift;
    uint32_t block_x_bits, block_y_bits;
    area grid; /* its code-blocks, counted from the origin */
    code_block *blocks;
    tag_node **trees;  /* for each precinct, once a packet has spoken of it */
    coefficient *rows; /* one row of code-blocks */
    uint32_t next_y, next_row;
} band;

enum { RING = 6 }; /* the rows that four lifting steps have in hand */

typedef struct resolution {
    area extent;
    struct resolution *lower; /* NULL for the lowest, whose only band is LL */
    band bands[3];
    uint32_t band_count;
    uint32_t precinct_x_bits, precinct_y_bits, precinct_count;
    area precincts; /* counted from the origin */
    uint32_t layers_read;
    coefficient *ring[RING];
    uint32_t rows_taken, rows_given;
} resolution;

typedef struct {
    resolution *resolutions;
    uint32_t levels;
    bool reversible;
} tile_component;

typedef struct {
    area extent;
    bool mixes_colours;
    tile_component components[MAX_COMPONENTS];
} tile;

INLINE uint32_t width_of(area a) {
    return a.x1 - a.x0;
}

INLINE uint32_t height_of(area a) {
    return a.y1 - a.y0;
}

INLINE bool is_empty(area a) {
    return a.x0 >= a.x1 || a.y0 >= a.y1;
}

/* The part of `bounds` in the cell at x, y of a grid whose cells have sides of 2^x_bits and 2^y_bits. */
area cell_within(area bounds, uint32_t x, uint32_t y, uint32_t x_bits, uint32_t y_bits);

/* The samples that lie in an area of the reference grid. */
area samples_in(area whole, uint32_t dx, uint32_t dy);

/* tile.c. Zeroed memory that lasts until the open tiles are closed, all together. */
void *tile_memory(uint64_t count, uint32_t size);
void close_tiles(void);
void open_tile(const codestream *stream, uint32_t index, tile *self);

/* A tile's packets, of which the headers may be packed apart from the bodies. */
typedef struct {
    const coding *rules;
    const tile_part *part;
    reader *in;
    bool is_packed, ran_out;
    span packed;
    uint32_t byte, bits_left;
} packet_source;

/* packets.c. Where no packet is left, read_packet sets `ran_out` and does nothing else. */
void open_packets(packet_source *source, const codestream *stream, const tile_part *first);
bool has_packets(packet_source *source);
void read_packet(packet_source *source, resolution *level, uint32_t precinct, uint32_t layer);

/* progression.c */
void read_packets(const codestream *stream, const tile_parts *parts, const coding *rules, tile *owner);

/* Pass 0 is a code-block's first, and cleans up; then the three kinds take turns. */
enum { CLEANUP, SIGNIFICANCE, REFINEMENT, FIRST_BYPASSED = 10 };

/* Tables D.8 and D.9. */
INLINE bool ends_segment(uint32_t style, uint32_t pass) {
    return style & TERMINATE || (style & BYPASS && pass + 1 >= FIRST_BYPASSED && pass % 3 != SIGNIFICANCE);
}

/* band.c and wavelet.c. A row must not be changed, and lasts until the next is taken. */
const coefficient *next_band_row(band *self);
const coefficient *next_resolution_row(resolution *self);

#endif
