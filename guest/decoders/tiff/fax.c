/* The fax codings of sections 10 and 11: ITU-T T.4 (Group 3) and T.6 (Group 4). The names a0, a1, b1 and b2
 * are theirs. A row is kept as the places where its colour changes, the first being from white to black. */
#include "tiff.h"

enum { TWO_DIMENSIONS = 1, UNCOMPRESSED_MODE = 2 }; /* in the options */
enum { END_OF_LINE = 1, END_OF_LINE_BITS = 12, END_MARKS = 4, NO_RUN = 1 << 30 };

struct tiff_fax {
    byte_list room;
    uint32_t *above, *changes; /* each ends with END_MARKS times the width */
};

/* The state while one row is decoded. */
typedef struct {
    tiff_stream *stream;
    tiff_bits bits;
    const uint16_t *runs;
    uint32_t *changes;
    uint32_t count; /* of changes, so it is odd within black */
    uint32_t a0, width;
} fax_row;

INLINE uint32_t peek(fax_row *row, uint32_t count) {
    return tiff_peek(row->stream, &row->bits, count);
}

INLINE uint32_t take(fax_row *row, uint32_t count) {
    uint32_t value = peek(row, count);
    row->bits.count -= count;
    return value;
}

/* A row may have runs of no pixels, and writers then count their two changes in the next row's coding. */
INLINE uint32_t most_changes(uint32_t width) {
    return 2 * width + 64;
}

void tiff_begin_fax(tiff_stream *stream) {
    if (!stream->fax) stream->fax = allocate(sizeof *stream->fax);
    struct tiff_fax *fax = stream->fax;
    uint32_t width = stream->page->tile_width, most = most_changes(width) + END_MARKS;
    fax->above = (uint32_t *)tiff_room(&fax->room, 2 * sizeof(uint32_t) * most);
    fax->changes = fax->above + most;
    for (uint32_t i = 0; i < END_MARKS; i++) fax->above[i] = width;
}

/* Moves a0 and changes the colour there. */
INLINE bool change_at(fax_row *row, uint32_t place) {
    if (row->count == most_changes(row->width)) return false;
    row->changes[row->count++] = row->a0 = place;
    return true;
}

/* Any number of codes for multiples of 64, then one for the rest. False if there is no such code. */
INLINE bool read_run(fax_row *row) {
    const uint16_t *runs = row->runs + (row->count % 2 << FAX_LONGEST_CODE);
    uint32_t place = row->a0, entry;
    do {
        entry = runs[peek(row, FAX_LONGEST_CODE)];
        if (!entry || place >= NO_RUN) return false;
        row->bits.count -= entry % 16;
        place += entry / 16;
    } while (entry / 16 >= 64);
    return change_at(row, place);
}

/* T.4, 4.2.1.3. `b` walks along the row above, on the changes to the colour that a0 does not have. */
INLINE bool read_two_dimensions(fax_row *row, const uint32_t *above) {
    for (uint32_t b = 0, least = 0; row->a0 < row->width; least = row->count ? row->a0 + 1 : 0) {
        while (above[b] < least) b += 2;
        uint32_t code = peek(row, 7), a1 = above[b];
        if (code >= 0x40) { /* 1: vertical, at b1 */
            row->bits.count -= 1;
        } else if (code >= 0x20) { /* 01x: vertical, one to the right or left */
            row->bits.count -= 3;
            a1 += code & 0x10 ? 1 : -1u;
        } else if (code >= 0x10) { /* 001: horizontal */
            row->bits.count -= 3;
            for (uint32_t i = 0; i < 2; i++)
                if (!read_run(row)) return false;
            continue;
        } else if (code >= 0x08) { /* 0001: pass */
            row->bits.count -= 4;
            row->a0 = above[b + 1];
            b += 2;
            continue;
        } else if (code >= 0x04) { /* 00001x: vertical, two */
            row->bits.count -= 6;
            a1 += code & 0x02 ? 2 : -2u;
        } else if (code >= 0x02) { /* 000001x: vertical, three */
            row->bits.count -= 7;
            a1 += code & 0x01 ? 3 : -3u;
        } else {
            return false;
        }
        if (a1 < row->a0 || a1 >= NO_RUN || !change_at(row, a1)) return false;
        b = b ? b - 1 : 1;
    }
    return true;
}

