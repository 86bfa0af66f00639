/* Turns a row as it is stored into samples as the view has them: unpacks it, settles the order of its bytes,
 * undoes the predictor (section 14) and spreads shared chroma (section 21). */
#include "tiff.h"

static bool is_unpacked(const tiff_page *page) {
    return tiff_is_fax(page) || page->compression == CODING_JPEG;
}

void tiff_measure_rows(tiff_stream *stream, uint32_t plane) {
    const tiff_page *page = stream->page;
    uint32_t lumas = page->block_width * page->block_height,
             blocks = divide_up(page->tile_width, page->block_width);
    uint32_t bits = is_unpacked(page) ? divide_up(page->depth, 8) * 8 : page->depth;
    stream->is_subsampled = lumas > 1 && (!page->is_planar || plane > 0);
    stream->row_height = stream->is_subsampled ? page->block_height : 1;
    stream->row_samples = page->tile_width * tiff_stride(page);
    if (stream->is_subsampled) stream->row_samples = page->is_planar ? blocks : blocks * (lumas + 2);
    stream->row_size = (uint32_t)(((uint64_t)stream->row_samples * bits + 7) / 8);
}

/* For depths of 1, 2 and 4, where a table has the samples of each byte. */
static void unpack_by_bytes(const uint8_t *stored, uint32_t depth, uint32_t count, uint8_t *out) {
    static uint8_t table[256][8];
    static uint32_t table_depth;
    uint32_t step = 8 / depth;
    for (uint32_t byte = 0; byte < 256 && table_depth != depth; byte++)
        for (uint32_t i = 0; i < step; i++) table[byte][i] = (uint8_t)(byte << i * depth) >> (8 - depth);
    table_depth = depth;
    for (const uint8_t *end = out + count; out < end; out += step) copy_bytes(out, table[*stored++], 8);
}

INLINE void unpack_by_bits(const uint8_t *stored, uint32_t depth, uint32_t count, bool is_wide,
                           uint8_t *out) {
    uint32_t value = 0, held = 0, largest = (1u << depth) - 1;
    for (uint32_t i = 0; i < count; i++) {
        if (held < depth) {
            value = value << 16 | big16(stored);
            stored += 2;
            held += 16;
        }
        held -= depth;
        tiff_set_sample(out, i, is_wide, value >> held & largest);
    }
}

static uint8_t *unpack(const uint8_t *stored, uint32_t depth, uint32_t count) {
    static byte_list room;
    uint8_t *out = tiff_room(&room, (uint64_t)count * 2);
    if (8 % depth == 0)
        unpack_by_bytes(stored, depth, count, out);
    else if (depth < 8)
        unpack_by_bits(stored, depth, count, false, out);
    else
        unpack_by_bits(stored, depth, count, true, out);
    return out;
}

static void swap_bytes(uint8_t *row, uint32_t count) {
    uint32_t i = 0;
    for (; i + 4 <= count; i += 4) {
        uint64_t word;
        copy_bytes(&word, row + 2 * (size_t)i, 8);
        word = (word >> 8 & 0x00FF00FF00FF00FF) + (word & 0x00FF00FF00FF00FF) * 256;
        copy_bytes(row + 2 * (size_t)i, &word, 8);
    }
    for (; i < count; i++) tiff_set_sample(row, i, true, little16(row + 2 * (size_t)i));
}

INLINE void add_differences(uint8_t *row, uint32_t count, uint32_t stride, uint32_t largest, bool is_wide) {
    for (uint32_t first = 0; first < stride; first++) {
        uint32_t sum = 0;
        for (uint32_t i = first; i < count; i += stride) {
            sum += tiff_sample(row, i, is_wide);
            tiff_set_sample(row, i, is_wide, sum & largest);
        }
    }
}

static uint8_t *next_unpacked(tiff_stream *stream) {
    const tiff_page *page = stream->page;
    uint8_t *row = tiff_next_row(stream);
    if (is_unpacked(page)) return row;
    uint32_t count = stream->row_samples, stride = tiff_stride(page), largest = (1u << page->depth) - 1;
    if (page->depth % 8) row = unpack(row, page->depth, count);
    if (page->depth == 16 && !page->directory.file->big_endian) swap_bytes(row, count);
    if (page->has_predictor && page->depth > 8) add_differences(row, count, stride, largest, true);
    if (page->has_predictor && page->depth <= 8) add_differences(row, count, stride, largest, false);
    return row;
}

/* A block holds its lumas row by row, then Cb and Cr, which each of its pixels gets. */
INLINE void spread_chroma(const tiff_page *page, const uint8_t *blocks, uint32_t y, bool is_wide,
                          uint8_t *out) {
    uint32_t across = page->block_width, lumas = across * page->block_height, end = 3 * page->tile_width;
    for (uint32_t block = 0, at = 0; at < end; block += lumas + 2) {
        uint32_t cb = tiff_sample(blocks, block + lumas, is_wide);
        uint32_t cr = tiff_sample(blocks, block + lumas + 1, is_wide);
        for (uint32_t x = 0; x < across; x++, at += 3) {
            tiff_set_sample(out, at, is_wide, tiff_sample(blocks, block + y * across + x, is_wide));
            tiff_set_sample(out, at + 1, is_wide, cb);
            tiff_set_sample(out, at + 2, is_wide, cr);
        }
    }
}

static void widen_chroma(const tiff_page *page, const uint8_t *chroma, uint8_t *out) {
    bool is_wide = page->depth > 8;
    for (uint32_t x = 0, at = 0; x < page->tile_width; at++)
        for (uint32_t end = x + page->block_width; x < end; x++)
            tiff_set_sample(out, x, is_wide, tiff_sample(chroma, at, is_wide));
}

static uint8_t *next_subsampled(tiff_stream *stream) {
    static byte_list room;
    const tiff_page *page = stream->page;
    uint32_t y = stream->rows % stream->row_height;
    uint8_t *out = tiff_room(&room, (page->tile_width + UINT64_C(3)) * 6);
    if (y == 0) stream->shared = next_unpacked(stream);
    if (page->is_planar)
        widen_chroma(page, stream->shared, out);
    else if (page->depth > 8)
        spread_chroma(page, stream->shared, y, true, out);
    else
        spread_chroma(page, stream->shared, y, false, out);
    return out;
}

uint8_t *tiff_next_samples(tiff_stream *stream) {
    uint8_t *row = stream->is_subsampled ? next_subsampled(stream) : next_unpacked(stream);
    stream->rows++;
    return row;
}
