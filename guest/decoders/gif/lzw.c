/* Expands an image's LZW codes (GIF89a, appendix F). Every string of the table has been written before, so an
 * entry is only a place in the output. */
#include "gif.h"

enum { MOST_BITS = 12, TABLE_SIZE = 1 << MOST_BITS };

static struct { uint32_t start, length; } strings[TABLE_SIZE];

/* The latest piece of coded data, after the bytes that were left of the one before. */
static uint8_t piece[8 + 255];
static uint32_t piece_bits;
static bool has_ended;

/* Reads until a code of that width is there from the bit `at` on, or the data ends. Returns its new place. */
static uint32_t refill(reader *in, uint32_t at, uint32_t width) {
    while (at + width > piece_bits && !has_ended) {
        uint32_t kept = piece_bits / 8 - at / 8, size = read_byte(in);
        for (uint32_t i = 0; i < kept; i++) piece[i] = piece[at / 8 + i];
        read_bytes(in, piece + kept, size);
        at %= 8;
        piece_bits = 8 * (kept + size);
        has_ended = !size;
    }
    return at;
}

/* May write up to 7 bytes more, and the source may end where the copy starts. */
INLINE void copy_string(uint8_t *to, const uint8_t *from, uint32_t length) {
    for (uint32_t i = 0; i < length; i += 8) {
        uint64_t word;
        copy_bytes(&word, from + i, 8);
        copy_bytes(to + i, &word, 8);
    }
}

void gif_expand(reader *in, const gif_image *image, uint8_t *indices) {
    reader_seek(in, image->data);
    uint32_t root_bits = read_byte(in);
    if (!root_bits || root_bits >= MOST_BITS) damaged("the code size is impossible", image->data);
    const uint32_t clear = 1u << root_bits, count = image->width * image->height;
    uint32_t width = root_bits + 1, next = clear + 1, at = 0, done = 0, shown = 0, last_length = 0;
    piece_bits = 0;
    has_ended = false;
    while (done < count) {
        if (at + width > piece_bits) {
            show_progress(done - shown);
            shown = done;
            at = refill(in, at, width);
            if (has_ended) break;
        }
        uint32_t code = little32(piece + at / 8) >> at % 8 & ((1u << width) - 1), length = 1;
        at += width;
        if (code == clear + 1) break;
        if (code == clear) {
            width = root_bits + 1;
            next = clear + 1;
            continue;
        }
        /* The last string and this one's first index. After a clear code it lands on the unused end code. */
        if (next < TABLE_SIZE) {
            strings[next].start = done - last_length;
            strings[next++].length = last_length + 1;
            if (next >> width && width < MOST_BITS) width++;
        }
        if (code < clear) {
            if (code >= image->colours.count && (code != image->transparent || code == NO_INDEX))
                damaged("a pixel is not in the colour table", reader_offset(in));
            indices[done] = (uint8_t)code;
        } else {
            if (code >= next) damaged("a code is used before it is defined", reader_offset(in));
            const uint8_t *string = indices + strings[code].start;
            length = strings[code].length;
            copy_string(indices + done, string, length);
            if (code + 1 == next)
                indices[done + length - 1] = string[length - 1]; /* it may be its own first */
        }
        done += length;
        last_length = length;
    }
    if (done < count) damaged("an image's data ends before its last pixel", reader_offset(in));
}
