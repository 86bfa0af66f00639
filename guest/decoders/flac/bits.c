/* Reads the frames bit by bit through a window on the stream, and keeps the CRC-16 of what has been read.
 * Past the stream's end come a few zeros, so that no read has to ask first whether there is enough. */
#include "flac.h"

enum { KEPT = 12, PADDING = 16 }; /* bytes; those kept are in the cache or too few to fill it */

static uint8_t window[KEPT + SOUND_PIECE];

/* crc_table[n][byte] is the CRC of that byte with n zero bytes after it. */
static uint16_t crc_table[8][256];

void bits_open(bit_reader *bits, source *in) {
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t crc = byte << 8;
        for (uint32_t i = 0; i < 64; i++) {
            crc = (crc << 1 ^ (crc & 0x8000 ? 0x8005 : 0)) & 0xFFFF;
            crc_table[i / 8][byte] = (uint16_t)crc;
        }
    }
    *bits = (bit_reader){.next = window, .end = window, .unsummed = window, .in = in};
}

/* Takes into the CRC all whole bytes that have been read. */
static void sum_up(bit_reader *bits) {
    const uint8_t *at = bits->unsummed, *stop = bits->next - divide_up(bits->count, 8);
    uint32_t crc = bits->crc;
    for (; stop - at >= 8; at += 8)
        crc = crc_table[7][at[0] ^ crc >> 8] ^ crc_table[6][at[1] ^ (crc & 0xFF)] ^ crc_table[5][at[2]] ^
              crc_table[4][at[3]] ^ crc_table[3][at[4]] ^ crc_table[2][at[5]] ^ crc_table[1][at[6]] ^
              crc_table[0][at[7]];
    for (; at < stop; at++) crc = (crc & 0xFF) << 8 ^ crc_table[0][*at ^ crc >> 8];
    bits->crc = crc;
    bits->unsummed = at;
}

static uint32_t bytes_ahead(const bit_reader *bits) {
    return (uint32_t)(bits->end - bits->next) + bits->count / 8;
}

uint64_t bits_place(const bit_reader *bits) {
    uint32_t ahead = bytes_ahead(bits);
    return source_place(bits->in, ahead - smaller(ahead, bits->padding));
}

void bad_frame(const bit_reader *bits, const char *cause) {
    damaged(bytes_ahead(bits) < bits->padding ? "the file ends inside a frame" : cause, bits_place(bits));
}

static void slide_window(bit_reader *bits) {
    if (bits->padding) bad_frame(bits, "the file ends inside a frame");
    sum_up(bits);
    uint32_t size = (uint32_t)(bits->end - bits->unsummed);
    __builtin_memmove(window, bits->unsummed, size);
    bits->next = window + (bits->next - bits->unsummed);
    bits->unsummed = window;
    uint32_t got = source_read_some(bits->in, window + size, SOUND_PIECE);
    if (!got) fill_bytes(window + size, 0, bits->padding = got = PADDING);
    bits->end = window + size + got;
}

/* Afterwards the cache has at least 32 bits. */
static void fill_cache(bit_reader *bits) {
    if (bits->count >= 32) return;
    while (bits->end - bits->next < 4) slide_window(bits);
    bits->cache |= (uint64_t)big32(bits->next) << (32 - bits->count);
    bits->next += 4;
    bits->count += 32;
}

uint32_t read_bits(bit_reader *bits, uint32_t count) {
    if (bits->count < count) fill_cache(bits);
    uint32_t value = (uint32_t)(bits->cache >> 32 >> (32 - count));
    bits->cache <<= count;
    bits->count -= count;
    return value;
}

int64_t read_signed(bit_reader *bits, uint32_t count) {
    uint64_t value = count > 32 ? (uint64_t)read_bits(bits, 1) << 32 : 0, sign = (UINT64_C(1) << count) / 2;
    value |= read_bits(bits, smaller(count, 32));
    return (int64_t)((value ^ sign) - sign);
}

uint32_t read_unary(bit_reader *bits) {
    uint32_t zeros = 0;
    while (!bits->cache) {
        zeros += bits->count;
        if (zeros > INT32_MAX) bad_frame(bits, "a residual has more than 32 bits");
        bits->count = 0;
        fill_cache(bits);
    }
    uint32_t last = (uint32_t)__builtin_clzll(bits->cache);
    bits->cache = bits->cache << last << 1;
    bits->count -= last + 1;
    return zeros + last;
}

/* 9.2.7.2: the even numbers stand for 0, 1, 2 and the odd ones for -1, -2, -3. */
INLINE int64_t unfold(uint64_t folded) {
    return (int64_t)(folded / 2 - folded % 2 * folded);
}

/* Most of the decoder's time is spent here. Reads as long as each code is within the cache and the window. */
INLINE int64_t *read_short_codes(bit_reader *bits, uint32_t parameter, int64_t *into, const int64_t *stop) {
    const uint8_t *next = bits->next, *end = bits->end;
    uint64_t cache = bits->cache, count = bits->count, unit = UINT64_C(1) << parameter;
    for (; into < stop; into++) {
        if (count < 32) {
            if (end < next + 4) break;
            cache |= (uint64_t)big32(next) << (32 - count);
            next += 4;
            count += 32;
        }
        if (!cache) break;
        uint64_t zeros = (uint64_t)__builtin_clzll(cache), size = zeros + 1 + parameter;
        if (size > count) break;
        /* The one that ends the zeros is read along with the low bits, where it is worth a unit. */
        *into = unfold((cache >> (64 - size)) + (zeros - 1) * unit);
        cache <<= size;
        count -= size;
    }
    bits->next = next;
    bits->cache = cache;
    bits->count = (uint32_t)count;
    return into;
}

void read_rice(bit_reader *bits, uint32_t parameter, int64_t *into, uint32_t count) {
    const int64_t *stop = into + count;
    while ((into = read_short_codes(bits, parameter, into, stop)) < stop) {
        uint64_t high = read_unary(bits);
        *into++ = unfold(high << parameter | read_bits(bits, parameter));
    }
}

uint32_t peek_16_bits(bit_reader *bits) {
    fill_cache(bits);
    return (uint32_t)(bits->cache >> 48);
}

bool bits_have_ended(bit_reader *bits) {
    fill_cache(bits);
    return bytes_ahead(bits) <= bits->padding;
}

uint32_t take_crc(bit_reader *bits) {
    if (bytes_ahead(bits) < bits->padding) bad_frame(bits, "the file ends inside a frame");
    sum_up(bits);
    uint32_t crc = bits->crc;
    bits->crc = 0;
    return crc;
}
