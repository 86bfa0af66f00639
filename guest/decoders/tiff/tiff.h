/* What the parts of the TIFF decoder share. Section numbers are those of TIFF 6.0.
 *
 * A file is a set of directories, and each describes a page. A page is cut into tiles; a strip is taken to be
 * a tile as wide as the page. A stream expands one tile, row by row, so no tile need fit in memory. */
#ifndef TIFF_DECODER_H
#define TIFF_DECODER_H

#include "../inflate.h"
#include "../jpeg/frames.h"
#include "../picture.h"
#include "numbers.h"

enum { MAX_SAMPLES = 32 }; /* in a pixel */

typedef struct {
    uint64_t size;
    bool big_endian;
    uint32_t word; /* bytes in an offset: 4, or 8 in BigTIFF */
} tiff_file;

typedef struct {
    uint32_t tag, type;
    uint64_t count, size; /* of its values; in bytes */
    uint64_t offset;      /* of the entry */
    uint64_t place;       /* of its values */
    const uint8_t *held;  /* the values, if they lie in the entry */
    bool is_sound;        /* its type is known, and its values lie in the file */
    bool is_used;         /* the view has it under a tag of its own, or has no need of it */
} tiff_entry;

typedef struct {
    const tiff_file *file;
    uint64_t offset, next;
    tiff_entry *entries;
    uint32_t count;
    byte_list stored, parsed;
} tiff_directory;

typedef struct {
    tiff_directory directory;
    uint32_t width, height, depth, photometric, compression;
    uint32_t samples, colours;    /* in a pixel; the colours come first */
    uint32_t alpha, alpha_sample; /* the view's Alpha, and which sample that is */
    bool is_planar, is_tiled, has_predictor;
    bool is_reversed; /* the lowest bit of a byte comes first */
    uint32_t fax_options;
    uint32_t block_width, block_height; /* pixels that share their chroma */
    uint32_t tile_width, tile_height, tiles_across, tiles_down;
    const tiff_entry *offsets, *sizes; /* of the tiles; sizes may be NULL */
    span offset_values, size_values;
} tiff_page;

/* Bits that have been read and not used: the lowest `count` of `value`. */
typedef struct {
    uint32_t value, count;
} tiff_bits;

typedef struct {
    const tiff_page *page;
    bool is_subsampled;
    uint32_t row_samples, row_size; /* in a row as it is stored; its bytes */
    uint32_t row_height;            /* how many rows of pixels share it */
    reader in;
    tiff_bits bits;
    uint32_t padding;    /* zero bits that were queued after the data's end */
    uint32_t rows;       /* of pixels, that it has given */
    byte_list expanded;  /* a row, and what the last code gave beyond it */
    uint32_t start, end; /* of the bytes in there that have not been given */
    uint8_t *shared;     /* the stored row that is in use, if several share it */
    struct tiff_lzw *lzw;
    struct tiff_fax *fax;
    inflater *inflater;
    jpeg_file *jpeg;
    uint64_t tables_read; /* where the JPEG tables lie that it has read */
} tiff_stream;

/* directory.c */

/* Makes a list hold `size` bytes of no certain value, and a few more that may be overwritten. */
uint8_t *tiff_room(byte_list *list, uint64_t size);

/* Returns the offset of the first directory. */
uint64_t tiff_read_header(tiff_file *file);
uint64_t tiff_get(const tiff_file *file, const uint8_t *bytes, uint32_t size);

/* Returns NULL, or why no directory can be there. */
const char *tiff_read_directory(tiff_directory *directory, const tiff_file *file, uint64_t offset);

/* The first entry with that tag, or NULL. `take` marks it as used. */
tiff_entry *tiff_find(const tiff_directory *directory, uint32_t tag);
tiff_entry *tiff_take(const tiff_directory *directory, uint32_t tag);

/* All of a sound entry's values, as they stand. */
void tiff_copy_values(const tiff_entry *entry, uint8_t *into);
span tiff_values(const tiff_entry *entry, byte_list *room);

uint32_t tiff_type_size(uint32_t type);
bool tiff_has_integers(const tiff_entry *entry);

/* The value at an index below the entry's count. An entry that does not hold integers is damage. */
uint64_t tiff_integer(const tiff_directory *directory, const tiff_entry *entry, uint32_t index);

/* The same by tag, with the value that holds if there is none. */
uint32_t tiff_number(const tiff_directory *directory, uint32_t tag, uint32_t index, uint32_t usual);

/* A fraction or integer as numerator and denominator. False if the entry, which may be NULL, has none. */
bool tiff_fraction(const tiff_directory *directory, const tiff_entry *entry, uint32_t index,
                   uint32_t fraction[2]);

/* page.c: works out the page from its directory, or gives up. */
void tiff_describe(tiff_page *page);

/* variants.c: each gives up if the decoder lacks what the file needs. */
void tiff_refuse_makers_header(const uint8_t after_header[8], uint64_t first_directory);
void tiff_refuse_stack(const tiff_directory *only_directory);
void tiff_refuse_camera_raw(const tiff_directory *directory);
void tiff_refuse_variants(const tiff_page *page);

