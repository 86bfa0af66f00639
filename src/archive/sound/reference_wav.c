/* libsndfile's reading of a WAV file. It reads through functions of ours, which patch the few sizes and names
 * in a header that it would not understand. The samples and the metadata reach it as they are. */
#include "archive/bytes.h"
#include "archive/sound/reference.h"

#include "base/numbers.h"
#include "base/shared_library.h"
#include "base/text.h"
#include "reference_files.h"

#include <inttypes.h>
#include <pthread.h>
#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>

/* clang-format off */
#define SNDFILE_FUNCTIONS(X)                                                                            \
    X(sf_version_string) X(sf_open_virtual) X(sf_close) X(sf_strerror) X(sf_command) X(sf_get_string)   \
    X(sf_get_chunk_iterator) X(sf_get_chunk_size) X(sf_get_chunk_data) X(sf_readf_short) X(sf_readf_int) \
    X(sf_readf_float) X(sf_readf_double)
/* clang-format on */
VT_SHARED_LIBRARY(sndfile, VT_LIBSNDFILE, SNDFILE_FUNCTIONS)

enum {
    PIECE = 8192,
    MAX_CHUNK = 16 << 20,
    MAX_CUES = 2500,
    MAX_HISTORY = 16384,
    LOG_SIZE = 2048,
    MAX_WALK = 4096,
    MAX_PATCHES = 32,
    USUAL_PREDICTORS = 7
};

typedef struct {
    SNDFILE *file;
    SF_INFO info;
    uint64_t offset, size; /* as the library sees the file, which may end in added zeros */
    bool fell_short;       /* a read did */
    struct {
        uint64_t offset;
        uint32_t value; /* little-endian */
    } patches[MAX_PATCHES];
    size_t patch_count;
    bool has_padded; /* some chunks are shown a byte longer */
    char form[4];
    uint64_t data_start, data_size;            /* as declared, or 0 */
    uint8_t format[22 + 4 * USUAL_PREDICTORS]; /* the start of the fmt chunk */
    union {
        short shorts[PIECE];
        int ints[PIECE];
        float floats[PIECE];
        double doubles[PIECE];
    } piece;
} reading;

static reading *reading_of(void *reference) {
    return ((vt_sound_reference *)reference)->state;
}

static sf_count_t tell_size(void *context) {
    return (sf_count_t)reading_of(context)->size;
}

static sf_count_t tell_offset(void *context) {
    return (sf_count_t)reading_of(context)->offset;
}

static sf_count_t seek(sf_count_t offset, int whence, void *context) {
    reading *self = reading_of(context);
    uint64_t target = (uint64_t)offset + (whence == SEEK_CUR   ? self->offset
                                          : whence == SEEK_END ? self->size
                                                               : 0);
    if (target > INT64_MAX) return -1;
    self->offset = target;
    return (sf_count_t)target;
}

static void patch(reading *self, uint64_t offset, uint32_t value) {
    if (self->patch_count == MAX_PATCHES) return;
    self->patches[self->patch_count].offset = offset;
    self->patches[self->patch_count++].value = value;
}

static void apply_patches(const reading *self, uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < 4 * self->patch_count; i++) {
        uint64_t at = self->patches[i / 4].offset + i % 4 - self->offset;
        if (at < size) bytes[at] = (uint8_t)(self->patches[i / 4].value >> i % 4 * 8);
    }
}

static sf_count_t read_bytes(void *into, sf_count_t wanted, void *context) {
    reading *self = reading_of(context);
    size_t size =
        self->offset < self->size ? (size_t)vt_least((uint64_t)wanted, self->size - self->offset) : 0;
    size_t got = vt_sound_reference_bytes(context, self->offset, into, size);
    memset((uint8_t *)into + got, 0, size - got);
    apply_patches(self, into, size);
    self->fell_short |= size < (size_t)wanted;
    self->offset += size;
    return (sf_count_t)size;
}

static void close_wav(vt_sound_reference *reference) {
    reading *self = reference->state;
    if (self->file) sndfile.sf_close(self->file);
    self->file = NULL;
}

