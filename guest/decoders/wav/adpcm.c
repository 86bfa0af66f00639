/* IMA's and Microsoft's ADPCM with 4 bits for a sample (Microsoft, "New Multimedia Data Types and Data
 * Techniques", 1994). Each block starts afresh, with a header for each channel. */
#include "wav.h"

enum { IMA_HEADER = 4, MS_HEADER = 7, IMA_STEPS = 89 };

uint32_t adpcm_frames(const wav_file *wav, uint32_t size) {
    uint32_t channels = wav->header.channels;
    if (wav->codec == WAV_MS_ADPCM)
        return size < MS_HEADER * channels ? 0 : 2 + 2 * (size - MS_HEADER * channels) / channels;
    if (size < IMA_HEADER * channels) return 0;
    size -= IMA_HEADER * channels;
    return 1 + (channels == 1 ? 2 * size : size / (4 * channels) * 8);
}

INLINE int32_t clamp16(int32_t sample) {
    if ((uint32_t)sample + 0x8000 <= 0xFFFF) return sample;
    return sample < 0 ? -0x8000 : 0x7FFF;
}

/* For each step and code, at 16 * step + code: what to add to the sample, and 16 times the next step. */
static struct {
    int32_t difference;
    uint32_t next;
} ima_table[IMA_STEPS * 16];

static void fill_ima_table(void) {
    static const int16_t sizes[IMA_STEPS] = {
        7,    8,     9,     10,    11,    12,    13,    14,    16,    17,    19,    21,    23,    25,   28,
        31,   34,    37,    41,    45,    50,    55,    60,    66,    73,    80,    88,    97,    107,  118,
        130,  143,   157,   173,   190,   209,   230,   253,   279,   307,   337,   371,   408,   449,  494,
        544,  598,   658,   724,   796,   876,   963,   1060,  1166,  1282,  1411,  1552,  1707,  1878, 2066,
        2272, 2499,  2749,  3024,  3327,  3660,  4026,  4428,  4871,  5358,  5894,  6484,  7132,  7845, 8630,
        9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767};
    for (uint32_t i = 0; i < IMA_STEPS * 16; i++) {
        uint32_t step = i / 16;
        int32_t size = sizes[step];
        int32_t difference = size / 8 + (i & 1 ? size / 4 : 0) + (i & 2 ? size / 2 : 0) + (i & 4 ? size : 0);
        ima_table[i].difference = i & 8 ? -difference : difference;
        ima_table[i].next = 16 * (i & 4 ? smaller(step + 2 + 2 * (i & 3), IMA_STEPS - 1) : step - (step > 0));
    }
}

/* The channels take turns, four bytes at a time; the low half of a byte comes first. */
static void decode_ima(const uint8_t *in, uint32_t channels, uint32_t frames, uint8_t *out, uint64_t offset) {
    if (in[2] >= IMA_STEPS) damaged("an ADPCM block has an impossible step", offset);
    int32_t sample = (int16_t)little16(in);
    uint32_t row = 16 * in[2], codes = 0;
    put_little16(out, (uint32_t)sample);
    for (uint32_t i = 0; i < frames - 1; i++, codes >>= 4) {
        if (i % 8 == 0) codes = little32(in += 4 * channels);
        row += codes & 15;
        sample = clamp16(sample + ima_table[row].difference);
        row = ima_table[row].next;
        put_little16(out += 2 * channels, (uint32_t)sample);
    }
}

/* The header has each field for all channels in turn. So have the codes, the high half of a byte first. */
static void decode_ms(const wav_file *wav, const uint8_t *block, uint32_t channel, uint32_t frames,
                      uint8_t *out) {
    static const int32_t adaptation[16] = {230, 230, 230, 230, 307, 409, 512, 614,
                                           768, 614, 512, 409, 307, 230, 230, 230};
    uint32_t channels = wav->header.channels;
    const uint8_t *fields = block + channels + 2 * channel, *codes = block + MS_HEADER * channels;
    int64_t weight = wav->predictors[block[channel]][0], older_weight = wav->predictors[block[channel]][1];
    int32_t step = (int16_t)little16(fields), last = (int16_t)little16(fields + 2 * channels),
            older = (int16_t)little16(fields + 4 * channels);
    put_little16(out, (uint32_t)older);
    if (frames > 1) put_little16(out += 2 * channels, (uint32_t)last);
    for (uint32_t i = 2, at = channel; i < frames; i++, at += channels) {
        int32_t code = codes[at / 2] >> (at % 2 ? 0 : 4) & 15;
        int32_t predicted = (int32_t)((last * weight + older * older_weight) >> 8);
        older = last;
        last = clamp16(predicted + ((code ^ 8) - 8) * step);
        step = (int16_t)(step * adaptation[code] >> 8);
        if (step < 16) step = 16;
        put_little16(out += 2 * channels, (uint32_t)last);
    }
}

void adpcm_decode(const wav_file *wav, const uint8_t *block, uint32_t frames, uint8_t *out, uint64_t offset) {
    if (wav->codec == WAV_IMA_ADPCM && !ima_table[1].difference) fill_ima_table();
    for (uint32_t channel = 0; channel < wav->header.channels; channel++, out += 2) {
        if (wav->codec == WAV_IMA_ADPCM)
            decode_ima(block + IMA_HEADER * channel, wav->header.channels, frames, out, offset);
        else if (block[channel] < wav->predictor_count)
            decode_ms(wav, block, channel, frames, out);
        else
            damaged("an ADPCM block names a predictor that the file lacks", offset);
    }
}
