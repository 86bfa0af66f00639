/* Interleaves the channels, adds them to the MD5 in the form that 8.2 asks for, and sends them in the view's.
 */
#include "flac.h"

static uint8_t waiting[SOUND_PIECE + 8]; /* each store is of eight bytes */

/* The MD5 is of signed samples in the low bits of their bytes. The view has them in the high bits, and a
 * single byte unsigned. Eight bytes are changed at once, as far as they hold whole samples. */
static void justify(const sound_header *header, uint32_t size) {
    uint32_t width = header->width, shift = 8 * width - header->depth, step = 8 - 8 % width;
    uint64_t kept = 0, all = step == 8 ? UINT64_MAX : (UINT64_C(1) << 8 * step) - 1;
    uint64_t flipped = width == 1 ? UINT64_C(0x8080808080808080) : 0;
    if (!shift && !flipped) return;
    for (uint32_t i = 0; i < step; i += width) kept |= ((UINT64_C(1) << header->depth) - 1) << 8 * i;
    for (uint32_t at = 0; at < size; at += step) {
        uint64_t word = little64(waiting + at);
        put_little64(waiting + at, ((word & kept) << shift ^ flipped) | (word & ~all));
    }
}

void flac_flush(flac_file *flac) {
    if (flac->has_signature) md5_add(&flac->sum, (span){waiting, flac->waiting});
    justify(&flac->header, flac->waiting);
    send_samples(waiting, flac->waiting);
    flac->waiting = 0;
}

/* Returns bits that are set above the depth if some sample is too large for it. */
static uint64_t interleave(const flac_file *flac, uint32_t start, uint32_t end, uint8_t *out) {
    uint32_t channels = flac->header.channels, width = flac->header.width;
    uint64_t half = UINT64_C(1) << (flac->header.depth - 1), scale = UINT64_C(1) << 8 * width, seen = 0;
    const int64_t *left = flac->samples[0], *right = flac->samples[1];
    if (channels == 2) {
        for (uint32_t i = start; i < end; i++, out += 2 * width) {
            uint64_t first = (uint64_t)left[i], second = (uint64_t)right[i];
            seen |= (first + half) | (second + half);
            put_little64(out, (first & (scale - 1)) + second * scale);
        }
        return seen;
    }
    for (uint32_t i = start; i < end; i++)
        for (uint32_t channel = 0; channel < channels; channel++, out += width) {
            uint64_t sample = (uint64_t)flac->samples[channel][i];
            seen |= sample + half;
            put_little64(out, sample);
        }
    return seen;
}

void flac_put_frame(flac_file *flac) {
    uint32_t size = flac->header.channels * flac->header.width;
    for (uint32_t done = 0, count; done < flac->block_size; done += count) {
        if (SOUND_PIECE - flac->waiting < size) flac_flush(flac);
        count = smaller(flac->block_size - done, (SOUND_PIECE - flac->waiting) / size);
        if (interleave(flac, done, done + count, waiting + flac->waiting) >> flac->header.depth)
            damaged("a sample has more bits than the stream's depth", bits_place(&flac->bits));
        flac->waiting += count * size;
    }
}