static vt_status open_file(vt_sound_reference *reference, vt_error *error) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* the library keeps why it failed in a global */
    SF_VIRTUAL_IO calls = {tell_size, seek, read_bytes, NULL, tell_offset};
    reading *self = reference->state;
    close_wav(reference);
    self->offset = 0;
    self->info = (SF_INFO){0};
    pthread_mutex_lock(&lock);
    self->file = sndfile.sf_open_virtual(&calls, SFM_READ, &self->info, reference);
    if (!self->file) vt_error_set(error, "%s", sndfile.sf_strerror(NULL));
    pthread_mutex_unlock(&lock);
    return self->file ? VT_OK : VT_REFUSED;
}

static bool is_big_endian(const reading *self) {
    return memcmp(self->form, "RIFX", 4) == 0;
}

static bool is_rf64(const reading *self) {
    return memcmp(self->form, "RF64", 4) == 0 || memcmp(self->form, "BW64", 4) == 0;
}

static uint32_t number_at(const reading *self, const uint8_t *at, size_t size) {
    return (uint32_t)vt_number_at((vt_bytes){at, size}, 0, size, is_big_endian(self));
}

/* The first chunk of that name, if the library has found one that is whole and not too large. */
static bool get_chunk(reading *self, const char *id, vt_buffer *contents) {
    SF_CHUNK_INFO chunk = {.id_size = 4};
    memcpy(chunk.id, id, 4);
    SF_CHUNK_ITERATOR *found = sndfile.sf_get_chunk_iterator(self->file, &chunk);
    if (!found || sndfile.sf_get_chunk_size(found, &chunk) || !chunk.datalen || chunk.datalen > MAX_CHUNK)
        return false;
    vt_buffer_truncate(contents, 0);
    chunk.data = vt_buffer_extend(contents, chunk.datalen);
    self->fell_short = false;
    return chunk.data && !sndfile.sf_get_chunk_data(found, &chunk) && !self->fell_short;
}

static void expect_field(vt_sound_reference *reference, const char *keyword, const char *text, size_t size) {
    vt_expect_text(reference, "bext", vt_text_bytes(keyword),
                   (vt_bytes){(const uint8_t *)text, strnlen(text, size)});
}

static void expect_bext(vt_sound_reference *reference) {
    SF_BROADCAST_INFO_VAR(MAX_HISTORY) bext = {0};
    char digits[24];
    if (!sndfile.sf_command(reading_of(reference)->file, SFC_GET_BROADCAST_INFO, &bext, sizeof bext)) return;
    expect_field(reference, "Description", bext.description, sizeof bext.description);
    expect_field(reference, "Originator", bext.originator, sizeof bext.originator);
    expect_field(reference, "OriginatorReference", bext.originator_reference,
                 sizeof bext.originator_reference);
    expect_field(reference, "OriginationDate", bext.origination_date, sizeof bext.origination_date);
    expect_field(reference, "OriginationTime", bext.origination_time, sizeof bext.origination_time);
    expect_field(reference, "CodingHistory", bext.coding_history, sizeof bext.coding_history);
    snprintf(digits, sizeof digits, "%" PRIu64,
             (uint64_t)bext.time_reference_high << 32 | bext.time_reference_low);
    expect_field(reference, "TimeReference", digits, sizeof digits);
    snprintf(digits, sizeof digits, "%hu", (unsigned short)bext.version);
    expect_field(reference, "Version", digits, sizeof digits);
}

/* The library reads on into the next item if one lacks its padding, so its text counts only where the list
 * has it. */
