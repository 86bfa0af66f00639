/* The WAV decoder: RIFF and RIFX, and RF64 and BW64 (EBU Tech 3306, ITU-R BS.2088). It walks over the chunks
 * twice, first to find the format and the samples, then to send everything in the file's order. */
#include "wav.h"

#include "../sound_tags.h"

static void refuse_wave_list(const chunk *list) {
    uint8_t type[4];
    if (list->size < 4) return;
    read_input_at(list->start, type, 4);
    if (CHUNK_IS(type, "wavl")) unsupported("sound in a wave list (wavl)", list->start);
}

static void find_sound(wav_file *wav, uint64_t offset) {
    chunk found;
    while (!wav->format.start || !wav->data.start) {
        if (!wav_next_chunk(wav, &offset, &found)) {
            if (wav->end - offset >= CHUNK_HEADER)
                damaged("there is no chunk where one should begin", offset);
            damaged(wav->format.start ? "the file ends without a data chunk"
                                      : "the file ends without a fmt chunk",
                    wav->end);
        }
        if (CHUNK_IS(found.id, "fmt ") && !wav->format.start) wav->format = found;
        if (CHUNK_IS(found.id, "data") && !wav->data.start) wav->data = found;
        if (CHUNK_IS(found.id, "LIST")) refuse_wave_list(&found);
    }
}

/* Returns where the chunks stop. */
static uint64_t send_chunks(const wav_file *wav, uint64_t offset) {
    chunk found;
    while (wav_next_chunk(wav, &offset, &found)) {
        uint64_t place = found.start - CHUNK_HEADER;
        if (found.flaw) warn(found.flaw, place);
        if (found.start == wav->data.start) {
            wav_send_samples(wav);
            continue;
        }
        if (CHUNK_IS(found.id, "data")) warn("a second data chunk is kept as it stands, not as sound", place);
        if (CHUNK_IS(found.id, "bext") && found.size < BEXT_FIXED_SIZE)
            warn("a bext chunk that is too short for its fields is kept as it stands", place);
        wav_send_chunk(wav, &found);
    }
    return offset;
}

/* A recorder that loses its power leaves the sizes as it last wrote them. No other program reads on, and the
 * bytes may as well be padding, so they do not become samples. */
static bool may_have_more_sound(const wav_file *wav, uint64_t stop) {
    enum { LEAST = 1024 };
    uint8_t first[3];
    if (stop > wav->data.start + wav->data.size + 1 || find_trailing_tags(stop, wav->end) - stop < LEAST)
        return false;
    read_input_at(stop, first, sizeof first);
    return !same_bytes(first, "ID3", 3);
}

int main(void) {
    static wav_file wav;
    wav.end = input_size();
    wav.start = skip_leading_tags(wav.end);
    uint64_t first = wav_open(&wav);
    find_sound(&wav, first);
    wav_read_format(&wav);
    send_sound_header(&wav.header);
    send_text("file", text_span("Encoding"), text_span(wav_codec_name(wav.codec)));
    send_surroundings(0, wav.start);
    uint64_t stop = send_chunks(&wav, first);
    if (may_have_more_sound(&wav, stop))
        warn("the data chunk may be too small, since what follows it could be more sound", stop);
    /* Writers differ on whether the last chunk's padding counts. */
    uint64_t size = stop - wav.start - CHUNK_HEADER;
    if (!wav.data.flaw && (wav.form_size + 1) / 2 != (size + 1) / 2 &&
        wav.form_size != wav.end - wav.start - CHUNK_HEADER)
        warn("the size in the RIFF header is not that of its chunks", wav.start + 4);
    send_surroundings(stop, wav.end);
    return 0;
}
