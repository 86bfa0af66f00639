/* Sends the data chunk as the view's samples. Little-endian PCM and floats are those already. */
#include "wav.h"

/* A word costs the UVC no more than a byte, so loops go by words, and may pass the end of the samples. */
static uint8_t stored[SOUND_PIECE + 8], expanded[4 * SOUND_PIECE];

/* ITU-T G.711: a sign, a segment of three bits and a step of four, here scaled to 16 bits. */
static int32_t expand_a_law(uint32_t code) {
    code ^= 0x55;
    uint32_t segment = code >> 4 & 7, middle = (code & 15) * 16 + 8;
    int32_t size = (int32_t)(segment ? (middle + 256) << (segment - 1) : middle);
    return code & 0x80 ? size : -size;
}

static int32_t expand_mu_law(uint32_t code) {
    enum { BIAS = 132 };
    code ^= 0xFF;
    int32_t size = (int32_t)(((code & 15) * 8 + BIAS) << (code >> 4 & 7)) - BIAS;
    return code & 0x80 ? -size : size;
}

static void send_companded(const wav_file *wav, uint32_t size) {
    static uint64_t table[256];
    static bool has_table;
    for (uint32_t code = 0; code < 256 && !has_table; code++)
        table[code] = (uint16_t)(wav->codec == WAV_A_LAW ? expand_a_law(code) : expand_mu_law(code));
    has_table = true;
    for (uint32_t i = 0; i < size; i += 4) {
        uint32_t codes = little32(stored + i);
        put_little64(expanded + 2 * i, table[codes & 0xFF] | table[codes >> 8 & 0xFF] << 16 |
                                           table[codes >> 16 & 0xFF] << 32 | table[codes >> 24] << 48);
    }
    send_samples(expanded, 2 * size);
}

static void send_adpcm(const wav_file *wav, uint32_t size, uint64_t offset) {
    uint32_t made = 0;
    for (uint32_t at = 0; at < size; at += wav->block_size) {
        uint32_t frames = smaller(adpcm_frames(wav, smaller(size - at, wav->block_size)), wav->block_frames);
        adpcm_decode(wav, stored + at, frames, expanded + made, offset + at);
        made += 2 * frames * wav->header.channels;
    }
    send_samples(expanded, made);
}

/* Turns round as many samples at a time as eight bytes hold. */
INLINE void reverse_samples(uint32_t size, uint32_t width) {
    uint32_t step = 8 - 8 % width;
    uint64_t first_bytes = 0;
    for (uint32_t i = 0; i < step; i += width) first_bytes |= UINT64_C(0xFF) << 8 * i;
    for (uint32_t at = 0; at < size; at += step) {
        uint64_t word = little64(stored + at), reversed = 0;
        for (uint32_t i = 0; i < width; i++) reversed |= (word >> 8 * i & first_bytes) << 8 * (width - 1 - i);
        put_little64(expanded + at, reversed);
    }
}

static void send_plain(const wav_file *wav, uint32_t size) {
    uint32_t width = wav->header.width;
    uint8_t *samples = wav->is_big_endian ? expanded : stored;
    if (wav->is_big_endian) switch (width) { /* the usual widths are worth loops of their own */
        case 2: reverse_samples(size, 2); break;
        case 3: reverse_samples(size, 3); break;
        case 4: reverse_samples(size, 4); break;
        default: reverse_samples(size, width);
        }
    for (uint32_t at = 0; wav->is_in_low_bytes && at < size; at += 8)
        put_little64(samples + at, (little64(samples + at) & UINT64_C(0x00FFFFFF00FFFFFF)) << 8);
    send_samples(samples, size);
}

void wav_send_samples(const wav_file *wav) {
    bool is_adpcm = wav->codec == WAV_MS_ADPCM || wav->codec == WAV_IMA_ADPCM;
    uint32_t piece = SOUND_PIECE - SOUND_PIECE % wav->block_size;
    uint32_t rest = (uint32_t)(wav->data.size % wav->block_size);
    if (is_adpcm && adpcm_frames(wav, rest)) rest = 0; /* the last block may be short */
    uint64_t end = wav->data.start + wav->data.size - rest;
    for (uint64_t offset = wav->data.start; offset < end; offset += piece) {
        uint32_t size = end - offset < piece ? (uint32_t)(end - offset) : piece;
        read_input_at(offset, stored, size);
        if (is_adpcm)
            send_adpcm(wav, size, offset);
        else if (wav->codec == WAV_A_LAW || wav->codec == WAV_MU_LAW)
            send_companded(wav, size);
        else
            send_plain(wav, size);
    }
    if (!rest) return;
    warn("the sound ends with part of a frame, which is kept as it stands", end);
    copy_part("stray bytes", text_span(""), end, rest);
}