static void expect_info(vt_sound_reference *reference, vt_bytes list) {
    static const struct {
        int type;
        const char *id;
    } items[] = {{SF_STR_TITLE, "INAM"},  {SF_STR_COPYRIGHT, "ICOP"},   {SF_STR_SOFTWARE, "ISFT"},
                 {SF_STR_ARTIST, "IART"}, {SF_STR_COMMENT, "ICMT"},     {SF_STR_DATE, "ICRD"},
                 {SF_STR_ALBUM, "IPRD"},  {SF_STR_TRACKNUMBER, "ITRK"}, {SF_STR_GENRE, "IGNR"}};
    const reading *self = reference->state;
    if (list.size < 4 || memcmp(list.data, "INFO", 4) != 0) return;
    for (size_t at = 4, size; at + 8 <= list.size; at += 8 + size + size % 2) {
        size = number_at(self, list.data + at + 4, 4);
        if (size > list.size - at - 8 || list.data[at] != 'I') return;
        for (size_t i = 0; i < VT_COUNT(items); i++) {
            const char *text = memcmp(list.data + at, items[i].id, 4)
                                   ? NULL
                                   : sndfile.sf_get_string(self->file, items[i].type);
            if (text && strlen(text) <= size)
                vt_expect_text(reference, "INFO", vt_text_bytes(items[i].id), vt_text_bytes(text));
        }
    }
}

static void expect_cues(vt_sound_reference *reference, size_t chunk_size) {
    SF_CUES_VAR(MAX_CUES) *cues = calloc(1, sizeof *cues);
    if (cues && sndfile.sf_command(reading_of(reference)->file, SFC_GET_CUE, cues, sizeof *cues))
        for (size_t i = 0; i < cues->cue_count && 4 + 24 * (i + 1) <= chunk_size; i++)
            vt_expect_mark(reference, (uint32_t)cues->cue_points[i].indx, cues->cue_points[i].sample_offset);
    free(cues);
}

/* In a RIFX file the decoder turns the numbers round, and the library does not turn those of cue points. */
static void expect_metadata(vt_sound_reference *reference) {
    static const char *const ids[] = {"fmt ", "bext", "LIST", "cue ", "iXML", "axml", "chna", "cart", "smpl",
                                      "inst", "acid", "levl", "_PMX", "id3 ", "ID3 ", "umid", "MD5 ", "PEAK"};
    reading *self = reference->state;
    vt_buffer chunk = {0};
    for (size_t i = 0; i < VT_COUNT(ids); i++) {
        char name[16];
        snprintf(name, sizeof name, "RIFF %s", ids[i]);
        if (!get_chunk(self, ids[i], &chunk)) continue;
        if (!is_big_endian(self) && !self->has_padded)
            vt_expect_part(reference, name, vt_buffer_bytes(&chunk), (vt_bytes){0});
        if (strcmp(ids[i], "fmt ") == 0)
            memcpy(self->format, chunk.data, vt_least(chunk.size, sizeof self->format));
        if (strcmp(ids[i], "bext") == 0) expect_bext(reference);
        if (strcmp(ids[i], "LIST") == 0) expect_info(reference, vt_buffer_bytes(&chunk));
        if (strcmp(ids[i], "cue ") == 0 && !is_big_endian(self)) expect_cues(reference, chunk.size);
    }
    vt_buffer_free(&chunk);
}

static uint32_t speakers_of(reading *self) {
    static const int places[] = {SF_CHANNEL_MAP_LEFT,
                                 SF_CHANNEL_MAP_RIGHT,
                                 SF_CHANNEL_MAP_CENTER,
                                 SF_CHANNEL_MAP_LFE,
                                 SF_CHANNEL_MAP_REAR_LEFT,
                                 SF_CHANNEL_MAP_REAR_RIGHT,
                                 SF_CHANNEL_MAP_FRONT_LEFT_OF_CENTER,
                                 SF_CHANNEL_MAP_FRONT_RIGHT_OF_CENTER,
                                 SF_CHANNEL_MAP_REAR_CENTER,
                                 SF_CHANNEL_MAP_SIDE_LEFT,
                                 SF_CHANNEL_MAP_SIDE_RIGHT};
    int *map = self->piece.ints, channels = self->info.channels;
    uint32_t speakers = 0;
    if (sndfile.sf_command(self->file, SFC_WAVEX_GET_AMBISONIC, NULL, 0) == SF_AMBISONIC_B_FORMAT ||
        !sndfile.sf_command(self->file, SFC_GET_CHANNEL_MAP_INFO, map, channels * (int)sizeof *map))
        return 0;
    for (int channel = 0; channel < channels; channel++)
        for (size_t bit = 0; bit < VT_COUNT(places); bit++)
            speakers |= (uint32_t)(map[channel] == places[bit]) << bit;
    return speakers;
}

