/* A WAV file whose first bytes are damaged is still known by those that follow them. */
#include "archive/sound/signature.h"

#include "archive/bytes.h"
#include "archive/view_io.h"
#include "base/text.h"

enum { ID3_HEADER = 10, ID3_HAS_FOOTER = 0x10, MAX_TAGS = 16, LOOKED_AT = 40 };

uint64_t vt_sound_start(int descriptor) {
    uint64_t start = 0;
    for (int count = 0; count < MAX_TAGS; count++) {
        uint8_t tag[ID3_HEADER];
        size_t got = 0;
        if (!vt_read_at(descriptor, start, tag, sizeof tag, &got) || got < sizeof tag ||
            memcmp(tag, "ID3", 3) != 0)
            break;
        for (int i = 0; i < 4; i++) start += (uint64_t)(tag[9 - i] & 0x7F) << 7 * i;
        start += tag[3] >= 4 && tag[5] & ID3_HAS_FOOTER ? 2 * ID3_HEADER : ID3_HEADER;
    }
    return start;
}

typedef struct {
    uint8_t bytes[LOOKED_AT];
    size_t size;
} opening;

static opening opening_of(const vt_specimen *file) {
    opening first = {.size = file->head.size < LOOKED_AT ? file->head.size : LOOKED_AT};
    memcpy(first.bytes, file->head.data, first.size);
    if (memcmp(first.bytes, "ID3", 3) == 0 &&
        !vt_read_at(file->descriptor, vt_sound_start(file->descriptor), first.bytes, LOOKED_AT, &first.size))
        first.size = 0;
    return first;
}

static bool has(const opening *first, size_t offset, const char *mark) {
    return vt_has_at((vt_bytes){first->bytes, first->size}, offset, vt_text_bytes(mark));
}

bool vt_is_wav(const vt_specimen *file) {
    opening first = opening_of(file);
    bool is_riff =
        has(&first, 0, "RIFF") || has(&first, 0, "RIFX") || has(&first, 0, "RF64") || has(&first, 0, "BW64");
    bool is_wave64 = has(&first, 0, "riff\x2E\x91\xCF\x11") && has(&first, 24, "wave");
    return (is_riff && has(&first, 8, "WAVE")) || has(&first, 8, "WAVEfmt ") || is_wave64;
}

bool vt_is_flac(const vt_specimen *file) {
    opening first = opening_of(file);
    return has(&first, 0, "fLaC") || (has(&first, 0, "OggS") && has(&first, 28, "\177FLAC"));
}
