/* Deflate (RFC 1951) and its zlib wrapping (RFC 1950). Section numbers are those of RFC 1951. Deflate64
 * differs in three things: twice the history, two more distance symbols, and the last length symbol. */
#include "inflate.h"

#include "checksum.h"

enum {
    HISTORY = 1 << 15, /* how far back a match can reach */
    HISTORY_64 = 1 << 16,
    WINDOW = 3 << 16, /* the history, and the bytes expanded at one go */
    LONGEST_MATCH = 258,
    LONGEST_MATCH_64 = 65538,
    LONGEST_CODE = 15,
    QUICK_BITS = 10,
    END_OF_BLOCK = 256,
    LAST_LENGTH = 285,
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

/* Input that has not been used: some bits, of which the next is the lowest, and the bytes after them. */
typedef struct {
    uint64_t value;
    uint32_t count;
    const uint8_t *next, *end;
} bit_queue;

typedef enum { AT_HEADER, AT_BLOCK, IN_STORED_BLOCK, IN_CODED_BLOCK, AT_TRAILER, AT_END } inflate_stage;

struct inflater {
    inflate_source *read;
    void *context;
    inflate_form form;
    inflate_stage stage;
    bit_queue bits;
    uint32_t padding; /* zero bits that were queued after the input's end */
    uint32_t stored_left, adler;
    bool in_last_block, codes_are_fixed;
    const char *fault;
    uint8_t *ungiven, *out; /* in the window */
    huffman_code literals, distances;
    uint8_t window[WINDOW + LONGEST_MATCH_64 + 8];
};

static uint32_t word_across_pieces(inflater *self) {
    bit_queue *bits = &self->bits;
    uint32_t word = 0;
    for (uint32_t shift = 0; shift < 32; shift += 8) {
        if (bits->next == bits->end && !self->padding) {
            span piece = self->read(self->context);
            if (piece.size) {
                bits->next = piece.data;
                bits->end = piece.data + piece.size;
            }
        }
        if (bits->next < bits->end)
            word |= (uint32_t)*bits->next++ << shift;
        else
            self->padding += 8;
    }
    return word;
}

/* Leaves at least 32 bits in the queue, which is the inflater's own or a copy that stands in for it. */
INLINE void top_up(inflater *self, bit_queue *bits) {
    if (bits->count >= 32) return;
    uint32_t word;
    if ((uint32_t)(bits->end - bits->next) >= 4) {
        word = little32(bits->next);
        bits->next += 4;
    } else {
        self->bits.next = bits->next;
        word = word_across_pieces(self);
        bits->next = self->bits.next;
        bits->end = self->bits.end;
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

static uint32_t read_bits(inflater *self, uint32_t count) {
    top_up(self, &self->bits);
    return take(&self->bits, count);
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
INLINE uint32_t read_symbol(inflater *self, bit_queue *bits, const huffman_code *code) {
    top_up(self, bits);
    uint32_t entry = code->quick[(uint32_t)bits->value % (1 << QUICK_BITS)];
    if (!entry) entry = find_long_code(code, (uint32_t)bits->value);
    take(bits, entry % 16);
    return entry / 16;
}

/* May write up to seven bytes too many. */
INLINE void copy_match(uint8_t *out, uint32_t distance, uint32_t length) {
    const uint8_t *from = out - distance, *end = out + length;
    if (distance >= 8) {
        for (; out < end; out += 8, from += 8) copy_bytes(out, from, 8);
        return;
    }
    /* A short pattern is spelt out once, and then stored as often as it takes, whole repeats apart. */
    static const uint8_t strides[8] = {0, 8, 8, 6, 8, 5, 6, 7};
    for (uint32_t i = 0; i < smaller(length, 8); i++) out[i] = from[i];
    if (length <= 8) return;
    uint64_t pattern;
    copy_bytes(&pattern, out, 8);
    for (uint32_t stride = strides[distance]; (out += stride) < end;) copy_bytes(out, &pattern, 8);
}

/* 3.2.5. The lengths and distances that follow the first few come in groups of 4 and 2 symbols, and each
 * group has one more extra bit than the one before. */
INLINE uint32_t read_length(bit_queue *bits, uint32_t symbol, inflate_form form) {
    if (symbol < 8) return 3 + symbol;
    if (symbol == 28) return form == INFLATE_64 ? 3 + take(bits, 16) : LONGEST_MATCH;
    uint32_t extra = symbol / 4 - 1;
    return 3 + ((4 + symbol % 4) << extra) + take(bits, extra);
}

INLINE uint32_t read_distance(bit_queue *bits, uint32_t symbol) {
    if (symbol < 4) return 1 + symbol;
    uint32_t extra = symbol / 2 - 1;
    return 1 + ((2 + symbol % 2) << extra) + take(bits, extra);
}

static uint32_t distance_symbols(const inflater *self) {
    return self->form == INFLATE_64 ? 32 : 30;
}

static void end_block(inflater *self) {
    self->stage = self->in_last_block ? AT_TRAILER : AT_BLOCK;
}

/* Expands symbols until the block ends or the window is full. */
static void expand_coded(inflater *self) {
    bit_queue bits = self->bits;
    uint8_t *out = self->out;
    const uint32_t distances = distance_symbols(self);
    while (out < self->window + WINDOW) {
        uint32_t symbol = read_symbol(self, &bits, &self->literals);
        if (symbol < END_OF_BLOCK) {
            *out++ = (uint8_t)symbol;
            continue;
        }
        if (symbol == END_OF_BLOCK || symbol > LAST_LENGTH) {
            if (symbol > LAST_LENGTH) self->fault = "the compressed data has a code that stands for nothing";
            end_block(self);
            break;
        }
        uint32_t length = read_length(&bits, symbol - 257, self->form);
        symbol = read_symbol(self, &bits, &self->distances);
        uint32_t distance = symbol < distances ? read_distance(&bits, symbol) : UINT32_MAX;
        if (distance > (uint32_t)(out - self->window)) {
            self->fault = "the compressed data refers to bytes before its start";
            break;
        }
        copy_match(out, distance, length);
        out += length;
    }
    self->bits = bits;
    self->out = out;
}

/* Copies bytes until the block ends or the window is full: first those that are queued as bits. */
static void copy_stored(inflater *self) {
    bit_queue *bits = &self->bits;
    while (self->stored_left && self->out < self->window + WINDOW && bits->count >= self->padding) {
        uint32_t count = bits->count ? 0 : smaller(self->stored_left, (uint32_t)(bits->end - bits->next));
        if (count) {
            copy_bytes(self->out, bits->next, count);
            bits->next += count;
        } else {
            *self->out = (uint8_t)(bits->count ? take(bits, 8) : read_bits(self, 8));
            count = 1;
        }
        self->out += count;
        self->stored_left -= count;
    }
    if (!self->stored_left) end_block(self);
}

/* 3.2.4 */
static void begin_stored_block(inflater *self) {
    read_bits(self, self->bits.count % 8);
    self->stored_left = read_bits(self, 16);
    if (self->stored_left + read_bits(self, 16) != 0xFFFF)
        self->fault = "a stored block of the compressed data has a wrong length";
    self->stage = IN_STORED_BLOCK;
}

/* 3.2.6 */
static void use_fixed_codes(inflater *self) {
    if (self->codes_are_fixed) return;
    uint8_t lengths[MAX_SYMBOLS];
    for (uint32_t i = 0; i < MAX_SYMBOLS; i++) lengths[i] = i < 144 || i >= 280 ? 8 : i < 256 ? 9 : 7;
    make_code(&self->literals, lengths, MAX_SYMBOLS);
    fill_bytes(lengths, 5, 32);
    make_code(&self->distances, lengths, 32);
    self->codes_are_fixed = true;
}

/* 3.2.7. The code in which the lengths are sent is kept where the distances' code will be. */
static bool read_codes(inflater *self) {
    static const uint8_t order[19] = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
    uint32_t literals = 257 + read_bits(self, 5), distances = 1 + read_bits(self, 5);
    uint32_t sent = 4 + read_bits(self, 4);
    uint8_t lengths[MAX_SYMBOLS + 32] = {0};
    self->codes_are_fixed = false;
    for (uint32_t i = 0; i < sent; i++) lengths[order[i]] = (uint8_t)read_bits(self, 3);
    if (literals > LAST_LENGTH + 1 || distances > distance_symbols(self)) return false;
    if (!make_code(&self->distances, lengths, 19)) return false;
    for (uint32_t at = 0; at < literals + distances;) {
        uint32_t symbol = read_symbol(self, &self->bits, &self->distances);
        if (symbol > 18 || (symbol == 16 && !at)) return false;
        uint32_t length = symbol < 16 ? symbol : symbol == 16 ? lengths[at - 1] : 0;
        uint32_t repeats = symbol < 16   ? 1
                           : symbol < 18 ? 3 + read_bits(self, symbol - 14)
                                         : 11 + read_bits(self, 7);
        if (repeats > literals + distances - at) return false;
        while (repeats--) lengths[at++] = (uint8_t)length;
    }
    return lengths[END_OF_BLOCK] && make_code(&self->literals, lengths, literals) &&
           make_code(&self->distances, lengths + literals, distances);
}

/* 3.2.3 */
static void begin_block(inflater *self) {
    self->in_last_block = read_bits(self, 1);
    self->stage = IN_CODED_BLOCK;
    uint32_t kind = read_bits(self, 2);
    if (kind == 0) begin_stored_block(self);
    if (kind == 1) use_fixed_codes(self);
    if (kind == 2 && !read_codes(self)) self->fault = "the compressed data has an impossible Huffman code";
    if (kind == 3) self->fault = "the compressed data has a block of an unknown kind";
}

static void read_header(inflater *self) {
    uint32_t method = read_bits(self, 8), flags = read_bits(self, 8);
    if (method % 16 != 8 || method / 16 > 7 || flags & 0x20 || (method * 256 + flags) % 31)
        self->fault = "the compressed data has a wrong zlib header";
    self->stage = AT_BLOCK;
}

static void read_trailer(inflater *self) {
    self->stage = AT_END;
    if (self->form != INFLATE_ZLIB) return;
    read_bits(self, self->bits.count % 8);
    uint32_t adler = 0;
    for (uint32_t i = 0; i < 4; i++) adler = adler << 8 | read_bits(self, 8);
    if (adler != self->adler) self->fault = "the compressed data has a wrong Adler-32 checksum";
}

static void advance(inflater *self) {
    uint8_t *before = self->out;
    switch (self->stage) {
    case AT_HEADER: read_header(self); break;
    case AT_BLOCK: begin_block(self); break;
    case IN_STORED_BLOCK: copy_stored(self); break;
    case IN_CODED_BLOCK: expand_coded(self); break;
    case AT_TRAILER: read_trailer(self); break;
    case AT_END: break;
    }
    if (self->bits.count < self->padding) {
        self->fault = "the compressed data ends too soon";
        self->out = before; /* some of the new bytes were made of the padding */
    }
}

/* Once all expanded bytes have been given, makes more of them, or else reads the trailer. */
static void refill(inflater *self) {
    if (self->out >= self->window + WINDOW) {
        uint32_t history = self->form == INFLATE_64 ? HISTORY_64 : HISTORY;
        copy_bytes(self->window, self->out - history, history);
        self->ungiven = self->out = self->window + history;
    }
    while (!self->fault && self->stage < AT_TRAILER && self->out < self->window + WINDOW) advance(self);
    span made = {self->ungiven, (uint32_t)(self->out - self->ungiven)};
    show_progress(made.size);
    if (self->form == INFLATE_ZLIB) self->adler = adler32_add(self->adler, made);
    if (!made.size && !self->fault) advance(self);
}

inflater *inflater_new(void) {
    return allocate(sizeof(inflater));
}

void inflate_begin(inflater *self, inflate_form form, inflate_source *read, void *context) {
    self->read = read;
    self->context = context;
    self->form = form;
    self->stage = form == INFLATE_ZLIB ? AT_HEADER : AT_BLOCK;
    self->bits = (bit_queue){.next = self->window, .end = self->window};
    self->padding = 0;
    self->adler = 1;
    self->fault = NULL;
    self->ungiven = self->out = self->window;
}

span inflate_some(inflater *self, uint32_t most) {
    if (self->ungiven == self->out) refill(self);
    span piece = {self->ungiven, smaller(most, (uint32_t)(self->out - self->ungiven))};
    self->ungiven += piece.size;
    return piece;
}

uint32_t inflate_bytes(inflater *self, uint8_t *into, uint32_t count) {
    uint32_t done = 0;
    while (done < count) {
        span piece = inflate_some(self, count - done);
        if (!piece.size) break;
        copy_bytes(into + done, piece.data, piece.size);
        done += piece.size;
    }
    return done;
}

const char *inflate_fault(const inflater *self) {
    return self->fault;
}

uint32_t inflate_unused(const inflater *self) {
    const bit_queue *bits = &self->bits;
    return (uint32_t)(bits->end - bits->next) + (bits->count - smaller(self->padding, bits->count)) / 8;
}

const char *inflate_zlib(const inflate_io *io) {
    static inflater *self;
    if (!self) self = inflater_new();
    inflate_begin(self, INFLATE_ZLIB, io->read, io->context);
    for (;;) {
        span bytes = inflate_some(self, UINT32_MAX);
        if (self->fault || !bytes.size || !io->write(io->context, bytes)) return self->fault;
    }
}
