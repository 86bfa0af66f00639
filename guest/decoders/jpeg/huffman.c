/* Decodes Huffman-coded units: sequential (F.2.2), progressive (G.1.2, G.2) and lossless (H.1.2.2). Each
 * function works on a copy of the scan's bits, which can then live in registers.
 *
 * A code stands for a run of zeros and the size of a value, whose bits follow it. Its entry in a table is
 * mask * 65536 + run * 256 + length: the mask has a one for each bit of the value, and the length counts the
 * code and the value together. A code that ends the block has ENDS_BLOCK added to its run. */
#include "jpeg.h"

enum { ENDS_BLOCK = 64 };

static const char past_the_end[] = "a run of zeros goes past the end of its block";

INLINE uint32_t run_of(uint32_t entry) {
    return entry / 256 % 256;
}

INLINE uint32_t mask_of(uint32_t entry) {
    return entry >> 16;
}

static uint32_t make_entry(uint32_t length, uint32_t symbol) {
    uint32_t run = symbol / 16, size = symbol % 16;
    if (!size && run != 15) run += ENDS_BLOCK;
    return ((1u << size) - 1) << 16 | run << 8 | (length + size);
}

const jpeg_huffman_table *jpeg_make_huffman_table(jpeg_file *jpeg, const uint8_t *definition, bool for_dc) {
    jpeg_huffman_table *table = jpeg_allocate(jpeg, sizeof *table);
    uint32_t code = 0, place = 0, last_symbol = !for_dc ? 255 : jpeg->lossless ? 16 : 15;
    for (uint32_t length = 1; length <= 16; length++, code *= 2) {
        table->offsets[length] = place - code;
        table->ends[length] = code + definition[length - 1];
        /* No code may be all ones, but writers of lossless files often give one. */
        if (table->ends[length] >= (1u << length) + jpeg->lossless) return NULL;
        for (; code < table->ends[length]; code++, place++) {
            if (definition[16 + place] > last_symbol) return NULL;
            uint32_t entry = table->entries[place] = make_entry(length, definition[16 + place]);
            uint32_t count = (1u << QUICK_BITS) >> length;
            for (uint32_t i = 0; i < count; i++) table->quick[code * count + i] = entry;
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
    uint32_t word = little32(at);
    if (jpeg_has_ff(word)) return word_with_care(scan);
    scan->in.next = at + 4;
    return __builtin_bswap32(word);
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

static uint32_t find_long_code(const jpeg_scan *scan, const jpeg_huffman_table *table, uint32_t next_bits) {
    for (uint32_t length = QUICK_BITS + 1; length <= 16; length++) {
        uint32_t code = next_bits >> (16 - length);
        if (code < table->ends[length]) return table->entries[code + table->offsets[length]];
    }
    damaged("a scan's data has a code that stands for nothing", reader_offset(&scan->in));
}

INLINE uint32_t next_entry(jpeg_scan *scan, jpeg_bits *bits, const jpeg_huffman_table *table) {
    top_up(scan, bits);
    uint32_t entry = table->quick[bits->value >> (64 - QUICK_BITS)];
    return entry ? entry : find_long_code(scan, table, (uint32_t)(bits->value >> 48));
}

/* Takes the entry's code and its value, modulo 2^32. F.2.2.1: a value whose first bit is 0 is negative, and
 * is its bits less the mask. A branch on that bit would be guessed wrongly half of the time. */
INLINE uint32_t take_value(jpeg_bits *bits, uint32_t entry) {
    uint64_t length = entry % 64, mask = mask_of(entry), value = bits->value >> (64 - length) & mask;
    bits->value <<= length;
    bits->count -= (uint32_t)length;
    return (uint32_t)(value - ((2 * value - mask) >> 32 & mask));
}

static _Noreturn void bad_block(jpeg_scan *scan, uint32_t bits_left, const char *cause) {
    scan->bits.count = bits_left;
    jpeg_bad_data(scan, cause);
}

INLINE uint32_t read_dc(jpeg_scan *scan, jpeg_bits *bits, jpeg_part *part) {
    return part->prediction += take_value(bits, next_entry(scan, bits, part->dc_table));
}

/* A run of 16 zeros is taken as 15 of them and a value of no bits. */
static void decode_sequential(jpeg_scan *scan, jpeg_part *part, int16_t *samples) {
    jpeg_bits bits = scan->bits;
    const jpeg_huffman_table *table = part->ac_table;
    const jpeg_component *c = part->component;
    jpeg_block[0] = (uint32_t)(int16_t)read_dc(scan, &bits, part) * c->coefficients[0].quantiser;
    uint32_t last = 0;
    while (last < 63) {
        uint32_t entry = next_entry(scan, &bits, table), value = take_value(&bits, entry);
        uint32_t k = last + 1 + run_of(entry);
        if (k > 63) {
            if (mask_of(entry)) bad_block(scan, bits.count, past_the_end);
            break;
        }
        jpeg_set_coefficient(c, k, value);
        last = k;
    }
    scan->bits = bits;
    jpeg_idct(scan, c, last == 0, (uint16_t *)samples);
}

/* The size 16, which reads as a run of 1, stands for 32768 and has no bits after it. */
static void decode_difference(jpeg_scan *scan, jpeg_part *part, int16_t *unit) {
    jpeg_bits bits = scan->bits;
    uint32_t entry = next_entry(scan, &bits, part->dc_table);
    *unit = (int16_t)(take_value(&bits, entry) + (run_of(entry) << 15));
    scan->bits = bits;
}

static void decode_first_dc(jpeg_scan *scan, jpeg_part *part, int16_t *block) {
    block[0] = (int16_t)(read_dc(scan, &scan->bits, part) << scan->shift);
}

static void refine_dc(jpeg_scan *scan, jpeg_part *part, int16_t *block) {
    (void)part;
    block[0] = (int16_t)((uint16_t)block[0] | read_bit(scan, &scan->bits) << scan->shift);
}

INLINE uint32_t count_empty_blocks(jpeg_bits *bits, uint32_t run) {
    return (1u << (run - ENDS_BLOCK)) + take(bits, run - ENDS_BLOCK);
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
        uint32_t entry = next_entry(scan, &bits, table), value = take_value(&bits, entry),
                 run = run_of(entry);
        if (run >= ENDS_BLOCK) {
            scan->empty_blocks = count_empty_blocks(&bits, run) - 1;
            break;
        }
        k += run;
        if (value && k > last) bad_block(scan, bits.count, past_the_end);
        if (value) block[k] = (int16_t)(value * scale);
    }
    scan->bits = bits;
}

/* Goes on from k past `zeros` coefficients that are zero, to the next such one or the end of the band. Each
 * of the others on the way gets one more bit. */
INLINE uint32_t refine_run(jpeg_scan *scan, jpeg_bits *bits, int16_t *block, uint32_t k, uint32_t zeros) {
    for (uint32_t last = scan->last, step = 1u << scan->shift; k <= last; k++) {
        uint16_t *at = (uint16_t *)block + k;
        uint32_t value = *at;
        if (!value && !zeros--) break;
        if (value) *at = (uint16_t)(value + read_bit(scan, bits) * step * (1 - 2 * (value >> 15)));
    }
    return k;
}

/* G.1.2.3 */
static void refine_ac(jpeg_scan *scan, jpeg_part *part, int16_t *block) {
    jpeg_bits bits = scan->bits;
    uint32_t k = scan->first, last = scan->last, step = 1u << scan->shift, empty_blocks = scan->empty_blocks;
    for (; k <= last && !empty_blocks; k++) {
        uint32_t entry = next_entry(scan, &bits, part->ac_table), run = run_of(entry);
        uint32_t value = take_value(&bits, entry) * step;
        if (mask_of(entry) > 1) bad_block(scan, bits.count, "a refining scan adds more than one bit");
        if (run >= ENDS_BLOCK) {
            empty_blocks = count_empty_blocks(&bits, run);
            break;
        }
        k = refine_run(scan, &bits, block, k, run);
        if (value && k > last) bad_block(scan, bits.count, past_the_end);
        if (value) block[k] = (int16_t)value;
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
    if (scan->predictor)
        scan->decode_unit = decode_difference;
    else if (scan->first)
        scan->decode_unit = scan->refines ? refine_ac : decode_first_ac;
    else if (!scan->last)
        scan->decode_unit = scan->refines ? refine_dc : decode_first_dc;
    else
        scan->decode_unit = decode_sequential;
}
