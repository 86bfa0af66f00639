/* The samples and the chunks are copied through. The sizes in the head of the file are known only at the end,
 * so it is written twice; into a pipe it goes once, with the sizes that mean "to the end". */
#include "archive/sound/render_wav.h"

#include "base/fields.h"
#include "base/file.h"
#include "base/numbers.h"

#include <errno.h>
#include <unistd.h>

enum { PCM = 1, IEEE_FLOAT = 3, EXTENSIBLE = 0xFFFE, DS64_SIZE = 28, FRONT_PAIR = 3, FRONT_CENTRE = 4 };

#define UNKNOWN UINT64_MAX
#define TAGS_ROOM (64 << 20)
#define SURELY_SMALL (UINT64_C(3) << 30) /* bytes of samples that leave RIFF room for any metadata */

/* Many programs cannot read the extensible form, so it is used only where it has something to say. */
static bool needs_extension(const vt_sound *sound) {
    if (sound->layout != LAYOUT_SPEAKERS) return sound->layout == LAYOUT_AMBISONIC;
    return sound->channels > 2 ||
           (sound->speakers && sound->speakers != (sound->channels == 1 ? FRONT_CENTRE : FRONT_PAIR));
}

/* All bits of a sample are declared valid, whatever the depth, since sox refuses a file that says otherwise.
 */
static void put_format(vt_buffer *out, const vt_sound *sound) {
    bool is_extended = needs_extension(sound);
    uint32_t tag = sound->coding == CODING_FLOAT ? IEEE_FLOAT : PCM, size = is_extended  ? 40
                                                                            : tag == PCM ? 16
                                                                                         : 18;
    uint64_t frame = vt_sound_frame_size(sound), bits = UINT64_C(8) * sound->width;
    vt_buffer_puts(out, "fmt ");
    vt_put_field(out, size, 4);
    vt_put_field(out, is_extended ? EXTENSIBLE : tag, 2);
    vt_put_field(out, sound->channels, 2);
    vt_put_field(out, sound->rate, 4);
    vt_put_field(out, vt_least(sound->rate * frame, UINT32_MAX), 4);
    vt_put_field(out, frame, 2);
    vt_put_field(out, bits, 2);
    if (size > 16) vt_put_field(out, size - 18, 2);
    if (!is_extended) return;
    vt_put_field(out, bits, 2);
    vt_put_field(out, sound->speakers, 4);
    vt_put_field(out, tag, 4);
    vt_buffer_append(out,
                     sound->layout == LAYOUT_AMBISONIC ? "\x21\x07\xD3\x11\x86\x44\xC8\xC1\xCA\0\0\0"
                                                       : "\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71",
                     12);
}

static bool needs_rf64(uint64_t file_size) {
    return file_size != UNKNOWN && file_size - 8 >= UINT32_MAX;
}

/* EBU Tech 3306: a JUNK chunk keeps the place of ds64. */
static void put_head(vt_buffer *out, const vt_wav_writer *self, const vt_sound *sound, uint64_t frames,
                     uint64_t file_size) {
    bool is_rf64 = needs_rf64(file_size);
    vt_buffer_puts(out, is_rf64 ? "RF64" : "RIFF");
    vt_put_field(out, vt_least(file_size - 8, UINT32_MAX), 4);
    vt_buffer_puts(out, "WAVE");
    if (self->may_be_rf64) {
        vt_buffer_puts(out, is_rf64 ? "ds64" : "JUNK");
        vt_put_field(out, DS64_SIZE, 4);
        vt_put_field(out, is_rf64 ? file_size - 8 : 0, 8);
        vt_put_field(out, is_rf64 ? frames * vt_sound_frame_size(sound) : 0, 8);
        vt_put_field(out, is_rf64 ? frames : 0, 8);
        vt_put_field(out, 0, 4);
    }
    put_format(out, sound);
    if (sound->coding != CODING_FLOAT) return;
    vt_buffer_puts(out, "fact");
    vt_put_field(out, 4, 4);
    vt_put_field(out, is_rf64 ? UINT32_MAX : vt_least(frames, UINT32_MAX), 4);
}

static uint64_t position(const vt_wav_writer *self) {
    return self->written + self->output.pending.size;
}

static vt_status flush(vt_wav_writer *self, bool all, vt_error *error) {
    uint64_t end = position(self);
    vt_status status = vt_output_flush(&self->output, all, error);
    self->written = end - self->output.pending.size;
    return status;
}

static void pad(vt_wav_writer *self) {
    vt_put_field(&self->output.pending, 0, position(self) % 2);
}

static uint64_t declared_data_size(const vt_sound *sound) {
    return sound->has_length ? sound->length * vt_sound_frame_size(sound) : UNKNOWN;
}

static void begin_chunk(vt_wav_writer *self, const char *id, uint64_t size) {
    pad(self);
    vt_buffer_puts(&self->output.pending, id);
    vt_put_field(&self->output.pending, vt_least(size, UINT32_MAX), 4);
}

