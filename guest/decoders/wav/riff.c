/* Walks over the chunks of a RIFF form. The file's size is trusted before the form's, and a wrong size of the
 * data chunk is told from a file that was cut short. */
#include "wav.h"

#include "../sound_tags.h"

enum { FORM_HEADER = 12, DS64_SIZE = 28 };

static void read_ds64(wav_file *wav) {
    uint8_t bytes[CHUNK_HEADER + DS64_SIZE];
    uint64_t offset = wav->start + FORM_HEADER;
    read_input_at(offset, bytes, sizeof bytes);
    uint32_t size = little32(bytes + 4);
    if (!CHUNK_IS(bytes, "ds64") || size < DS64_SIZE) {
        if (wav->form_size == UINT32_MAX) damaged("an RF64 file does not begin with its ds64 chunk", offset);
        return;
    }
    wav->is_rf64 = true;
    if (wav->form_size == UINT32_MAX) wav->form_size = little64(bytes + 8);
    wav->long_data_size = little64(bytes + 16);
    wav->long_size_count = smaller(smaller(little32(bytes + 32), (size - DS64_SIZE) / 12), MAX_LONG_SIZES);
    read_input_at(offset + sizeof bytes, wav->long_sizes[0], 12 * wav->long_size_count);
}

uint64_t wav_open(wav_file *wav) {
    uint8_t form[FORM_HEADER];
    read_input_at(wav->start, form, sizeof form);
    if (CHUNK_IS(form, "riff")) unsupported("Sony Wave64", wav->start);
    bool has_long_sizes = CHUNK_IS(form, "RF64") || CHUNK_IS(form, "BW64");
    wav->is_big_endian = CHUNK_IS(form, "RIFX");
    if (!CHUNK_IS(form, "RIFF") && !wav->is_big_endian && !has_long_sizes)
        damaged("the RIFF signature is wrong", wav->start);
    if (!CHUNK_IS(form + 8, "WAVE")) damaged("the RIFF form is not WAVE", wav->start + 8);
    wav->form_size = wav32(wav, form + 4);
    if (has_long_sizes) read_ds64(wav);
    return wav->start + FORM_HEADER;
}

static bool read_header(const wav_file *wav, uint64_t offset, chunk *found) {
    uint8_t header[CHUNK_HEADER];
    if (offset + CHUNK_HEADER > wav->end) return false;
    read_input_at(offset, header, CHUNK_HEADER);
    *found = (chunk){.start = offset + CHUNK_HEADER, .size = wav32(wav, header + 4)};
    copy_bytes(found->id, header, 4);
    if (wav->is_rf64 && (found->size == UINT32_MAX || !found->size) && CHUNK_IS(header, "data"))
        found->size = wav->long_data_size;
    for (uint32_t i = 0; i < wav->long_size_count && found->size == UINT32_MAX; i++)
        if (CHUNK_IS(header, wav->long_sizes[i])) found->size = little64(wav->long_sizes[i] + 4);
    return is_chunk_id(header) && !CHUNK_IS(header, "RIFF");
}

static bool fits(const wav_file *wav, const chunk *found) {
    return found->size <= wav->end - found->start;
}

/* 0 if no chunk begins there, 1 if one may, and 2 if what follows it bears that out. */
static uint32_t evidence_of_chunk(const wav_file *wav, uint64_t offset) {
    chunk found;
    if (!read_header(wav, offset, &found)) return 0;
    if (CHUNK_IS(found.id, "data")) return 2;
    if (!fits(wav, &found)) return 0;
    uint64_t next = found.start + found.size + found.size % 2;
    return next >= wav->end || read_header(wav, next, &found) ? 2 : 1;
}

/* Whether the samples can stop at that offset: nothing follows but chunks or tags. */
static bool is_boundary(const wav_file *wav, uint64_t offset) {
    if (offset > wav->end) return false;
    uint64_t padded = offset + (offset - wav->start) % 2;
    return padded >= find_trailing_tags(offset, wav->end) || evidence_of_chunk(wav, padded) == 2;
}

/* What programs write when they cannot come back to the header: nothing, or about as much as fits in 31, 32,
 * 63 or 64 bits. */
static bool is_placeholder(uint64_t size) {
    enum { NEAR = 1 << 20 };
    uint64_t from_half = size - (0x80000000 - NEAR), from_full = UINT32_MAX - size;
    return !size || from_half < 2 * NEAR || from_full < NEAR || size >= INT64_MAX - NEAR;
}

/* Past 4 GiB, a program that does not know RF64 lets the size start again from zero. */
static bool mend_wrapped_size(const wav_file *wav, chunk *data) {
    uint64_t lost = (wav->end - data->start - data->size) >> 32 << 32;
    if (!lost || wav->is_rf64 || !is_boundary(wav, data->start + data->size + lost)) return false;
    data->size += lost;
    data->flaw = "the size of the data chunk has overflowed its 32 bits, and is taken from the file's";
    return true;
}

static void settle_data_size(const wav_file *wav, chunk *data) {
    uint64_t file_size = wav->end - wav->start, form_end = wav->start + CHUNK_HEADER + wav->form_size;
    if (fits(wav, data) && (is_boundary(wav, data->start + data->size) || mend_wrapped_size(wav, data)))
        return;
    if (is_placeholder(data->size) && !(wav->is_rf64 && data->size - 1 < UINT32_MAX - 1)) {
        data->flaw = "the size of the data chunk was never set, so the sound is read to the end of the file";
    } else if (fits(wav, data)) {
        return;
    } else if (data->start + data->size > form_end && file_size - wav->form_size <= CHUNK_HEADER) {
        /* The form's size is the file's, so nothing has been lost since the header was written. */
        data->flaw = "the size of the data chunk is too large, so the sound is read to the end of the file";
    } else {
        damaged("the file ends before its data chunk does", wav->end);
    }
    data->size = find_trailing_tags(data->start, wav->end) - data->start;
}

bool wav_next_chunk(const wav_file *wav, uint64_t *offset, chunk *found) {
    if (!read_header(wav, *offset, found)) return false;
    if (CHUNK_IS(found->id, "data") && !wav->data.start) settle_data_size(wav, found);
    if (found->start == wav->data.start) *found = wav->data;
    if (!fits(wav, found)) {
        if (!wav->data.start) damaged("a chunk runs past the end of the file", *offset);
        if (*offset >= wav->start + CHUNK_HEADER + wav->form_size) return false;
        found->size = wav->end - found->start;
        found->flaw = "a chunk runs past the end of the file, and what there is of it is kept";
    }
    *offset = found->start + found->size;
    if (found->size % 2 == 0 || *offset == wav->end) return true;
    if (evidence_of_chunk(wav, *offset) <= evidence_of_chunk(wav, *offset + 1))
        *offset += find_trailing_tags(*offset, wav->end) > *offset;
    else if (!found->flaw)
        found->flaw = "a chunk of odd size lacks the byte that pads it";
    return true;
}
