/* Finds a tile's data and expands it row by row. PackBits (section 9) is here; the other codings have files
 * of their own. Deflate and JPEG are as in Adobe's Technical Notes of 2002. */
#include "tiff.h"

enum { READ_SIZE = 1 << 15, MOST_SURPLUS = 1 << 20 };

static const char ends_too_soon[] = "a strip or tile ends too soon";

void tiff_bad_data(const tiff_stream *stream, const char *cause) {
    damaged(stream->bits.count < stream->padding ? ends_too_soon : cause, reader_offset(&stream->in));
}

/* Swaps the halves of each byte, then the quarters of each half, then the bits of each quarter. */
static void reverse_bits(uint8_t *bytes, const uint8_t *end) {
    for (; bytes < end; bytes += 8) {
        uint64_t word;
        copy_bytes(&word, bytes, 8);
        word = (word >> 4 & 0x0F0F0F0F0F0F0F0F) + (word & 0x0F0F0F0F0F0F0F0F) * 16;
        word = (word >> 2 & 0x3333333333333333) + (word & 0x3333333333333333) * 4;
        word = (word >> 1 & 0x5555555555555555) + (word & 0x5555555555555555) * 2;
        copy_bytes(bytes, &word, 8);
    }
}

bool tiff_fill(tiff_stream *stream) {
    if (stream->in.next < stream->in.end) return true;
    if (!reader_fill(&stream->in)) return false;
    if (stream->page->is_reversed) reverse_bits(stream->in.buffer, stream->in.end);
    return true;
}

uint32_t tiff_pair_across_fills(tiff_stream *stream) {
    uint32_t pair = 0;
    for (uint32_t i = 0; i < 2; i++) {
        pair <<= 8;
        if (tiff_fill(stream))
            pair += *stream->in.next++;
        else
            stream->padding += 8;
    }
    return pair;
}

INLINE uint32_t next_byte(tiff_stream *stream) {
    if (stream->in.next == stream->in.end && !tiff_fill(stream)) tiff_bad_data(stream, ends_too_soon);
    return *stream->in.next++;
}

static uint8_t *copy_stored(tiff_stream *stream, uint8_t *out, uint32_t count) {
    while (count) {
        if (!tiff_fill(stream)) tiff_bad_data(stream, ends_too_soon);
        span piece = read_some(&stream->in, count);
        copy_bytes(out, piece.data, piece.size);
        out += piece.size;
        count -= piece.size;
    }
    return out;
}

/* Runs should not cross the end of a row, but some writers let them. Whole words are moved, since most runs
 * are short. */
static uint8_t *expand_packbits(tiff_stream *stream, uint8_t *out, const uint8_t *goal) {
    while (out < goal) {
        uint32_t code = next_byte(stream), count = code < 128 ? code + 1 : 257 - code;
        const uint8_t *next = stream->in.next;
        if (code > 128) {
            uint64_t word = next_byte(stream) * UINT64_C(0x0101010101010101);
            for (uint32_t i = 0; i < count; i += 8) copy_bytes(out + i, &word, 8);
            out += count;
        } else if (code < 128 && count <= (uint32_t)(stream->in.end - next)) {
            for (uint32_t i = 0; i < count; i += 8) copy_bytes(out + i, next + i, 8);
            stream->in.next = next + count;
            out += count;
        } else if (code < 128) {
            out = copy_stored(stream, out, count);
        }
    }
    return out;
}

static span give_to_inflater(void *context) {
    tiff_stream *stream = context;
    return tiff_fill(stream) ? read_some(&stream->in, READ_SIZE) : (span){0};
}

static void begin_deflate(tiff_stream *stream) {
    if (!stream->inflater) stream->inflater = inflater_new();
    inflate_begin(stream->inflater, INFLATE_ZLIB, give_to_inflater, stream);
}

static void expand_deflate(tiff_stream *stream, uint8_t *row, uint32_t size) {
    if (inflate_bytes(stream->inflater, row, size) == size) return;
    const char *fault = inflate_fault(stream->inflater);
    tiff_bad_data(stream, fault ? fault : ends_too_soon);
}

/* A frame need only cover the part of its tile that lies in the picture. */
static void begin_jpeg(tiff_stream *stream, uint32_t column, uint32_t rows) {
    const tiff_page *page = stream->page;
    const tiff_entry *tables = tiff_find(&page->directory, JPEG_TABLES);
    uint64_t start = stream->in.end_offset;
    bool converts = tiff_is_colour_jpeg(page);
    if (!stream->jpeg) stream->jpeg = jpeg_new();
    if (tables && tables->is_sound && !tables->held && stream->tables_read != tables->place) {
        jpeg_read_tables(stream->jpeg, tables->place, tables->place + tables->size);
        stream->tables_read = tables->place;
    }
    jpeg_frame frame =
        jpeg_open_frame(stream->jpeg, start, stream->in.limit, converts ? JPEG_YCC_TO_RGB : JPEG_AS_STORED);
    uint32_t needed = smaller(page->tile_width, page->width - column * page->tile_width);
    if (frame.width < needed || frame.width > page->tile_width || frame.height < rows ||
        frame.components != tiff_stride(page) || frame.depth != page->depth)
        damaged("a JPEG frame has another size, depth or number of samples than its strip or tile", start);
    if (!converts && frame.across * frame.down > 1 && frame.components > 1)
        damaged("a JPEG frame is subsampled, but its colours are not YCbCr", start);
}

