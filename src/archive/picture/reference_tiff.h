/* What the parts of the reader with libtiff share. */
#ifndef VT_ARCHIVE_PICTURE_REFERENCE_TIFF_H
#define VT_ARCHIVE_PICTURE_REFERENCE_TIFF_H

#include "archive/picture/reference.h"
#include "base/shared_library.h"

#include <tiffio.h>

/* clang-format off */
#define VT_TIFF_FUNCTIONS(X)                                                                             \
    X(TIFFGetVersion) X(TIFFOpenOptionsAlloc) X(TIFFOpenOptionsFree)                                     \
    X(TIFFOpenOptionsSetMaxSingleMemAlloc) X(TIFFOpenOptionsSetErrorHandlerExtR)                         \
    X(TIFFOpenOptionsSetWarningHandlerExtR) X(TIFFClientOpenExt) X(TIFFClose) X(TIFFReadDirectory)       \
    X(TIFFSetSubDirectory) X(TIFFCurrentDirOffset) X(TIFFGetField) X(TIFFGetFieldDefaulted)              \
    X(TIFFSetField) X(TIFFIsTiled) X(TIFFComputeTile) X(TIFFComputeStrip) X(TIFFVTileSize64)             \
    X(TIFFVStripSize64) X(TIFFReadEncodedTile) X(TIFFReadEncodedStrip) X(TIFFReadScanline)               \
    X(TIFFGetStrileOffset)
/* clang-format on */

typedef struct {
    VT_TIFF_FUNCTIONS(VT_AS_POINTER)
} vt_tiff_functions;

enum { VT_TIFF_MAX_PICKS = 5 };

/* What the handles on one file share. */
typedef struct {
    const vt_tiff_functions *call;
    int input;
    uint64_t size;
    void *mapping;
    char complaint[200]; /* the first error since it was last emptied */
    bool has_warned, has_ignored_tag, has_ignored_palette, has_guessed_sizes;
} vt_tiff_file;

typedef struct {
    vt_tiff_file *file;
    TIFF *tiff;
    uint64_t position;
} vt_tiff_handle;

/* Which samples of the current directory make the picture. */
typedef struct {
    uint32_t width, height;
    uint16_t depth, samples;
    uint16_t picks[VT_TIFF_MAX_PICKS], count;
    uint16_t block_width,
        block_height; /* pixels that share their chroma, which lies among their lumas; or 1 */
    uint16_t chroma_width, chroma_height; /* the same where it has planes of its own */
    bool is_planar, converts_jpeg;
} vt_tiff_layout;

typedef struct {
    vt_tiff_layout layout;
    vt_tiff_handle *page;
    vt_tiff_handle scanners[VT_TIFF_MAX_PICKS]; /* one for each plane, if its strips are too large to hold */
    bool is_tiled;
    uint32_t tile_width, tile_height, across, planes; /* a strip counts as a tile */
    uint32_t y, held_top, held_rows, most_rows;
    size_t line_size;       /* of a row of blocks or pixels in a tile */
    uint8_t *held, *tile;   /* lines, by plane, column and row; room for a tile that is held in part */
    uint8_t *samples, *row; /* of one line and of the picture, as in the view */
    uint64_t scanned;       /* bytes since the mapping was last dropped */
} vt_tiff_rows;

/* reference_tiff_file.c */
vt_status vt_tiff_load(const vt_tiff_functions **call, vt_error *error);

/* Opens the directory at that offset, or for 0 the first. `handle` must stay where it is. */
vt_status vt_tiff_open(vt_tiff_handle *handle, vt_tiff_file *file, uint64_t directory, bool is_mapped,
                       vt_error *error);
void vt_tiff_close(vt_tiff_handle *handle);

/* Gives back the memory of the pages that have been read through the mapping; or the mapping itself. */
void vt_tiff_drop_pages(vt_tiff_file *file);
void vt_tiff_unmap(vt_tiff_file *file);

/* After pixels could not be read: VT_FAILED if they are damaged, VT_REFUSED if they are beyond libtiff. */
vt_status vt_tiff_failure(const vt_tiff_file *file, vt_error *error);

/* reference_tiff_rows.c. {0} may be freed. `next` leaves the picked samples in rows->row. */
vt_status vt_tiff_rows_start(vt_tiff_rows *rows, vt_tiff_handle *page, const vt_tiff_layout *layout,
                             vt_error *error);
vt_status vt_tiff_rows_next(vt_tiff_rows *rows, vt_error *error);
void vt_tiff_rows_free(vt_tiff_rows *rows);

/* reference_tiff_colour.c */

/* How the samples of a directory become those of the view. */
typedef struct {
    vt_tiff_layout layout;
    uint16_t photometric, colours;
    bool converts_ycbcr;
    float luma[3], range[6];
    vt_buffer coloured; /* a row whose indices have given way to their colours */
} vt_tiff_colour;

/* Describes the page's own picture, and gives the reference its header and palette. */
vt_status vt_tiff_describe(vt_tiff_colour *colour, vt_reference *reference, const vt_tiff_handle *page,
                           vt_error *error);

/* Returns the row of the view, or NULL if memory runs out. */
const uint8_t *vt_tiff_convert(vt_tiff_colour *colour, const vt_picture *picture, uint8_t *row);

/* reference_tiff_properties.c */
void vt_tiff_add_palette(vt_reference *reference, const vt_tiff_handle *page, uint32_t depth);
void vt_tiff_add_properties(vt_reference *reference, const vt_tiff_handle *page);

static inline void vt_tiff_put_sample(uint8_t *row, size_t index, uint32_t depth, uint32_t value) {
    if (depth > 8) row[2 * index] = (uint8_t)(value >> 8);
    row[depth > 8 ? 2 * index + 1 : index] = (uint8_t)value;
}

#endif