static bool is_adpcm(const reading *self) {
    int codec = self->info.format & SF_FORMAT_SUBMASK;
    return codec == SF_FORMAT_IMA_ADPCM || codec == SF_FORMAT_MS_ADPCM;
}

static bool has_usual_predictors(const reading *self) {
    static const int16_t usual[2 * USUAL_PREDICTORS] = {256, 0,   512, -256, 0,    0,   192,
                                                        64,  240, 0,   460,  -208, 392, -232};
    for (size_t i = 0; i < VT_COUNT(usual); i++)
        if (number_at(self, self->format + 22 + 2 * i, 2) != (uint16_t)usual[i]) return false;
    return number_at(self, self->format + 20, 2) == USUAL_PREDICTORS;
}

/* Why the library, though it has opened the file, would misread it; or NULL. */
static const char *known_weakness(const reading *self) {
    int codec = self->info.format & SF_FORMAT_SUBMASK;
    bool swaps = sndfile.sf_command(self->file, SFC_RAW_DATA_NEEDS_ENDSWAP, NULL, 0);
    bool has_byte_order = !is_adpcm(self) && number_at(self, self->format + 14, 2) > 8;
    if (number_at(self, self->format + 14, 2) == 24 &&
        number_at(self, self->format + 12, 2) == 4 * (uint32_t)self->info.channels)
        return "it can only guess where 24 bits lie in four bytes";
    if (is_big_endian(self) && has_byte_order && swaps != (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__))
        return "some chunks, such as cue, make it forget the byte order of RIFX";
    if (codec == SF_FORMAT_MS_ADPCM && !has_usual_predictors(self))
        return "it passes over a file's own coefficients for ADPCM";
    return NULL;
}

static vt_status take_header(vt_sound_reference *reference, vt_error *error) {
    reading *self = reference->state;
    int codec = self->info.format & SF_FORMAT_SUBMASK;
    uint32_t channels = (uint32_t)self->info.channels;
    const char *weakness = known_weakness(self);
    if (weakness) return VT_FAIL(error, VT_REFUSED, "%s", weakness);
    bool is_float = codec == SF_FORMAT_FLOAT || codec == SF_FORMAT_DOUBLE;
    uint32_t width = codec == SF_FORMAT_PCM_U8               ? 1
                     : codec == SF_FORMAT_PCM_24             ? 3
                     : codec == SF_FORMAT_DOUBLE             ? 8
                     : codec == SF_FORMAT_PCM_32 || is_float ? 4
                                                             : 2;
    reference->sound =
        (vt_sound){channels, (uint32_t)self->info.samplerate, is_float ? CODING_FLOAT : CODING_INTEGER, width,
                   .speakers = speakers_of(self)};
    if (is_adpcm(self)) reference->spare_frames = number_at(self, self->format + 18, 2) - 1;
    return VT_OK;
}

/* It mends what it can in silence, and says so only in its log. It holds the steps of ADPCM within range. */
static void read_log(vt_sound_reference *reference) {
    reading *self = reference->state;
    char log[LOG_SIZE] = {0};
    sndfile.sf_command(self->file, SFC_GET_LOG_INFO, log, sizeof log);
    reference->opinion.has_doubts =
        strstr(log, "should be") || strstr(log, "***") || strstr(log, "Resynching");
    reference->opinion.overlooks_damage = is_adpcm(self) || strlen(log) + 2 >= sizeof log;
}

/* Finds the size of the data chunk. The library knows BW64 only as RF64, and in RF64 it forgets that a chunk
 * of odd size is padded. */