static uint64_t table_value(const tiff_page *page, const tiff_entry *entry, span values, uint32_t index) {
    uint32_t size = tiff_type_size(entry->type);
    return tiff_get(page->directory.file, values.data + (size_t)index * size, size);
}

/* The size of data that is not compressed follows from the picture's, and is often recorded wrongly. */
static void find_data(tiff_stream *stream, uint32_t index, uint64_t needed) {
    const tiff_page *page = stream->page;
    uint64_t file_size = page->directory.file->size;
    uint64_t start = table_value(page, page->offsets, page->offset_values, index);
    uint64_t size = page->sizes ? table_value(page, page->sizes, page->size_values, index) : 0;
    if (!start && !size)
        unsupported("strips or tiles that are left out (a sparse file)", page->offsets->offset);
    if (start < 8) damaged("a strip or tile lies in the header", page->offsets->offset);
    if (start >= file_size) damaged("a strip or tile lies past the end of the file", file_size);
    if (page->compression == CODING_NONE) {
        if (page->sizes && size < needed) warn("a strip or tile is longer than its recorded size", start);
        size = needed;
    }
    if (size > file_size - start) doubt("a strip or tile runs past the end of the file", start);
    if (!size || size > file_size - start) size = file_size - start;
    uint8_t *buffer = stream->in.buffer ? stream->in.buffer : allocate(READ_SIZE + 8);
    stream->in = (reader){buffer, buffer, start, start + size, buffer, READ_SIZE};
}

void tiff_open_tile(tiff_stream *stream, const tiff_page *page, uint32_t index, uint32_t rows) {
    stream->page = page;
    tiff_measure_rows(stream, index / (page->tiles_across * page->tiles_down));
    stream->bits = (tiff_bits){0};
    stream->padding = stream->rows = stream->start = stream->end = 0;
    tiff_room(&stream->expanded, (uint64_t)stream->row_size + LZW_SURPLUS);
    find_data(stream, index, (uint64_t)divide_up(rows, stream->row_height) * stream->row_size);
    if (page->compression == CODING_LZW) tiff_begin_lzw(stream);
    if (page->compression == CODING_DEFLATE) begin_deflate(stream);
    if (page->compression == CODING_JPEG) begin_jpeg(stream, index % page->tiles_across, rows);
    if (tiff_is_fax(page)) tiff_begin_fax(stream);
}

/* For the codings whose last code may give more than the row needs. */
static uint8_t *next_row_with_surplus(tiff_stream *stream, uint32_t size) {
    uint8_t *bytes = stream->expanded.data;
    uint32_t held = stream->end - stream->start;
    if (held < size) {
        __builtin_memmove(bytes, bytes + stream->start, held);
        uint8_t *end = stream->page->compression == CODING_LZW
                           ? tiff_expand_lzw(stream, bytes + held, bytes + size)
                           : expand_packbits(stream, bytes + held, bytes + size);
        stream->start = 0;
        stream->end = (uint32_t)(end - bytes);
    }
    stream->start += size;
    return bytes + stream->start - size;
}

uint8_t *tiff_next_row(tiff_stream *stream) {
    uint32_t size = stream->row_size;
    uint8_t *row = stream->expanded.data;
    switch (stream->page->compression) {
    case CODING_NONE: copy_stored(stream, row, size); break;
    case CODING_LZW:
    case CODING_PACKBITS: row = next_row_with_surplus(stream, size); break;
    case CODING_DEFLATE: expand_deflate(stream, row, size); break;
    case CODING_JPEG: jpeg_next_row(stream->jpeg, row); break;
    default: tiff_expand_fax(stream, row);
    }
    if (stream->bits.count < stream->padding) tiff_bad_data(stream, ends_too_soon);
    return row;
}

/* Deflate's checksum comes after the rows that lie below the picture, and after any surplus. */
void tiff_close_tile(tiff_stream *stream) {
    if (stream->page->compression != CODING_DEFLATE) return;
    uint64_t below = (uint64_t)(stream->page->tile_height - stream->rows) * stream->row_size, taken = 0;
    for (uint32_t count = 1; count && taken <= below + MOST_SURPLUS; taken += count)
        count = inflate_some(stream->inflater, READ_SIZE).size;
    const char *fault = taken <= below + MOST_SURPLUS ? inflate_fault(stream->inflater) : NULL;
    if (fault) tiff_bad_data(stream, fault);
    if (taken > below) warn("a strip or tile holds more than the picture needs", reader_offset(&stream->in));
}
