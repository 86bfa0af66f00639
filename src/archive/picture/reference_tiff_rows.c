/* Gets a picture's rows from libtiff in bounded memory.
 *
 * Small strips are read whole, and large ones line by line from a mapping of the file. libtiff reads a tile
 * only from its top, so if a row of tiles is too large to hold, each is read again for each slice. */
#include "archive/picture/reference_tiff.h"

#include "base/numbers.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_STRIP = 4 << 20, LARGEST_TILE = 96 << 20, MOST_HELD = 48 << 20, MOST_SCANNED = 16 << 20 };

void vt_tiff_rows_free(vt_tiff_rows *rows) {
    for (size_t i = 0; i < VT_COUNT(rows->scanners); i++) vt_tiff_close(&rows->scanners[i]);
    if (rows->page) vt_tiff_drop_pages(rows->page->file);
    free(rows->held);
    free(rows->tile);
    free(rows->samples);
    free(rows->row);
    *rows = (vt_tiff_rows){0};
}

static size_t lines_for(const vt_tiff_rows *rows, uint32_t count) {
    return ((size_t)count + rows->layout.block_height - 1) / rows->layout.block_height;
}

static bool has_small_planes(const vt_tiff_layout *layout) {
    return layout->chroma_width > 1 || layout->chroma_height > 1;
}

/* Bytes in a line of such a plane. */
static size_t small_line_size(const vt_tiff_rows *rows) {
    return ((size_t)(rows->tile_width - 1) / rows->layout.chroma_width + 1) * (rows->layout.depth / 8);
}

static void ask_for_rgb(const vt_tiff_rows *rows, const vt_tiff_handle *handle) {
    if (rows->layout.converts_jpeg)
        handle->file->call->TIFFSetField(handle->tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
}

static void measure_tiles(vt_tiff_rows *rows) {
    const vt_tiff_functions *call = rows->page->file->call;
    const vt_tiff_layout *layout = &rows->layout;
    TIFF *tiff = rows->page->tiff;
    rows->is_tiled = call->TIFFIsTiled(tiff);
    rows->tile_width = layout->width;
    if (rows->is_tiled) call->TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &rows->tile_width);
    call->TIFFGetFieldDefaulted(tiff, rows->is_tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP,
                                &rows->tile_height);
    if (!rows->is_tiled) rows->tile_height = (uint32_t)vt_least(rows->tile_height, layout->height);
    uint64_t line_size = (rows->is_tiled ? call->TIFFVTileSize64 : call->TIFFVStripSize64)(tiff, 1);
    rows->line_size = line_size > LARGEST_TILE ? 0 : (size_t)line_size;
    rows->across = rows->tile_width ? (layout->width - 1) / rows->tile_width + 1 : 0;
    rows->planes = layout->is_planar ? layout->count : 1;
}

static vt_status open_scanners(vt_tiff_rows *rows, vt_error *error) {
    vt_tiff_file *file = rows->page->file;
    uint64_t directory = file->call->TIFFCurrentDirOffset(rows->page->tiff);
    for (uint32_t plane = 0; plane < rows->planes; plane++) {
        vt_status status = vt_tiff_open(&rows->scanners[plane], file, directory, true, error);
        if (status != VT_OK) return status;
        ask_for_rgb(rows, &rows->scanners[plane]);
    }
    return VT_OK;
}

static vt_status make_room(vt_tiff_rows *rows, bool scans, vt_error *error) {
    const vt_tiff_layout *layout = &rows->layout;
    uint64_t tile_size = (uint64_t)lines_for(rows, rows->tile_height) * rows->line_size;
    uint64_t one_of_each = (uint64_t)rows->line_size * rows->across * rows->planes;
    uint64_t lines = scans ? 1 : vt_least(lines_for(rows, rows->tile_height), MOST_HELD / one_of_each);
    if (!lines || (!scans && tile_size > LARGEST_TILE))
        return VT_FAIL(error, VT_LIMIT, "it would have to hold a tile or strip of more than %d MiB",
                       LARGEST_TILE >> 20);
    rows->most_rows = (uint32_t)lines * layout->block_height;
    rows->held = calloc((size_t)lines, (size_t)one_of_each);
    bool slices = !scans && rows->most_rows < rows->tile_height;
    if (slices && has_small_planes(layout))
        return VT_FAIL(error, VT_LIMIT, "its subsampled planes are too large to hold");
    if (slices) rows->tile = calloc(1, (size_t)tile_size);
    rows->samples = calloc(rows->line_size + 1, layout->depth % 8 ? 8 : 1);
    rows->row = calloc(layout->width, (size_t)2 * layout->count);
    return rows->held && rows->samples && rows->row && (rows->tile || !slices) ? VT_OK
                                                                               : VT_FAIL_MEMORY(error);
}