INLINE bool read_one_dimension(fax_row *row) {
    while (row->a0 < row->width)
        if (!read_run(row)) return false;
    return true;
}

/* A row of Group 3 begins after 11 or more zeros and a one, which is how a receiver finds its feet. */
INLINE void find_end_of_line(fax_row *row) {
    tiff_stream *stream = row->stream;
    for (uint32_t zeros = 0; row->bits.count >= stream->padding; zeros++) {
        if (!take(row, 1)) continue;
        if (zeros >= END_OF_LINE_BITS - 1) return;
        if (stream->rows) doubt("fax data goes on after the end of a row", reader_offset(&stream->in));
        zeros = -1u;
    }
}

/* Group 3 goes on with the next row, as a fax machine does; so does Group 4 if its data has been ended. */
static void judge_broken_row(tiff_stream *stream) {
    const tiff_page *page = stream->page;
    uint32_t next = tiff_peek(stream, &stream->bits, END_OF_LINE_BITS);
    uint64_t offset = reader_offset(&stream->in);
    if (page->fax_options & UNCOMPRESSED_MODE && (next == 0x00F || next >> 2 == 0x00F))
        unsupported("the uncompressed mode of fax coding", offset);
    if (page->compression == CODING_GROUP_3)
        doubt("a row of fax data is broken, and its rest is left white", offset);
    else if (page->compression == CODING_GROUP_4 && next == END_OF_LINE)
        doubt("the fax data has too few rows, and the rest are left white", offset);
    else
        tiff_bad_data(stream, !next && stream->padding ? "a strip or tile ends too soon"
                                                       : "the fax data has a code that stands for nothing");
}

static void read_changes(tiff_stream *stream) {
    const tiff_page *page = stream->page;
    fax_row row = {stream, stream->bits, tiff_fax_runs(), stream->fax->changes, 0, 0, page->tile_width};
    bool has_two_dimensions = page->compression == CODING_GROUP_4;
    if (page->compression == CODING_GROUP_3) {
        find_end_of_line(&row);
        has_two_dimensions = page->fax_options & TWO_DIMENSIONS && !take(&row, 1);
    }
    bool is_whole =
        has_two_dimensions ? read_two_dimensions(&row, stream->fax->above) : read_one_dimension(&row);
    if (page->compression == CODING_RUNS) row.bits.count -= row.bits.count % 8;
    stream->bits = row.bits;
    if (!is_whole) {
        judge_broken_row(stream);
        if (row.count % 2 && row.a0 < row.width) change_at(&row, row.a0);
    }
    if (row.a0 > row.width) doubt("a row of fax data is too long", reader_offset(&stream->in));
    while (row.count && row.changes[row.count - 1] >= row.width) row.count--;
    for (uint32_t i = 0; i < END_MARKS; i++) row.changes[row.count + i] = row.width;
}

/* Each run is written in whole words, and the next one overwrites what was too much. */
static void paint(const uint32_t *changes, uint32_t width, bool first_is_white, uint8_t *row) {
    const uint64_t ones = 0x0101010101010101;
    uint64_t word = first_is_white ? ones : 0;
    for (uint32_t x = 0; x < width; word = ones - word) {
        uint32_t end = *changes++;
        for (uint8_t *at = row + x; at < row + end; at += 16) {
            copy_bytes(at, &word, 8);
            copy_bytes(at + 8, &word, 8);
        }
        x = end;
    }
}

/* The runs that the coding calls white are those of 0 bits, whatever colour that is. */
void tiff_expand_fax(tiff_stream *stream, uint8_t *row) {
    struct tiff_fax *fax = stream->fax;
    read_changes(stream);
    uint32_t *changes = fax->changes;
    paint(changes, stream->page->tile_width, tiff_fax_inverts(stream->page), row);
    fax->changes = fax->above;
    fax->above = changes;
}