static void survey(vt_sound_reference *reference) {
    reading *self = reference->state;
    uint8_t header[8];
    uint64_t offset = 12;
    self->size = reference->size;
    vt_sound_reference_bytes(reference, 0, self->form, sizeof self->form);
    if (is_rf64(self)) patch(self, 0, number_at(self, (const uint8_t *)"RF64", 4));
    for (int count = 0; count < MAX_WALK && vt_sound_reference_bytes(reference, offset, header, 8) == 8;
         count++) {
        uint32_t size = number_at(self, header + 4, 4);
        if (memcmp(header, "data", 4) == 0) {
            self->data_start = offset + 8;
            self->data_size = size;
            return;
        }
        if (is_rf64(self) && size % 2) {
            patch(self, offset + 4, size + 1);
            self->has_padded = true;
        }
        offset += UINT64_C(8) + size + size % 2;
    }
}

/* The library believes a size that was never set, and drops a last block of ADPCM that is short. Where it has
 * fewer frames than the view for such a cause, it is told that the sound goes on to the end. */
static vt_status settle_length(vt_sound_reference *reference, const vt_sound *view, vt_error *error) {
    reading *self = reference->state;
    uint64_t start = self->data_start, size = self->data_size, block = number_at(self, self->format + 12, 2);
    bool is_unset =
        is_rf64(self) ? !self->info.frames : !size || size >= 0x7FF00000 || start + size > self->size;
    reference->guesses_length = is_unset || (!is_rf64(self) && self->size > UINT32_MAX);
    if (!view || !start || is_rf64(self) || view->length <= (uint64_t)self->info.frames) return VT_OK;
    if (!is_unset && !is_adpcm(self)) return VT_OK;
    if (is_unset) size = self->size - start;
    if (is_adpcm(self) && block) size += (block - size % block) % block;
    patch(self, start - 4, UINT32_MAX);
    self->size = start + size;
    return open_file(reference, error);
}

static vt_status open_wav(vt_sound_reference *reference, const vt_sound *view, vt_error *error) {
    vt_opinion *opinion = &reference->opinion;
    snprintf(opinion->library, sizeof opinion->library, "libsndfile");
    vt_status status = load_sndfile(error);
    if (status != VT_OK) return status;
    const char *dash = strchr(sndfile.sf_version_string(), '-');
    snprintf(opinion->library, sizeof opinion->library, "libsndfile %s", dash ? dash + 1 : "");
    survey(reference);
    if ((status = open_file(reference, error)) != VT_OK) return status;
    read_log(reference);
    expect_metadata(reference);
    status = take_header(reference, error);
    return status == VT_OK ? settle_length(reference, view, error) : status;
}

static sf_count_t read_piece(reading *self, const vt_sound *sound) {
    sf_count_t frames = PIECE / self->info.channels;
    if (sound->width == 2) return sndfile.sf_readf_short(self->file, self->piece.shorts, frames);
    if (sound->coding == CODING_INTEGER) return sndfile.sf_readf_int(self->file, self->piece.ints, frames);
    if (sound->width == 4) return sndfile.sf_readf_float(self->file, self->piece.floats, frames);
    return sndfile.sf_readf_double(self->file, self->piece.doubles, frames);
}

static vt_status read_wav(vt_sound_reference *reference, vt_error *error) {
    reading *self = reference->state;
    sf_count_t frames = read_piece(self, &reference->sound);
    size_t width = reference->sound.width,
           count = frames > 0 ? (size_t)frames * reference->sound.channels : 0;
    uint8_t *out = vt_buffer_extend(&reference->frames, count * width + 4);
    if (!out) return VT_FAIL_MEMORY(error);
    if (width % 2) {
        uint32_t shift = 32 - 8 * (uint32_t)width, silence = width == 1 ? 128 : 0;
        for (size_t i = 0; i < count; i++)
            vt_put_sample(out + i * width, ((uint32_t)self->piece.ints[i] >> shift) + silence);
    } else if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__) {
        memcpy(out, &self->piece, count * width);
    } else {
        for (size_t i = 0; i < count * width; i++) out[i] = ((const uint8_t *)&self->piece)[i ^ (width - 1)];
    }
    vt_buffer_truncate(&reference->frames, count * width);
    return VT_OK;
}

const vt_sound_library vt_libsndfile = {sizeof(reading), open_wav, read_wav, close_wav};