vt_status vt_tiff_rows_start(vt_tiff_rows *rows, vt_tiff_handle *page, const vt_tiff_layout *layout,
                             vt_error *error) {
    vt_tiff_rows_free(rows);
    *rows = (vt_tiff_rows){.layout = *layout, .page = page};
    ask_for_rgb(rows, page);
    measure_tiles(rows);
    if (!rows->line_size || !rows->across || !rows->tile_height)
        return VT_FAIL(error, VT_REFUSED, "its rows or tiles are empty, or too large");
    bool scans = !rows->is_tiled && layout->block_height == 1 && !has_small_planes(layout) &&
                 (uint64_t)rows->line_size * rows->tile_height > LARGEST_STRIP;
    vt_status status = make_room(rows, scans, error);
    return status == VT_OK && scans ? open_scanners(rows, error) : status;
}

static uint8_t *held_lines(const vt_tiff_rows *rows, uint32_t plane, uint32_t column) {
    return rows->held +
           ((size_t)plane * rows->across + column) * lines_for(rows, rows->most_rows) * rows->line_size;
}

static bool scan_line(vt_tiff_rows *rows, uint32_t plane, uint16_t sample) {
    vt_tiff_file *file = rows->page->file;
    rows->scanned += rows->line_size;
    if (rows->scanned > MOST_SCANNED) {
        vt_tiff_drop_pages(file);
        rows->scanned = 0;
    }
    return file->call->TIFFReadScanline(rows->scanners[plane].tiff, held_lines(rows, plane, 0), rows->y,
                                        sample) > 0;
}

static bool read_tile(vt_tiff_rows *rows, uint32_t plane, uint16_t sample, uint32_t column) {
    const vt_tiff_functions *call = rows->page->file->call;
    TIFF *tiff = rows->page->tiff;
    size_t skipped = lines_for(rows, rows->y % rows->tile_height) * rows->line_size;
    size_t size = lines_for(rows, rows->is_tiled && !rows->tile ? rows->tile_height : rows->held_rows) *
                  rows->line_size;
    if (sample && has_small_planes(&rows->layout))
        size = ((size_t)(rows->held_rows - 1) / rows->layout.chroma_height + 1) * small_line_size(rows);
    uint8_t *lines = held_lines(rows, plane, column), *into = rows->tile ? rows->tile : lines;
    uint32_t index = rows->is_tiled
                         ? call->TIFFComputeTile(tiff, column * rows->tile_width, rows->y, 0, sample)
                         : call->TIFFComputeStrip(tiff, rows->y, sample);
    /* For an offset that is missing, libtiff takes 0, and gives the header as pixels. */
    rows->page->file->has_warned |= !call->TIFFGetStrileOffset(tiff, index);
    tmsize_t wanted = (tmsize_t)(skipped + size);
    tmsize_t got =
        (rows->is_tiled ? call->TIFFReadEncodedTile : call->TIFFReadEncodedStrip)(tiff, index, into, wanted);
    if (rows->tile) memcpy(lines, rows->tile + skipped, size);
    return got == wanted;
}

static bool hold_more(vt_tiff_rows *rows) {
    uint64_t left = vt_least(rows->tile_height - rows->y % rows->tile_height, rows->layout.height - rows->y);
    rows->held_top = rows->y;
    rows->held_rows = (uint32_t)vt_least(left, rows->most_rows);
    for (uint32_t plane = 0; plane < rows->planes; plane++) {
        uint16_t sample = rows->layout.is_planar ? rows->layout.picks[plane] : 0;
        for (uint32_t column = 0; column < rows->across; column++)
            if (!(rows->scanners->tiff ? scan_line(rows, plane, sample)
                                       : read_tile(rows, plane, sample, column)))
                return false;
    }
    return true;
}