/* properties.c */

/* The Palette of a page with a colour map. */
span tiff_palette(const tiff_page *page);
void tiff_send_properties(const tiff_page *page);

/* Says which sample of its page a picture shows. */
void tiff_send_sample_label(const tiff_page *page, uint32_t page_number, uint32_t sample);

/* Sends the Resolution and the Orientation. */
void tiff_send_geometry(const tiff_directory *directory);

/* exif_record.c: sends an Exif if the directory points to Exif or GPS data. */
void tiff_send_exif(const tiff_directory *directory);

/* rows.c: a page's picture; and one of its extra samples, as a grey picture. */
void tiff_send_page(const tiff_page *page);
void tiff_send_sample(const tiff_page *page, uint32_t page_number, uint32_t sample);

/* stream.c. A tile is opened for its first `rows` rows of pixels. Rows come as they are stored, but fax and
 * JPEG give them as the view has them. */
void tiff_open_tile(tiff_stream *stream, const tiff_page *page, uint32_t index, uint32_t rows);
uint8_t *tiff_next_row(tiff_stream *stream);
void tiff_close_tile(tiff_stream *stream);

/* Makes sure that a byte is buffered, in the usual order of bits. False at the tile's end. */
bool tiff_fill(tiff_stream *stream);
uint32_t tiff_pair_across_fills(tiff_stream *stream);
_Noreturn void tiff_bad_data(const tiff_stream *stream, const char *cause);

/* The next two bytes, the first the higher. */
INLINE uint32_t tiff_next_pair(tiff_stream *stream) {
    const uint8_t *next = stream->in.next;
    if (stream->in.end - next < 2) return tiff_pair_across_fills(stream);
    stream->in.next = next + 2;
    return big16(next);
}

/* The next `count` bits, at most 16, of data whose highest bit comes first. They stay in the queue. */
INLINE uint32_t tiff_peek(tiff_stream *stream, tiff_bits *bits, uint32_t count) {
    if (bits->count < count) {
        bits->value = bits->value << 16 | tiff_next_pair(stream);
        bits->count += 16;
    }
    return bits->value >> (bits->count - count) & ((1u << count) - 1);
}

INLINE bool tiff_is_fax(const tiff_page *page) {
    return page->compression >= CODING_RUNS && page->compression <= CODING_GROUP_4;
}

/* A fax is painted from its runs, so its colours are turned round at no cost. */
INLINE bool tiff_fax_inverts(const tiff_page *page) {
    return tiff_is_fax(page) && page->photometric == PHOTO_WHITE_IS_ZERO && page->samples == 1;
}

/* Samples that lie together in a tile. */
INLINE uint32_t tiff_stride(const tiff_page *page) {
    return page->is_planar ? 1 : page->samples;
}

/* JPEG's own conversion then gives RGB. */
INLINE bool tiff_is_colour_jpeg(const tiff_page *page) {
    return page->compression == CODING_JPEG && page->photometric == PHOTO_YCBCR && !page->is_planar;
}

/* lzw.c: expands up to `goal`, or less than LZW_SURPLUS bytes further, and returns where it stopped. */
enum { LZW_SURPLUS = 4096 };
void tiff_begin_lzw(tiff_stream *stream);
uint8_t *tiff_expand_lzw(tiff_stream *stream, uint8_t *out, const uint8_t *goal);

/* fax.c: makes a row with a byte for each pixel. */
void tiff_begin_fax(tiff_stream *stream);
void tiff_expand_fax(tiff_stream *stream, uint8_t *row);

/* fax_codes.c: the length of the run * 16 + the length of its code, or 0, by colour and the next bits. */
enum { FAX_LONGEST_CODE = 13 };
const uint16_t *tiff_fax_runs(void);

/* samples.c */

/* Sets the measures of a stored row, for a tile in that plane. */
void tiff_measure_rows(tiff_stream *stream, uint32_t plane);

/* The stream's next row of samples, laid out as in the view. It may be changed, and lasts until any stream
 * gives another. */
uint8_t *tiff_next_samples(tiff_stream *stream);

/* ycbcr.c. Red, green and blue are each a sum of Y, Cb, Cr and 1, weighted by a row of the matrix. */
typedef struct {
    int64_t weights[3][4];
} tiff_matrix;

/* False if the page's YCbCr is that of the view, and needs no conversion. */
bool tiff_make_matrix(const tiff_page *page, tiff_matrix *matrix);
void tiff_convert_ycbcr(const tiff_page *page, const tiff_matrix *matrix, uint8_t *row);

INLINE uint32_t tiff_sample(const uint8_t *row, uint32_t index, bool is_wide) {
    return is_wide ? big16(row + 2 * (size_t)index) : row[index];
}

INLINE void tiff_set_sample(uint8_t *row, uint32_t index, bool is_wide, uint32_t value) {
    if (is_wide) row[2 * (size_t)index] = (uint8_t)(value >> 8);
    row[is_wide ? 2 * index + 1 : index] = (uint8_t)value;
}

#endif
