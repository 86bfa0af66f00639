/* Deflate (RFC 1951) in its zlib wrapping (RFC 1950). Section numbers are those of RFC 1951. */
#include "inflate.h"

#include "checksum.h"

enum {
    HISTORY = 1 << 15, /* how far back a match can reach */
    BATCH = 1 << 17,   /* bytes expanded between two writes */
    LONGEST_MATCH = 258,
    LONGEST_CODE = 15,
    QUICK_BITS = 10,
    END_OF_BLOCK = 256,
    MAX_SYMBOLS = 288,
    NO_SYMBOL = 0xFFF,
};

/* A Huffman code (3.2.2). An entry of `quick` is symbol * 16 + length for the code that those next bits begin
 * with, or 0 if it is longer than they are. */
typedef struct {
    uint16_t quick[1 << QUICK_BITS];
    uint16_t counts[LONGEST_CODE + 1]; /* of codes, by length */
    uint16_t symbols[MAX_SYMBOLS];     /* in the order of their codes */
} huffman_code;

/* Bits that have been read and not used; the next is the lowest. */
typedef struct {
    uint64_t value;
    uint32_t count;
} bit_queue;

static struct {
    const inflate_io *io;
    span input;
    bit_queue bits;
    uint32_t padding; /* zero bits that were queued after the input's end */
    uint32_t adler;
    bool stopped;
    uint8_t *unwritten, *out; /* in the window */
    huffman_code literals, distances;
    bool codes_are_fixed;
    uint8_t window[HISTORY + BATCH + LONGEST_MATCH + 8];
} stream;

static const char ends_too_soon[] = "the compressed data ends too soon";

static uint32_t word_across_pieces(void) {
    uint32_t word = 0;
    for (uint32_t shift = 0; shift < 32; shift += 8) {
        if (!stream.input.size && !stream.padding) stream.input = stream.io->read(stream.io->context);
        if (stream.input.size) {
            word |= (uint32_t)*stream.input.data << shift;
            stream.input = span_from(stream.input, 1);
        } else {
            stream.padding += 8;
        }
    }
    return word;
}

/* Leaves at least 32 bits in the queue. */
INLINE void top_up(bit_queue *bits) {
    if (bits->count >= 32) return;
    uint32_t word;
    if (stream.input.size >= 4) {
        word = little32(stream.input.data);
        stream.input = span_from(stream.input, 4);
    } else {
        word = word_across_pieces();
    }
    bits->value += (uint64_t)word << bits->count;
    bits->count += 32;
}

INLINE uint32_t take(bit_queue *bits, uint32_t count) {
    uint32_t value = (uint32_t)bits->value & ((1u << count) - 1);
    bits->value >>= count;
    bits->count -= count;
    return value;
}

static uint32_t read_bits(uint32_t count) {
    top_up(&stream.bits);
    return take(&stream.bits, count);
}

static bool ran_out(void) {
    return stream.bits.count < stream.padding;
}

/* False if the lengths ask for too many codes, or leave some unused. A single code of one bit is allowed. */
static bool make_code(huffman_code *code, const uint8_t *lengths, uint32_t count) {
    fill_bytes(code, 0, sizeof *code);
    for (uint32_t symbol = 0; symbol < count; symbol++) code->counts[lengths[symbol]]++;
    uint32_t places[LONGEST_CODE + 1], used = 0, unused = 1;
    for (uint32_t length = 1; length <= LONGEST_CODE; length++) {
        if (code->counts[length] > 2 * unused) return false;
        unused = 2 * unused - code->counts[length];
        places[length] = used;
        used += code->counts[length];
    }
    for (uint32_t symbol = 0; symbol < count; symbol++)
        if (lengths[symbol]) code->symbols[places[lengths[symbol]]++] = (uint16_t)symbol;

    /* Codes arrive with their highest bit first, so `reversed` counts with its carry running downwards. */
    uint32_t reversed = 0;
    for (uint32_t i = 0; i < places[QUICK_BITS]; i++) {
        uint32_t symbol = code->symbols[i], length = lengths[symbol], carry = 1u << (length - 1);
        for (uint32_t at = reversed; at < 1 << QUICK_BITS; at += 1u << length)
            code->quick[at] = (uint16_t)(symbol * 16 + length);
        for (; reversed & carry; carry >>= 1) reversed -= carry;
        reversed += carry;
    }
    return !unused || used == code->counts[1];
}

