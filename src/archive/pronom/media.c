/* Tells apart the kinds of WAVE, knows MP3 by its frames, and video files by their brands. */
#include "archive/pronom/probe.h"

#include "base/numbers.h"

enum { PCM = 1, MPEG = 0x50, EXTENSIBLE = 0xFFFE, BEXT_VERSION_AT = 346 };

typedef struct {
    uint64_t coding, bext_version;
    bool has_bext;
    const char *exif;
} wave;

static const char *exif_audio(vt_bytes list) {
    if (!VT_HAS_AT(list, 0, "exifever")) return NULL;
    if (VT_HAS_AT(list, 12, "0200")) return "x-fmt/397";
    if (VT_HAS_AT(list, 12, "0210")) return "x-fmt/389";
    return VT_HAS_AT(list, 12, "0220") ? "x-fmt/396" : NULL;
}

static wave read_chunks(vt_probe *probe, uint64_t long_data_size) {
    wave found = {0};
    uint64_t at = 12;
    for (size_t i = 0; i < VT_PROBE_MAX_PARTS; i++) {
        vt_bytes chunk = vt_probe_read(probe, at, 8 + BEXT_VERSION_AT + 2);
        if (chunk.size < 8 || !chunk.data[0]) break;
        vt_bytes body = {chunk.data + 8, chunk.size - 8};
        uint64_t size = vt_little_at(chunk, 4, 4);
        if (VT_HAS_AT(chunk, 0, "fmt ")) found.coding = vt_little_at(body, 0, 2);
        if (VT_HAS_AT(chunk, 0, "LIST") && !found.exif) found.exif = exif_audio(body);
        if (VT_HAS_AT(chunk, 0, "data") && size == UINT32_MAX) size = vt_least(long_data_size, INT64_MAX);
        if (VT_HAS_AT(chunk, 0, "bext")) {
            found.has_bext = true;
            found.bext_version = vt_little_at(body, BEXT_VERSION_AT, 2);
        }
        at += 8 + size + size % 2;
    }
    return found;
}

const char *vt_pronom_of_wave(vt_probe *probe) {
    static const char *const broadcast[][4] = {
        /* PCM, MPEG, extensible, any other; a row for each version */
        {"fmt/703", "fmt/706", "fmt/709", "fmt/1"},
        {"fmt/704", "fmt/707", "fmt/710", "fmt/2"},
        {"fmt/705", "fmt/708", "fmt/711", "fmt/527"},
    };
    vt_bytes head = probe->file->head;
    if (VT_HAS_AT(head, 0, "RF64"))
        return read_chunks(probe, vt_little_at(head, 28, 8)).has_bext ? "fmt/713" : "fmt/712";
    wave file = read_chunks(probe, UINT32_MAX);
    size_t column = file.coding == PCM ? 0 : file.coding == MPEG ? 1 : file.coding == EXTENSIBLE ? 2 : 3;
    if (file.has_bext && file.bext_version < VT_COUNT(broadcast)) return broadcast[file.bext_version][column];
    if (file.exif) return file.exif;
    if (!VT_HAS_AT(head, 12, "fmt ")) return "fmt/6"; /* PRONOM looks for the format nowhere else */
    if (file.coding == EXTENSIBLE) return "fmt/143";
    return vt_little_at(head, 16, 4) != 16 ? "fmt/142" : file.coding == PCM ? "fmt/141" : "fmt/6";
}

/* The size of the frame of MPEG audio layer 3 that has this header, or 0 (ISO 11172-3, 2.4.2.3). */
static uint64_t frame_size(uint64_t header) {
    static const uint16_t kilobits[2][16] = {
        {0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160},
        {0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320},
    };
    static const uint16_t rates[4][4] = {
        {11025, 12000, 8000}, {0}, {22050, 24000, 16000}, {44100, 48000, 32000}};
    uint64_t version = header >> 19 & 3, rate = rates[version][header >> 10 & 3];
    uint64_t bits = UINT64_C(1000) * kilobits[version == 3][header >> 12 & 15];
    if ((header & 0xFFE60000) != 0xFFE20000 || !rate || !bits) return 0;
    return (version == 3 ? 144 : 72) * bits / rate + (header >> 9 & 1);
}

static uint64_t after_id3(vt_probe *probe) {
    vt_bytes head = probe->file->head;
    if (!VT_HAS_AT(head, 0, "ID3") || head.size < 10) return 0;
    uint64_t at = 0;
    for (size_t i = 6; i < 10; i++) at = at << 7 | (head.data[i] & 0x7F);
    at += head.data[5] & 0x10 ? 20 : 10; /* its header, and perhaps a footer */
    vt_bytes padding = vt_probe_read(probe, at, VT_PROBE_WINDOW);
    for (size_t i = 0; i < padding.size && !padding.data[i]; i++) at++;
    return at;
}

/* FLAC or MP3, either of which may follow an ID3 tag. */
const char *vt_pronom_of_frames(vt_probe *probe) {
    uint64_t at = after_id3(probe);
    vt_bytes start = vt_probe_read(probe, at, 8);
    if (VT_HAS_AT(start, 0, "fLaC\0\0\0\x22") || VT_HAS_AT(start, 0, "fLaC\x80\0\0\x22")) return "fmt/279";
    for (int frames = 0; frames < 4; frames++) {
        uint64_t size = frame_size(vt_number_at(vt_probe_read(probe, at, 4), 0, 4, true));
        if (!size) return NULL;
        at += size;
    }
    return "fmt/134";
}

const char *vt_pronom_of_mp4(vt_probe *probe) {
    vt_bytes box = {probe->file->head.data,
                    (size_t)vt_least(vt_number_at(probe->file->head, 0, 4, true), probe->file->head.size)};
    static const char *const heif[] = {"heic", "heix", "hevc", "hevx", "mif1", "msf1"};
    static const char *const mp4[] = {"isom", "iso2", "mp41", "mp42"};
    for (size_t i = 0; i < VT_COUNT(heif); i++)
        if (vt_has_at(box, 8, (vt_bytes){(const uint8_t *)heif[i], 4})) return "fmt/1101";
    uint64_t release = vt_little_at(box, 11, 1);
    if (VT_HAS_AT(box, 8, "3gp") && release >= '4' && release <= '9') return "fmt/357";
    for (size_t i = 0; i < VT_COUNT(mp4); i++)
        if (vt_mentions(box, mp4[i])) return "fmt/199";
    return NULL;
}

const char *vt_pronom_of_matroska(vt_probe *probe) {
    vt_bytes type = vt_after(vt_probe_read(probe, 0, 64), VT_MARK("\x42\x82"));
    if (VT_HAS_AT(type, 0, "\x88matroska")) return "fmt/569";
    return VT_HAS_AT(type, 0, "\x84webm") ? "fmt/573" : NULL;
}
