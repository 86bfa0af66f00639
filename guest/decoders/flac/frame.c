/* Reads a frame (9): its header, a subframe for each channel, and its CRC. */
#include "flac.h"

enum { LEFT_SIDE = 8, SIDE_RIGHT, MID_SIDE };

typedef struct {
    bit_reader *bits;
    uint32_t crc; /* the CRC-8 so far */
} header_reader;

static uint32_t read_header_bytes(header_reader *in, uint32_t count) {
    uint32_t value = read_bits(in->bits, 8 * count);
    for (uint32_t i = 8 * count; i--;)
        in->crc = (in->crc << 1 & 0xFF) ^ 7 * ((in->crc >> 7 ^ value >> i) & 1);
    return value;
}

/* 9.1.5: the number of the frame or of its first sample, coded like a character in UTF-8. */
static uint64_t read_number(header_reader *in) {
    uint32_t first = read_header_bytes(in, 1), ones = 0;
    while (first << ones & 0x80) ones++;
    if (ones == 1 || ones == 8) bad_frame(in->bits, "a frame's number is malformed");
    uint64_t number = first & 0x7Fu >> ones;
    for (; ones > 1; ones--) {
        uint32_t byte = read_header_bytes(in, 1);
        if (byte >> 6 != 2) bad_frame(in->bits, "a frame's number is malformed");
        number = number << 6 | (byte & 0x3F);
    }
    return number;
}

/* 9.1.1; 0 for the reserved code. */
static uint32_t read_block_size(header_reader *in, uint32_t code) {
    if (code < 2) return 192 * code;
    if (code < 6) return 144u << code;
    return code < 8 ? read_header_bytes(in, code - 5) + 1 : 1u << code;
}

/* 9.1.2 */
static uint32_t read_rate(header_reader *in, uint32_t code, uint32_t declared) {
    static const uint32_t rates[] = {0,     88200, 176400, 192000, 8000,  16000,
                                     22050, 24000, 32000,  44100,  48000, 96000};
    if (code == 12) return 1000 * read_header_bytes(in, 1);
    if (code == 13) return read_header_bytes(in, 2);
    if (code == 14) return 10 * read_header_bytes(in, 2);
    return code && code < 12 ? rates[code] : declared;
}

/* Before 2007 a stream of variable block size counted samples without saying so; either count is accepted. */
static void check_number(flac_file *flac, uint64_t number, uint64_t offset) {
    if (flac->length && number != flac->next_number && number != flac->next_sample)
        doubt("a frame's number does not follow from the one before", offset);
    flac->next_number = number + 1;
    flac->next_sample = number + flac->block_size;
}

static void check_agreement(const flac_file *flac, uint32_t rate, uint32_t channels, uint32_t depth,
                            uint64_t offset) {
    const sound_header *header = &flac->header;
    if (rate == header->rate && channels == header->channels && depth == header->depth) return;
    if (!flac->length) damaged("the first frame has another rate, depth or channels than STREAMINFO", offset);
    unsupported(rate != header->rate     ? "a sample rate that changes within the stream"
                : depth != header->depth ? "a bit depth that changes within the stream"
                                         : "a number of channels that changes within the stream",
                offset);
}

/* 9.1. Returns the code for the channels. */
static uint32_t read_header(flac_file *flac, uint64_t offset) {
    static const uint8_t depths[8] = {0, 8, 12, 0, 16, 20, 24, 32};
    header_reader in = {&flac->bits, 0};
    uint32_t codes = read_header_bytes(&in, 4);
    uint32_t rate_code = codes >> 8 & 15, channel_code = codes >> 4 & 15, depth_code = codes >> 1 & 7;
    uint64_t number = read_number(&in);
    flac->block_size = read_block_size(&in, codes >> 12 & 15);
    uint32_t rate = read_rate(&in, rate_code, flac->header.rate);
    read_header_bytes(&in, 1);
    if (in.crc) bad_frame(in.bits, "a frame's header has a wrong CRC");
    if (!flac->block_size || rate_code == 15 || channel_code > MID_SIDE || depth_code == 3 || codes & 1)
        damaged("a frame's header has a reserved code", offset);
    check_agreement(flac, rate, channel_code < LEFT_SIDE ? channel_code + 1 : 2,
                    depth_code ? depths[depth_code] : flac->header.depth, offset);
    check_number(flac, number, offset);
    return channel_code;
}

/* 4.2. The side is left less right; the mid is half their sum, whose lost bit is the side's last. */
static void restore_stereo(uint32_t code, uint64_t *left, uint64_t *right, uint32_t count) {
    if (code == LEFT_SIDE)
        for (uint32_t i = 0; i < count; i++) right[i] = left[i] - right[i];
    if (code == SIDE_RIGHT)
        for (uint32_t i = 0; i < count; i++) left[i] += right[i];
    if (code == MID_SIDE)
        for (uint32_t i = 0; i < count; i++) {
            uint64_t side = right[i], restored = left[i] - (uint64_t)((int64_t)side >> 1);
            right[i] = restored;
            left[i] = restored + side;
        }
}

void flac_read_frame(flac_file *flac) {
    bit_reader *bits = &flac->bits;
    uint64_t offset = bits_place(bits);
    uint32_t code = read_header(flac, offset);
    for (uint32_t channel = 0; channel < flac->header.channels; channel++) {
        bool is_side = code >= LEFT_SIDE && channel == (code == SIDE_RIGHT ? 0 : 1);
        flac_read_subframe(bits, flac->header.depth + is_side, flac->samples[channel], flac->block_size);
    }
    read_bits(bits, bits->count % 8);
    read_bits(bits, 16);
    if (take_crc(bits)) damaged("a frame has a wrong CRC", offset);
    restore_stereo(code, (uint64_t *)flac->samples[0], (uint64_t *)flac->samples[1], flac->block_size);
    flac->length += flac->block_size;
}