/* What `quick` would hold if it were as wide as the longest code. */
static uint32_t find_long_code(const huffman_code *code, uint32_t next_bits) {
    uint32_t rank = 0, first = 0; /* among the codes of this length; the first such code's place */
    for (uint32_t length = 1; length <= LONGEST_CODE; length++, next_bits >>= 1) {
        rank = 2 * rank + (next_bits & 1);
        if (rank < code->counts[length]) return code->symbols[first + rank] * 16u + length;
        rank -= code->counts[length];
        first += code->counts[length];
    }
    return NO_SYMBOL * 16;
}

/* Leaves at least 17 bits in the queue, which is enough for any extra bits. */
INLINE uint32_t read_symbol(bit_queue *bits, const huffman_code *code) {
    top_up(bits);
    uint32_t entry = code->quick[(uint32_t)bits->value % (1 << QUICK_BITS)];
    if (!entry) entry = find_long_code(code, (uint32_t)bits->value);
    take(bits, entry % 16);
    return entry / 16;
}

static bool window_is_full(const uint8_t *out) {
    return out >= stream.window + HISTORY + BATCH;
}

static void write_out(void) {
    span bytes = {stream.unwritten, (uint32_t)(stream.out - stream.unwritten)};
    show_progress(bytes.size);
    stream.adler = adler32_add(stream.adler, bytes);
    stream.stopped = !stream.io->write(stream.io->context, bytes);
    if (window_is_full(stream.out)) {
        copy_bytes(stream.window, stream.out - HISTORY, HISTORY);
        stream.out = stream.window + HISTORY;
    }
    stream.unwritten = stream.out;
}

/* May write up to seven bytes too many. */
INLINE void copy_match(uint8_t *out, uint32_t distance, uint32_t length) {
    const uint8_t *from = out - distance, *end = out + length;
    if (distance >= 8)
        for (; out < end; out += 8, from += 8) copy_bytes(out, from, 8);
    else
        while (out < end) *out++ = *from++;
}

/* 3.2.5. The lengths and distances that follow the first few come in groups of 4 and 2 symbols, and each
 * group has one more extra bit than the one before. */
INLINE uint32_t read_length(bit_queue *bits, uint32_t symbol) {
    if (symbol < 8) return 3 + symbol;
    if (symbol == 28) return LONGEST_MATCH;
    uint32_t extra = symbol / 4 - 1;
    return 3 + ((4 + symbol % 4) << extra) + take(bits, extra);
}

INLINE uint32_t read_distance(bit_queue *bits, uint32_t symbol) {
    if (symbol < 4) return 1 + symbol;
    uint32_t extra = symbol / 2 - 1;
    return 1 + ((2 + symbol % 2) << extra) + take(bits, extra);
}

/* Expands symbols until the block ends, which sets *ended, or the window is full. */
static const char *expand_batch(bool *ended) {
    bit_queue bits = stream.bits;
    uint8_t *out = stream.out;
    const char *fault = NULL;
    while (!window_is_full(out)) {
        uint32_t symbol = read_symbol(&bits, &stream.literals);
        if (symbol < END_OF_BLOCK) {
            *out++ = (uint8_t)symbol;
            continue;
        }
        if (symbol == END_OF_BLOCK || symbol > 285) {
            if (symbol > 285) fault = "the compressed data has a code that stands for nothing";
            *ended = true;
            break;
        }
        uint32_t length = read_length(&bits, symbol - 257);
        symbol = read_symbol(&bits, &stream.distances);
        uint32_t distance = symbol < 30 ? read_distance(&bits, symbol) : UINT32_MAX;
        if (distance > (uint32_t)(out - stream.window)) {
            fault = "the compressed data refers to bytes before its start";
            break;
        }
        copy_match(out, distance, length);
        out += length;
    }
    stream.bits = bits;
    stream.out = out;
    return fault;
}

static const char *expand_coded_block(void) {
    for (bool ended = false; !ended && !stream.stopped;) {
        const char *fault = expand_batch(&ended);
        if (fault || ran_out()) return fault;
        if (window_is_full(stream.out)) write_out();
    }
    return NULL;
}

