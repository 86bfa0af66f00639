/* LZW (section 13), and the form that was in use before TIFF 5.0: there the lowest bit comes first, and the
 * codes grow one code later. */
#include "tiff.h"

enum { CLEAR = 256, END = 257, FIRST_FREE = 258, CODES = 4096, NARROWEST = 9, WIDEST = 12 };

/* A string is cut into pieces of 8 bytes, so that it is written a word at a time, from its end. */
typedef struct {
    uint8_t piece[8]; /* the last, which may be shorter */
    uint32_t before;  /* the code of the string without it */
    uint32_t length;
} string;

struct tiff_lzw {
    bool is_old;
    uint32_t width, free;
    string strings[CODES + 1]; /* the one at `free` lacks its last byte, which the next code begins with */
};

void tiff_begin_lzw(tiff_stream *stream) {
    if (!stream->lzw) {
        stream->lzw = allocate(sizeof *stream->lzw);
        for (uint32_t i = 0; i < 256; i++) stream->lzw->strings[i] = (string){{(uint8_t)i}, 0, 1};
    }
    struct tiff_lzw *lzw = stream->lzw;
    uint32_t pair = tiff_next_pair(stream);
    lzw->is_old = pair >> 8 == 0 && pair % 2;
    if (!lzw->is_old && pair >> 7 != CLEAR)
        tiff_bad_data(stream, "LZW data does not begin with a Clear code");
    stream->bits = (tiff_bits){lzw->is_old ? pair >> 1 : pair, 16 - NARROWEST};
    lzw->width = NARROWEST;
    lzw->free = END;
    lzw->strings[END].length = 1;
}

INLINE uint32_t read_code(tiff_stream *stream, tiff_bits *bits, uint32_t width, bool is_old) {
    if (is_old && bits->count < width) {
        uint32_t pair = tiff_next_pair(stream);
        bits->value += (pair % 256 * 256 + pair / 256) << bits->count;
        bits->count += 16;
    }
    uint32_t code = is_old ? bits->value & ((1u << width) - 1) : tiff_peek(stream, bits, width);
    if (is_old) bits->value >>= width;
    bits->count -= width;
    return code;
}

/* After a Clear, the string of END stands in for the one that the first code would complete. Once the table
 * is full, the string past its end takes what is added. */
INLINE uint8_t *expand(tiff_stream *stream, uint8_t *out, const uint8_t *goal, bool is_old) {
    struct tiff_lzw *lzw = stream->lzw;
    string *strings = lzw->strings;
    tiff_bits bits = stream->bits;
    uint32_t width = lzw->width, free = lzw->free, lacking = (strings[free].length - 1) % 8;
    while (out < goal) {
        uint32_t code = read_code(stream, &bits, width, is_old);
        if (code == CLEAR) {
            width = NARROWEST;
            free = END;
            continue;
        }
        if (code == END || code > free) {
            stream->bits = bits;
            tiff_bad_data(stream, code == END ? "LZW data ends before its strip or tile does"
                                              : "LZW data has a code that stands for nothing");
        }
        const string *found = &strings[code], *part = found;
        uint32_t length = found->length;
        for (uint32_t at = (length - 1) / 8 * 8; at; at -= 8, part = &strings[part->before])
            copy_bytes(out + at, part->piece, 8);
        copy_bytes(out, part->piece, 8);
        strings[free].piece[lacking] = *out;
        if (code == free) out[length - 1] = *out;
        out += length;

        free += free < CODES;
        lacking = length % 8;
        copy_bytes(strings[free].piece, found->piece, 8);
        strings[free].before = lacking ? found->before : code;
        strings[free].length = length + 1;
        if (free + !is_old == 1u << width && width < WIDEST) width++;
    }
    stream->bits = bits;
    lzw->width = width;
    lzw->free = free;
    return out;
}

uint8_t *tiff_expand_lzw(tiff_stream *stream, uint8_t *out, const uint8_t *goal) {
    return stream->lzw->is_old ? expand(stream, out, goal, true) : expand(stream, out, goal, false);
}
