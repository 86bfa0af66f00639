/* Decodes Huffman-coded blocks, sequential (F.2.2) and progressive (G.1.2, G.2). Each function works on a
 * copy of the scan's bits, which can then live in registers. */
#include "jpeg.h"

static const char past_the_end[] = "a run of zeros goes past the end of its block";

const jpeg_huffman_table *jpeg_make_huffman_table(jpeg_file *jpeg, const uint8_t *definition, bool for_dc) {
    jpeg_huffman_table *table = jpeg_allocate(jpeg, sizeof *table);
    uint32_t code = 0, place = 0;
    for (uint32_t length = 1; length <= 16; length++, code *= 2) {
        table->offsets[length] = place - code;
        table->ends[length] = code + definition[length - 1];
        if (table->ends[length] >= 1u << length) return NULL; /* no code is all ones */
        for (; code < table->ends[length]; code++, place++) {
            uint8_t symbol = table->symbols[place] = definition[16 + place];
            if (for_dc && symbol > 15) return NULL;
            uint32_t entries = (1u << QUICK_BITS) >> length;
            for (uint32_t i = 0; i < entries; i++)
                table->quick[code * entries + i] = (uint16_t)(length * 256 + symbol);
        }
    }
    return table;
}

/* The next 32 bits, with zeros after a marker. */
static uint32_t word_with_care(jpeg_scan *scan) {
    uint32_t word = 0;
    for (uint32_t i = 0; i < 4; i++) {
        int byte = jpeg_data_byte(scan);
        if (byte < 0) scan->padding += 8;
        word = word << 8 | (byte < 0 ? 0 : (uint32_t)byte);
    }
    return word;
}

INLINE uint32_t next_word(jpeg_scan *scan) {
    const uint8_t *at = scan->in.next;
    if (scan->marker || (uint32_t)(scan->in.end - at) < 4) return word_with_care(scan);
    uint32_t a = at[0], b = at[1], c = at[2], d = at[3];
    if (a == 0xFF || b == 0xFF || c == 0xFF || d == 0xFF) return word_with_care(scan);
    scan->in.next = at + 4;
    return a << 24 | b << 16 | c << 8 | d;
}

/* Leaves at least 32 bits, enough for a code and the bits after it. */
INLINE void top_up(jpeg_scan *scan, jpeg_bits *bits) {
    if (bits->count >= 32) return;
    bits->value += (uint64_t)next_word(scan) << (32 - bits->count);
    bits->count += 32;
}

INLINE uint32_t take(jpeg_bits *bits, uint32_t count) {
    uint32_t value = (uint32_t)(bits->value >> 48) << count >> 16;
    bits->value <<= count;
    bits->count -= count;
    return value;
}

INLINE uint32_t read_bit(jpeg_scan *scan, jpeg_bits *bits) {
    if (!bits->count) top_up(scan, bits);
    return take(bits, 1);
}

/* F.2.2.1: a value whose first bit is 0 is negative. The result is modulo 2^32. */
INLINE uint32_t take_signed(jpeg_bits *bits, uint32_t count) {
    uint32_t bias = bits->value >> 63 ? 0 : (1u << count) - 1;
    return take(bits, count) - bias;
}

/* What `quick` would hold if it were 16 bits wide. */
static uint32_t find_long_code(const jpeg_scan *scan, const jpeg_huffman_table *table, uint32_t next_bits) {
    for (uint32_t length = QUICK_BITS + 1; length <= 16; length++) {
        uint32_t code = next_bits >> (16 - length);
        if (code < table->ends[length]) return length * 256 + table->symbols[code + table->offsets[length]];
    }
    damaged("a scan's data has a code that stands for nothing", reader_offset(&scan->in));
}

INLINE uint32_t read_symbol(jpeg_scan *scan, jpeg_bits *bits, const jpeg_huffman_table *table) {
    top_up(scan, bits);
    uint32_t entry = table->quick[bits->value >> (64 - QUICK_BITS)];
    if (!entry) entry = find_long_code(scan, table, (uint32_t)(bits->value >> 48));
    take(bits, entry / 256);
    return entry % 256;
}

static _Noreturn void bad_block(jpeg_scan *scan, uint32_t bits_left, const char *cause) {
    scan->bits.count = bits_left;
    jpeg_bad_data(scan, cause);
}

INLINE uint32_t read_dc(jpeg_scan *scan, jpeg_bits *bits, jpeg_part *part) {
    uint32_t size = read_symbol(scan, bits, part->dc_table);
    return part->prediction += take_signed(bits, size);
}

