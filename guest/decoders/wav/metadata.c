/* Sends the chunks that are not sound. Those of a RIFX file whose numbers are known are made little-endian,
 * so that they mean the same as a RIFF file's. */
#include "wav.h"

enum { MAX_READ_OUT = 16 << 20 }; /* bytes; a larger chunk is kept without its fields */

static void reverse_bytes(uint8_t *at, uint32_t count) {
    for (uint8_t *last = at + count - 1; at < last; at++, last--) {
        uint8_t first = *at;
        *at = *last;
        *last = first;
    }
}

static void swap_bext(uint8_t *bext) {
    enum { TIME_REFERENCE = 338, VERSION = 346, LOUDNESS = 412 };
    reverse_bytes(bext + TIME_REFERENCE, 4);
    reverse_bytes(bext + TIME_REFERENCE + 4, 4);
    reverse_bytes(bext + VERSION, 2);
    for (uint32_t i = 0; i < 5; i++) reverse_bytes(bext + LOUDNESS + 2 * i, 2);
}

static void swap_list(uint8_t *list, uint32_t size) {
    for (uint32_t at = 4; at + CHUNK_HEADER <= size;) {
        uint8_t *item = list + at;
        uint32_t length = big32(item + 4);
        at += CHUNK_HEADER;
        if (length > size - at) return;
        reverse_bytes(item + 4, 4);
        bool is_region = CHUNK_IS(item, "ltxt");
        if (length >= 4 && (is_region || CHUNK_IS(item, "labl") || CHUNK_IS(item, "note")))
            reverse_bytes(item + 8, 4);
        if (length >= 20 && is_region) {
            reverse_bytes(item + 12, 4);
            for (uint32_t field = 20; field < 28; field += 2) reverse_bytes(item + field, 2);
        }
        at += length + length % 2;
    }
}

static void swap_numbers(const uint8_t *id, uint8_t *contents, uint32_t size) {
    if (CHUNK_IS(id, "bext") && size >= BEXT_FIXED_SIZE) swap_bext(contents);
    if (CHUNK_IS(id, "LIST")) swap_list(contents, size);
    if (CHUNK_IS(id, "cue ") || CHUNK_IS(id, "fact"))
        for (uint32_t at = 0; at + 4 <= size; at += 4)
            if (at % CUE_POINT_SIZE != 12) reverse_bytes(contents + at, 4); /* that one is a chunk's name */
}

void wav_send_chunk(const wav_file *wav, const chunk *part) {
    static byte_list contents;
    if (!chunk_has_fields(part->id) || part->size > MAX_READ_OUT) {
        copy_part(wav->is_big_endian ? "RIFX " : "RIFF ", (span){part->id, 4}, part->start, part->size);
        return;
    }
    contents.size = 0;
    read_input_at(part->start, list_extend(&contents, (uint32_t)part->size), (uint32_t)part->size);
    if (wav->is_big_endian) swap_numbers(part->id, contents.data, contents.size);
    send_chunk(part->id, list_span(&contents));
}
