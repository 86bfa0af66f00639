/* Sends the data chunk as the view's samples. Little-endian PCM and floats are those already. */
#include "wav.h"

/* IMA ADPCM is read by words, so up to three bytes past a short block. */
static uint8_t stored[SOUND_PIECE + 4], expanded[4 * SOUND_PIECE];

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
    static uint16_t table[256];
    static bool has_table;
    for (uint32_t code = 0; code < 256 && !has_table; code++)
        table[code] = (uint16_t)(wav->codec == WAV_A_LAW ? expand_a_law(code) : expand_mu_law(code));
    has_table = true;
    UNROLLED
    for (uint32_t i = 0; i < size; i++) put_little16(expanded + 2 * i, table[stored[i]]);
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

INLINE void reverse_samples(uint32_t size, uint32_t width) {
    for (uint32_t at = 0; at < size; at += width) reverse_bytes(stored + at, width);
}

static void send_plain(const wav_file *wav, uint32_t size) {
    uint32_t width = wav->is_big_endian ? wav->header.width : 1;
    if (width == 2)
        reverse_samples(size, 2); /* the usual width is worth a loop of its own */
    else if (width > 2)
        reverse_samples(size, width);
    if (wav->is_in_low_bytes) {
        __builtin_memmove(stored + 1, stored, size);
        for (uint32_t at = 0; at < size; at += 4) stored[at] = 0;
    }
    send_samples(stored, size);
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