/* The product has a copy of the byte every 9 bits, so each of its bytes ends up with another bit on top. */
static void spread_bits(const uint8_t *line, size_t size, uint8_t *out) {
    for (size_t i = 0; i < size; i++) {
        uint64_t bits = htole64(line[i] * UINT64_C(0x8040201008040201) >> 7 & UINT64_C(0x0101010101010101));
        memcpy(out + 8 * i, &bits, 8);
    }
}

static void split_bits(const uint8_t *line, size_t size, uint32_t depth, uint8_t *out) {
    for (size_t i = 0; i < size * 8 / depth; i++) {
        size_t first = i * depth / 8, last = (i * depth + depth - 1) / 8;
        uint32_t window = 0;
        for (size_t at = first; at <= last; at++) window = window << 8 | line[at];
        vt_tiff_put_sample(out, i, depth, window >> (8 * (last + 1) - (i + 1) * depth) & ((1u << depth) - 1));
    }
}

static void order_bytes(const uint8_t *restrict line, size_t size, uint8_t *restrict out) {
    for (size_t at = 0; at < size; at += 2) {
        uint16_t sample;
        memcpy(&sample, line + at, 2);
        sample = htobe16(sample);
        memcpy(out + at, &sample, 2);
    }
}

/* libtiff gives 16 bits in the host's order, and leaves other depths packed. */
static const uint8_t *unpack(const vt_tiff_rows *rows, const uint8_t *line, size_t size) {
    switch (rows->layout.depth) {
    case 8: return line;
    case 1: spread_bits(line, size, rows->samples); break;
    case 16: order_bytes(line, size, rows->samples); break;
    default: split_bits(line, size, rows->layout.depth, rows->samples);
    }
    return rows->samples;
}

static void place_blocks(const vt_tiff_rows *rows, const uint8_t *samples, size_t width, uint8_t *out) {
    const vt_tiff_layout *layout = &rows->layout;
    size_t size = layout->depth > 8 ? 2 : 1, across = layout->block_width,
           lumas = across * layout->block_height;
    size_t above = (size_t)(rows->y - rows->held_top) % layout->block_height * across;
    for (size_t x = 0; x < width; x++, out += 3 * size) {
        const uint8_t *block = samples + x / across * (lumas + 2) * size;
        memcpy(out, block + (above + x % across) * size, size);
        memcpy(out + size, block + lumas * size, 2 * size);
    }
}

static void place(const vt_tiff_rows *rows, uint32_t plane, uint32_t column, const uint8_t *samples) {
    const vt_tiff_layout *layout = &rows->layout;
    size_t left = (size_t)column * rows->tile_width, width = vt_least(rows->tile_width, layout->width - left);
    size_t size = layout->depth > 8 ? 2 : 1, step = layout->count * size;
    size_t stride = (layout->is_planar ? 1 : layout->samples) * size;
    uint8_t *out = rows->row + left * step;
    if (layout->block_width * layout->block_height > 1) {
        place_blocks(rows, samples, width, out);
    } else if (plane && has_small_planes(layout)) {
        for (size_t x = 0; x < width; x++)
            memcpy(out + x * step + plane * size, samples + x / layout->chroma_width * size, size);
    } else if (stride == step) {
        memcpy(out, samples, width * step);
    } else {
        for (size_t byte = plane * size; byte < (layout->is_planar ? (plane + 1) * size : step); byte++) {
            const uint8_t *from = samples + (layout->is_planar ? 0 : layout->picks[byte / size] * size);
            from += byte % size;
            for (size_t x = 0; x < width; x++) out[x * step + byte] = from[x * stride];
        }
    }
}

vt_status vt_tiff_rows_next(vt_tiff_rows *rows, vt_error *error) {
    vt_tiff_file *file = rows->page->file;
    *file->complaint = 0;
    if (rows->y == rows->held_top + rows->held_rows && !hold_more(rows)) return vt_tiff_failure(file, error);
    for (uint32_t plane = 0; plane < rows->planes; plane++) {
        bool is_small = plane && has_small_planes(&rows->layout);
        size_t size = is_small ? small_line_size(rows) : rows->line_size;
        size_t line =
            (rows->y - rows->held_top) / (is_small ? rows->layout.chroma_height : rows->layout.block_height);
        for (uint32_t column = 0; column < rows->across; column++)
            place(rows, plane, column, unpack(rows, held_lines(rows, plane, column) + line * size, size));
    }
    rows->y++;
    return VT_OK;
}
