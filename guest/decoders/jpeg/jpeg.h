/* What the parts of the JPEG decoder share. Section numbers are those of ITU-T T.81 (ISO/IEC 10918-1).
 *
 * The picture is made one band at a time, a band being a row of the largest MCUs. Every scan has its own
 * reader and advances by one band in its turn, so not even a progressive file needs all its coefficients in
 * memory. The standard leaves rounding, upsampling and colour to the decoder; here they give the same pixels
 * as `djpeg -dct int` of libjpeg-turbo 2.1, or of version 3 for the frames that 2.1 cannot read. */
#ifndef JPEG_DECODER_H
#define JPEG_DECODER_H

#include "../picture.h"
#include "frames.h"
#include "quads.h"

enum { MAX_COMPONENTS = 4, TABLE_SLOTS = 4, QUICK_BITS = 10 };

/* The standard has four for arithmetic coding too, but libjpeg reads all that a file can name. */
enum { STATISTICS_SLOTS = 16 };

/* Table B.1: the byte that follows 0xFF. */
enum {
    TEM = 0x01,
    SOF0 = 0xC0,
    DHT = 0xC4,
    DAC = 0xCC,
    SOF15 = 0xCF,
    RST0 = 0xD0,
    SOI = 0xD8,
    EOI,
    SOS,
    DQT,
    DNL,
    DRI,
    DHP,
    EXP,
    APP0,
    APP1,
    APP2,
    APP14 = 0xEE,
    APP15,
    SOF55 = 0xF7, /* of JPEG-LS */
    COM = 0xFE,
};

/* A.3.6: the places in a block, row after row, of its 64 coefficients. Elsewhere they are in zigzag order. */
extern const uint8_t jpeg_zigzag[64];

/* Where a component's data units are decoded to: a ring of rows. A unit is a block, or in a lossless frame
 * one difference. */
typedef struct {
    int16_t *first;
    uint32_t step, row_size; /* from one unit to the next, across and down */
    uint32_t rows;
} jpeg_units;

typedef struct {
    uint32_t id, across, down, quantiser_slot; /* across and down are the sampling factors */
    uint32_t width, height, top;               /* in samples; the largest sample */
    uint32_t units_across, units_down;         /* that hold any of them */
    uint32_t stride;                           /* units in a row of whole MCUs */
    struct {
        uint16_t place, quantiser; /* as it stood at the component's first scan */
    } coefficients[64];
    bool scanned;
    int missing_bits[64]; /* low bits of a coefficient that no scan has sent, or -1 if none was sent at all */
    jpeg_units units;
    uint16_t *samples; /* a ring of two bands */
    uint32_t pitch, sample_rows;
    uint16_t *enlarged; /* one row at the picture's size */
    uint16_t *line;     /* the last row of a lossless frame, before its point transform is undone */
} jpeg_component;

/* A Huffman table (annex C). An entry says what a code means (see huffman.c). `quick` has that of the code
 * that those next bits begin with, or 0 if it is longer than they are. */
typedef struct {
    uint32_t quick[1 << QUICK_BITS];
    uint32_t ends[17];    /* by length: the code after the last */
    uint32_t offsets[17]; /* by length: what to add to a code to get its place in `entries` */
    uint32_t entries[256];
} jpeg_huffman_table;

/* The adaptive estimates of arithmetic coding (F.1.4.4), and the bounds that DAC sets. */
typedef struct {
    uint8_t dc[160], ac[256];
    uint8_t dc_bounds, ac_bound;
} jpeg_statistics;

/* A component as one scan sees it. */
typedef struct {
    jpeg_component *component;
    uint32_t dc_slot, ac_slot;
    int16_t *next_unit; /* the first of the next MCU */
    const jpeg_huffman_table *dc_table, *ac_table;
    uint32_t prediction; /* the DC of the block before, modulo 2^32 */
    uint32_t dc_context; /* for arithmetic coding */
} jpeg_part;

/* Bits that have been read and not used; the next is the highest. */
typedef struct {
    uint64_t value;
    uint32_t count;
} jpeg_bits;

typedef struct jpeg_scan {
    struct jpeg_scan *next;
    reader in;
    uint32_t marker; /* the one that the reader has run into, EOI standing for the scan's end; or 0 */
    uint32_t part_count;
    jpeg_part parts[MAX_COMPONENTS];
    uint32_t first, last, shift; /* Ss, Se and Al */
    bool refines;                /* Ah is not 0 */
    uint32_t predictor;          /* Ss in a lossless frame */
    uint32_t mcus_across;
    uint32_t restart_interval, mcus_since_restart, restarts;

    void (*begin_interval)(struct jpeg_scan *scan);
    void (*decode_unit)(struct jpeg_scan *scan, jpeg_part *part, int16_t *unit);
    jpeg_bits bits;                  /* Huffman coding */
    uint32_t padding;                /* zero bits that were queued after the marker */
    uint32_t empty_blocks;           /* EOBRUN */
    uint32_t interval, code, unused; /* arithmetic coding: A, C and CT */
    jpeg_statistics *statistics;     /* one for each slot */
} jpeg_scan;