/* 3.2.4 */
static const char *copy_stored_block(void) {
    read_bits(stream.bits.count % 8);
    uint32_t left = read_bits(16);
    if (left + read_bits(16) != 0xFFFF) return "a stored block of the compressed data has a wrong length";
    while (left && !stream.stopped && !ran_out()) {
        uint32_t count = stream.bits.count ? 0 : smaller(smaller(left, stream.input.size), LONGEST_MATCH);
        if (count) {
            copy_bytes(stream.out, stream.input.data, count);
            stream.input = span_from(stream.input, count);
        } else {
            *stream.out = (uint8_t)(stream.bits.count ? take(&stream.bits, 8) : read_bits(8));
            count = 1;
        }
        stream.out += count;
        left -= count;
        if (window_is_full(stream.out) && !ran_out()) write_out();
    }
    return NULL;
}

/* 3.2.6 */
static void use_fixed_codes(void) {
    if (stream.codes_are_fixed) return;
    uint8_t lengths[MAX_SYMBOLS];
    for (uint32_t i = 0; i < MAX_SYMBOLS; i++) lengths[i] = i < 144 || i >= 280 ? 8 : i < 256 ? 9 : 7;
    make_code(&stream.literals, lengths, MAX_SYMBOLS);
    fill_bytes(lengths, 5, 32);
    make_code(&stream.distances, lengths, 32);
    stream.codes_are_fixed = true;
}

/* 3.2.7. The code in which the lengths are sent is kept where the distances' code will be. */
static bool read_codes(void) {
    static const uint8_t order[19] = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
    uint32_t literals = 257 + read_bits(5), distances = 1 + read_bits(5), sent = 4 + read_bits(4);
    uint8_t lengths[MAX_SYMBOLS + 32] = {0};
    stream.codes_are_fixed = false;
    for (uint32_t i = 0; i < sent; i++) lengths[order[i]] = (uint8_t)read_bits(3);
    if (literals > 286 || distances > 30 || !make_code(&stream.distances, lengths, 19)) return false;
    for (uint32_t at = 0; at < literals + distances;) {
        uint32_t symbol = read_symbol(&stream.bits, &stream.distances);
        if (symbol > 18 || (symbol == 16 && !at)) return false;
        uint32_t length = symbol < 16 ? symbol : symbol == 16 ? lengths[at - 1] : 0;
        uint32_t repeats = symbol < 16 ? 1 : symbol < 18 ? 3 + read_bits(symbol - 14) : 11 + read_bits(7);
        if (repeats > literals + distances - at) return false;
        while (repeats--) lengths[at++] = (uint8_t)length;
    }
    return lengths[END_OF_BLOCK] && make_code(&stream.literals, lengths, literals) &&
           make_code(&stream.distances, lengths + literals, distances);
}

/* 3.2.3 */
static const char *expand_block(void) {
    switch (read_bits(2)) {
    case 0: return copy_stored_block();
    case 1: use_fixed_codes(); return expand_coded_block();
    case 2: return read_codes() ? expand_coded_block() : "the compressed data has an impossible Huffman code";
    default: return "the compressed data has a block of an unknown kind";
    }
}

static const char *expand_stream(void) {
    uint32_t method = read_bits(8), flags = read_bits(8);
    if (method % 16 != 8 || method / 16 > 7 || flags & 0x20 || (method * 256 + flags) % 31)
        return "the compressed data has a wrong zlib header";
    for (bool last = false; !last;) {
        last = read_bits(1);
        const char *fault = expand_block();
        if (fault || ran_out() || stream.stopped) return fault;
    }
    write_out();
    read_bits(stream.bits.count % 8);
    uint32_t adler = 0;
    for (uint32_t i = 0; i < 4; i++) adler = adler << 8 | read_bits(8);
    return adler == stream.adler ? NULL : "the compressed data has a wrong Adler-32 checksum";
}

const char *inflate_zlib(const inflate_io *io) {
    stream.io = io;
    stream.input = (span){0};
    stream.bits = (bit_queue){0};
    stream.padding = 0;
    stream.adler = 1;
    stream.stopped = false;
    stream.unwritten = stream.out = stream.window;
    const char *fault = expand_stream();
    return stream.stopped ? NULL : ran_out() ? ends_too_soon : fault;
}