static void decode_sequential(jpeg_scan *scan, jpeg_part *part, int16_t *block) {
    jpeg_bits bits = scan->bits;
    const jpeg_huffman_table *table = part->ac_table;
    block[0] = (int16_t)read_dc(scan, &bits, part);
    for (uint32_t k = 1; k < 64; k++) {
        uint32_t symbol = read_symbol(scan, &bits, table), run = symbol / 16, size = symbol % 16;
        k += run;
        if (size) {
            if (k > 63) bad_block(scan, bits.count, past_the_end);
            block[jpeg_zigzag[k]] = (int16_t)take_signed(&bits, size);
        } else if (run != 15) {
            break;
        }
    }
    scan->bits = bits;
}

static void decode_first_dc(jpeg_scan *scan, jpeg_part *part, int16_t *block) {
    block[0] = (int16_t)(read_dc(scan, &scan->bits, part) << scan->shift);
}

static void refine_dc(jpeg_scan *scan, jpeg_part *part, int16_t *block) {
    (void)part;
    block[0] = (int16_t)((uint16_t)block[0] | read_bit(scan, &scan->bits) << scan->shift);
}

/* G.1.2.2 */
static void decode_first_ac(jpeg_scan *scan, jpeg_part *part, int16_t *block) {
    if (scan->empty_blocks) {
        scan->empty_blocks--;
        return;
    }
    jpeg_bits bits = scan->bits;
    const jpeg_huffman_table *table = part->ac_table;
    for (uint32_t k = scan->first, last = scan->last, scale = 1u << scan->shift; k <= last; k++) {
        uint32_t symbol = read_symbol(scan, &bits, table), run = symbol / 16, size = symbol % 16;
        k += run;
        if (size) {
            if (k > last) bad_block(scan, bits.count, past_the_end);
            block[jpeg_zigzag[k]] = (int16_t)(take_signed(&bits, size) * scale);
        } else if (run != 15) {
            scan->empty_blocks = (1u << run) + take(&bits, run) - 1;
            break;
        }
    }
    scan->bits = bits;
}

/* Goes on from k past `zeros` coefficients that are zero, to the next such one or the end of the band. Each
 * of the others on the way gets one more bit. */
INLINE uint32_t refine_run(jpeg_scan *scan, jpeg_bits *bits, int16_t *block, uint32_t k, uint32_t zeros) {
    for (uint32_t last = scan->last, step = 1u << scan->shift; k <= last; k++) {
        uint16_t *at = (uint16_t *)block + jpeg_zigzag[k];
        uint32_t value = *at;
        if (!value && !zeros--) break;
        if (value && read_bit(scan, bits)) *at = (uint16_t)(value < 0x8000 ? value + step : value - step);
    }
    return k;
}

/* G.1.2.3 */
static void refine_ac(jpeg_scan *scan, jpeg_part *part, int16_t *block) {
    jpeg_bits bits = scan->bits;
    uint32_t k = scan->first, last = scan->last, step = 1u << scan->shift, empty_blocks = scan->empty_blocks;
    for (; k <= last && !empty_blocks; k++) {
        uint32_t symbol = read_symbol(scan, &bits, part->ac_table), run = symbol / 16, size = symbol % 16;
        if (size > 1) bad_block(scan, bits.count, "a refining scan adds more than one bit");
        if (!size && run != 15) {
            empty_blocks = (1u << run) + take(&bits, run);
            break;
        }
        uint32_t value = !size ? 0 : take(&bits, 1) ? step : 0 - step;
        k = refine_run(scan, &bits, block, k, run);
        if (value && k > last) bad_block(scan, bits.count, past_the_end);
        if (value) block[jpeg_zigzag[k]] = (int16_t)value;
    }
    if (empty_blocks) {
        refine_run(scan, &bits, block, k, 64);
        scan->empty_blocks = empty_blocks - 1;
    }
    scan->bits = bits;
}

static void begin_interval(jpeg_scan *scan) {
    scan->bits = (jpeg_bits){0};
    scan->padding = scan->empty_blocks = 0;
}

void jpeg_use_huffman(jpeg_scan *scan) {
    scan->begin_interval = begin_interval;
    if (scan->first)
        scan->decode_block = scan->refines ? refine_ac : decode_first_ac;
    else if (!scan->last)
        scan->decode_block = scan->refines ? refine_dc : decode_first_dc;
    else
        scan->decode_block = decode_sequential;
}