/* An APPn or COM segment. */
typedef struct jpeg_note {
    struct jpeg_note *next;
    uint32_t marker, size;
    uint64_t offset; /* of its contents */
} jpeg_note;

/* Memory that lasts as long as a frame. Up to `soiled`, earlier frames have used it. */
typedef struct {
    uint8_t *data;
    uint64_t size, used, soiled;
    bool reused;
} jpeg_pool;

typedef struct jpeg_tables jpeg_tables;

struct jpeg_file {
    jpeg_tables *tables;
    jpeg_pool pool;
    reader in;
    uint32_t width, height, depth, component_count;
    uint32_t across, down; /* the largest sampling factors */
    uint32_t mcus_across, bands;
    bool progressive, lossless, arithmetic;
    bool is_ycc;   /* its first three components are Y, Cb and Cr */
    bool converts; /* and the rows have red, green and blue instead */
    jpeg_component components[MAX_COMPONENTS];
    jpeg_scan *scans;
    jpeg_note *notes;
    bool inverts; /* its inks are as Adobe stores them, 255 being none */
    bool smooths;
    uint32_t bands_decoded, bands_made, rows_made; /* into units, into samples, into pixels */
};

INLINE uint32_t jpeg_unit_side(const jpeg_file *jpeg) {
    return jpeg->lossless ? 1 : 8;
}

INLINE int16_t *jpeg_unit_row(const jpeg_component *c, uint32_t row) {
    return c->units.first + row % c->units.rows * c->units.row_size;
}

INLINE uint16_t *jpeg_sample_row(const jpeg_component *c, uint32_t row) {
    return c->samples + row % c->sample_rows * c->pitch;
}

/* frames.c */

/* Forgets the last frame, and turns to a stretch of the input. */
void jpeg_begin(jpeg_file *jpeg, uint64_t start, uint64_t limit);

/* Zeroed memory, and a reader, that last until then. */
void *jpeg_allocate(jpeg_file *jpeg, uint64_t size);
void jpeg_open_reader(jpeg_file *jpeg, reader *in, uint64_t start, uint64_t limit);

/* markers.c */

typedef enum { JPEG_WHOLE_FILE, JPEG_INNER_FRAME, JPEG_TABLES_ALONE } jpeg_stretch;

jpeg_tables *jpeg_new_tables(void);

/* Reads all the segments, from SOI to EOI, and finds where each scan's data lies. */
void jpeg_read_markers(jpeg_file *jpeg, jpeg_stretch stretch);

/* properties.c: sends what the notes hold. */
void jpeg_send_properties(jpeg_file *jpeg);

/* scan.c */

/* Whether one of eight bytes is 0xFF: only such a byte loses its top bit when 1 is added to each. */
INLINE bool jpeg_has_ff(uint64_t bytes) {
    const uint64_t ones = UINT64_MAX / 0xFF;
    return bytes & ~(bytes + ones) & 0x80 * ones;
}

/* The next byte of coded data, or -1 at a marker. */
int jpeg_data_byte(jpeg_scan *scan);
_Noreturn void jpeg_bad_data(const jpeg_scan *scan, const char *cause);

/* Adds what the scan says about a band to its units. Bands come in order. */
void jpeg_decode_band(const jpeg_file *jpeg, jpeg_scan *scan, uint32_t band);

/* huffman.c. A definition is as in DHT: 16 counts and the symbols. NULL if it is impossible.
 * The blocks of a sequential frame go straight to the inverse DCT, so its units are its samples. */
const jpeg_huffman_table *jpeg_make_huffman_table(jpeg_file *jpeg, const uint8_t *definition, bool for_dc);
void jpeg_use_huffman(jpeg_scan *scan);

/* arithmetic.c */
void jpeg_use_arithmetic(jpeg_scan *scan);

/* lossless.c */
void jpeg_prepare_lossless(jpeg_file *jpeg, jpeg_scan *scan);
void jpeg_undo_prediction(const jpeg_scan *scan, uint32_t mcu_row);

/* tables.c: the contents of a DHT segment, for files that have none. */
extern const span jpeg_usual_huffman_tables;

/* idct.c */

/* The coefficients for the next inverse DCT, modulo 2^32. A fixed address needs no checks on the UVC. */
extern uint32_t jpeg_block[64];

INLINE void jpeg_set_coefficient(const jpeg_component *c, uint32_t k, uint32_t value) {
    uint32_t both = little32((const uint8_t *)&c->coefficients[k]);
    jpeg_block[both % 0x10000] = value * (both >> 16);
}

/* Makes 8 rows of 8 of the component's samples, and leaves jpeg_block zero. The scan is for a doubt. */
void jpeg_idct(const jpeg_scan *scan, const jpeg_component *c, bool dc_alone, uint16_t *samples);

/* smooth.c: estimates coefficients that a progressive file never sends. It looks two bands ahead. */
bool jpeg_needs_smoothing(const jpeg_file *jpeg);
void jpeg_smooth(const jpeg_file *jpeg, const jpeg_component *component, uint32_t row, uint32_t column,
                 int16_t *block);

/* colour.c: makes a row of the view. It looks one row of samples ahead. */
void jpeg_make_row(const jpeg_file *jpeg, uint32_t y, uint8_t *row);

#endif