static void begin_data(vt_wav_writer *self, const vt_sound *sound) {
    if (self->data_start) return;
    begin_chunk(self, "data", declared_data_size(sound));
    self->data_start = position(self);
}

/* Large pieces go straight to the file, which saves copying them. */
static vt_status put_contents(vt_wav_writer *self, vt_bytes bytes, vt_error *error) {
    enum { LARGE = 1 << 14 };
    if (bytes.size < LARGE) vt_buffer_append(&self->output.pending, bytes.data, bytes.size);
    vt_status status = flush(self, bytes.size >= LARGE, error);
    if (status != VT_OK || bytes.size < LARGE) return status;
    self->written += bytes.size;
    return vt_write_all(self->output.descriptor, bytes) ? VT_OK
                                                        : VT_FAIL_ERRNO(error, "cannot write the rendering");
}

/* The chunk that a part is copied to, or NULL. Those that describe how the samples were stored are written
 * anew. Stray bytes after the samples may be sound that the file's header did not count. */
static const char *chunk_for(const vt_wav_writer *self, const vt_sound_reader *view) {
    static const char *const anew[] = {"fmt ", "fact", "ds64", "data", "RIFF"};
    if (strcmp(view->part_name, "stray bytes") == 0) {
        bool fits = self->may_be_rf64 || !needs_rf64(position(self) + view->part_left + TAGS_ROOM);
        return self->data_start && view->sound.has_length && fits ? "rest" : NULL;
    }
    if (strlen(view->part_name) != 9 || strncmp(view->part_name, "RIFF ", 5) != 0) return NULL;
    for (size_t i = 0; i < VT_COUNT(anew); i++)
        if (strcmp(view->part_name + 5, anew[i]) == 0) return NULL;
    return view->part_name + 5;
}

/* libsndfile cannot find the samples of RF64 after a chunk of odd size, so there the padding is counted in.
 */
static void begin_part(vt_wav_writer *self, const vt_sound_reader *view) {
    bool counts_padding = self->may_be_rf64 && view->sound.has_length && !self->data_start;
    const char *id = chunk_for(self, view);
    self->is_copying = id && view->part_left < UINT32_MAX;
    if (self->is_copying) begin_chunk(self, id, view->part_left + (counts_padding ? view->part_left % 2 : 0));
}

vt_status vt_wav_write(vt_wav_writer *self, const vt_sound_reader *view, uint32_t type, vt_bytes body,
                       vt_error *error) {
    const vt_sound *sound = &view->sound;
    if (type == SOUND_LENGTH) {
        self->may_be_rf64 = declared_data_size(sound) > SURELY_SMALL;
        put_head(&self->output.pending, self, sound, sound->has_length ? sound->length : UNKNOWN, UNKNOWN);
    }
    if (type == SOUND_SAMPLES) begin_data(self, sound);
    if (type == SOUND_PART) begin_part(self, view);
    vt_wav_metadata_add(&self->metadata, view, type, body);
    if (type == SOUND_SAMPLES || (type == SOUND_BYTES && self->is_copying))
        return put_contents(self, body, error);
    return flush(self, false, error);
}

/* Writes what is pending over the bytes at that offset. */
static vt_status rewrite(vt_wav_writer *self, uint64_t offset, vt_error *error) {
    if (lseek(self->output.descriptor, (off_t)offset, SEEK_SET) >= 0)
        return vt_output_flush(&self->output, true, error);
    return errno == ESPIPE ? VT_OK : VT_FAIL_ERRNO(error, "cannot write the rendering");
}

vt_status vt_wav_write_end(vt_wav_writer *self, const vt_sound_reader *view, vt_error *error) {
    vt_buffer *out = &self->output.pending;
    begin_data(self, &view->sound);
    pad(self);
    /* Whatever followed samples of no stated size would be taken for more of them. */
    if (view->sound.has_length || lseek(self->output.descriptor, 0, SEEK_CUR) >= 0)
        vt_wav_metadata_put(&self->metadata, out);
    uint64_t size = position(self);
    if (needs_rf64(size) && !self->may_be_rf64)
        return VT_FAIL(error, VT_LIMIT, "the metadata is past the limit of 1 GiB for a WAV file");
    vt_status status = flush(self, true, error);
    if (status != VT_OK) return status;
    put_head(out, self, &view->sound, view->frames, size);
    if ((status = rewrite(self, 0, error)) != VT_OK) return status;
    vt_put_field(out, needs_rf64(size) ? UINT32_MAX : view->frames * vt_sound_frame_size(&view->sound), 4);
    return rewrite(self, self->data_start - 4, error);
}

void vt_wav_writer_free(vt_wav_writer *self) {
    vt_buffer_free(&self->output.pending);
    vt_wav_metadata_free(&self->metadata);
}
