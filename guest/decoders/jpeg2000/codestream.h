/* What the headers of a JPEG 2000 codestream say (ITU-T T.800, annex A). In all of this decoder, numbers such
 * as A.6.1 are those of T.800's sections. */
#ifndef CODESTREAM_H
#define CODESTREAM_H

#include "../decoder.h"

enum { MAX_COMPONENTS = 5, MAX_DEPTH = 16, MAX_LEVELS = 32, MAX_BANDS = 3 * MAX_LEVELS + 1 };

enum { SOC = 0xFF4F, CAP, SIZ, COD, COC, TLM = 0xFF55, PLM = 0xFF57, PLT };
enum { QCD = 0xFF5C, QCC, RGN, POC, PPM, PPT, CRG = 0xFF63, COM, SEC };
enum { SOT = 0xFF90, SOP, EPH, SOD, EOC = 0xFFD9 };

/* x1 and y1 lie just outside it. */
typedef struct {
    uint32_t x0, y0, x1, y1;
} area;

INLINE uint32_t larger(uint32_t a, uint32_t b) {
    return a > b ? a : b;
}

/* Both round up, and hold for coordinates of a full 32 bits. */
INLINE uint32_t quotient_up(uint32_t value, uint32_t divisor) {
    return value / divisor + (value % divisor != 0);
}

INLINE uint32_t halve_up(uint32_t value, uint32_t bits) {
    return (uint32_t)((value + (UINT64_C(1) << bits) - 1) >> bits);
}

/* Where the contents of a marker segment or a box lie in the file. */
typedef struct note {
    struct note *next;
    uint32_t kind; /* the marker, or the box's type */
    uint64_t offset, size;
} note;

typedef struct {
    note *first, *last;
} note_list;

/* The contents of a note, from which numbers are taken in turn. */
typedef struct {
    span rest;
    uint64_t offset; /* of the note */
} fields;

/* input.c */
note *add_note(note_list *list, uint32_t kind, uint64_t offset, uint64_t size);
const note *find_note(const note_list *list, uint32_t kind);
void read_stretch(reader *in, uint64_t start, uint64_t end);
uint32_t read_number(reader *in, uint32_t size);
fields read_note(const note *place); /* lasts until the next call */
uint32_t take(fields *from, uint32_t size);

typedef struct {
    uint32_t depth, dx, dy; /* it has a sample at every multiple of dx and dy on the reference grid */
    bool is_signed;
} component;

typedef struct tile_part {
    struct tile_part *next;
    note_list segments;
    uint64_t start, end; /* of its packets */
    span packed_headers; /* its share of the PPM segments */
} tile_part;

typedef struct {
    tile_part *first, *last;
    uint32_t found, declared; /* 0 is declared by a writer that does not tell */
} tile_parts;

enum { LRCP, RLCP, RPCL, PCRL, CPRL };

/* A progression order, and the packets that it covers (A.6.6). */
typedef struct {
    uint32_t order, layer_end, resolution_start, resolution_end, component_start, component_end;
} progression;

/* The styles of code-blocks (table A.19). A decoder need do nothing about PREDICTABLE. */
enum { BYPASS = 1, RESET = 2, TERMINATE = 4, CAUSAL = 8, PREDICTABLE = 16, SEGMENT_MARKS = 32 };

typedef struct {
    uint32_t levels, block_x_bits, block_y_bits, style;
    bool reversible;
    uint8_t precinct_bits[MAX_LEVELS + 1]; /* of the height times 16, plus those of the width */
} block_coding;

typedef struct {
    uint32_t guard_bits, count;
    uint16_t steps[MAX_BANDS]; /* the exponent times 2048, plus the mantissa */
} quantisation;

/* How a tile is coded. */
typedef struct {
    bool may_have_sop, has_eph, mixes_colours;
    uint32_t order, layers;
    block_coding blocks[MAX_COMPONENTS];
    quantisation quantisers[MAX_COMPONENTS];
    uint8_t region_shifts[MAX_COMPONENTS];
} coding;

typedef struct {
    area image;
    uint32_t tile_x0, tile_y0, tile_width, tile_height, tiles_across, tiles_down;
    uint32_t component_count, deepest;
    component components[MAX_COMPONENTS];
    note_list segments; /* those of the main header that bear on decoding */
    note_list remarks;  /* those of any header that go into the view */
    coding defaults;
    tile_parts *tiles;
    uint32_t surplus_parts;
    bool is_for_cinema, has_ppm, has_end;
    uint64_t start, end;
    reader in;
} codestream;

/* codestream.c */
void read_main_header(codestream *stream, uint64_t start, uint64_t end);
void read_tile_parts(codestream *stream);

/* Adds what a header's PPM or PPT segments hold to a list. False if it has none. */
bool gather_packed_headers(const note_list *segments, uint32_t marker, byte_list *headers);

/* coding.c. Changes `into` by the segments of one header. */
void read_coding(const codestream *stream, const note_list *segments, coding *into);
progression take_progression(fields *from);

#endif
