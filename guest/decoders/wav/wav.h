/* What the parts of the WAV decoder share. */
#ifndef WAV_H
#define WAV_H

#include "../sound_chunks.h"

enum { WAV_PCM = 1, WAV_MS_ADPCM, WAV_FLOAT, WAV_A_LAW = 6, WAV_MU_LAW, WAV_IMA_ADPCM = 0x11 };
enum { MAX_PREDICTORS = 256, MAX_LONG_SIZES = 64 };

typedef struct {
    uint8_t id[4];
    uint64_t start, size; /* of its contents */
    const char *flaw;     /* of its size, or NULL */
} chunk;

typedef struct {
    uint64_t start, end; /* of the RIFF form and of the file */
    bool is_big_endian, is_rf64;
    uint64_t form_size; /* as declared */

    /* What ds64 says of chunks whose sizes do not fit in their headers. */
    uint64_t long_data_size;
    uint32_t long_size_count;
    uint8_t long_sizes[MAX_LONG_SIZES][12];

    chunk format, data;
    sound_header header;
    uint32_t codec;
    bool is_in_low_bytes;              /* each sample, of three bytes in four */
    uint32_t block_size, block_frames; /* a block is a frame, except in ADPCM */
    uint32_t predictor_count;
    int32_t predictors[MAX_PREDICTORS][2];
} wav_file;

INLINE uint32_t wav16(const wav_file *wav, const uint8_t *at) {
    return wav->is_big_endian ? big16(at) : little16(at);
}

INLINE uint32_t wav32(const wav_file *wav, const uint8_t *at) {
    return wav->is_big_endian ? big32(at) : little32(at);
}

/* riff.c. The first returns the offset of the first chunk. The second reads the header at *offset and moves
 * on to the next; it returns false, and stays, if no chunk is there. */
uint64_t wav_open(wav_file *wav);
bool wav_next_chunk(const wav_file *wav, uint64_t *offset, chunk *found);

/* metadata.c */
void wav_send_chunk(const wav_file *wav, const chunk *part);

/* format.c fills in the header and all that follows it in wav_file. */
void wav_read_format(wav_file *wav);
const char *wav_codec_name(uint32_t codec);

/* samples.c */
void wav_send_samples(const wav_file *wav);

/* adpcm.c: how many frames a block of this size holds, and so many frames of a block as 16-bit samples. */
uint32_t adpcm_frames(const wav_file *wav, uint32_t size);
void adpcm_decode(const wav_file *wav, const uint8_t *block, uint32_t frames, uint8_t *out, uint64_t offset);

#endif
