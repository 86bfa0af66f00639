/* The view of sound: passes each message on to the check and the rendering. */
#include "archive/sound/check.h"
#include "archive/sound/render_wav.h"
#include "archive/wording.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
    const vt_viewing *viewing;
    vt_sound_reader reader;
    vt_sound_check check;
    vt_wav_writer writer;
    bool is_rendering;
} sound_state;

static void begin(void *state, const vt_viewing *viewing) {
    sound_state *self = state;
    self->viewing = viewing;
    self->check.library = viewing->reference;
    self->check.reference.input = viewing->request->input;
}

static vt_status end_header(sound_state *self, vt_error *error) {
    const vt_view_request *request = self->viewing->request;
    vt_budget_promise(self->viewing->budget, SOUND_MAX_MESSAGE);
    if (request->rendering != VT_RENDER_WAV) return VT_OK;
    vt_status status =
        request->output.open_file(request->output.context, 1, &self->writer.output.descriptor, error);
    self->is_rendering = status == VT_OK && self->writer.output.descriptor >= 0;
    return status;
}

static vt_status take(void *state, uint32_t type, vt_bytes body, vt_error *error) {
    sound_state *self = state;
    vt_status status = vt_sound_read(&self->reader, type, body, error);
    if (status == VT_OK && type == SOUND_LENGTH) status = end_header(self, error);
    if (status != VT_OK) return status;
    if (type == SOUND_SAMPLES) vt_budget_earn(self->viewing->budget, body.size);
    if (self->check.library) vt_sound_check_message(&self->check, &self->reader, type, body);
    return self->is_rendering ? vt_wav_write(&self->writer, &self->reader, type, body, error) : VT_OK;
}

static void describe(const vt_sound_reader *view, char *text, size_t size) {
    const vt_sound *sound = &view->sound;
    char length[48];
    uint64_t seconds = sound->rate ? view->frames / sound->rate : 0;
    if (sound->rate)
        snprintf(length, sizeof length, "%" PRIu64 ":%02u:%02u.%03u", seconds / 3600,
                 (unsigned)(seconds / 60 % 60), (unsigned)(seconds % 60),
                 (unsigned)(view->frames % sound->rate * 1000 / sound->rate));
    else
        snprintf(length, sizeof length, "%" PRIu64 " frames", view->frames);
    snprintf(text, size, "%s, %" PRIu32 " channel%s, %" PRIu32 " Hz, %" PRIu32 "%s", length, sound->channels,
             vt_plural(sound->channels), sound->rate, sound->depth,
             sound->coding == CODING_FLOAT ? "-bit float"
             : sound->depth == 1           ? " bit"
                                           : " bits");
}

static vt_status end(void *state, char *contents, size_t size, vt_error *error) {
    sound_state *self = state;
    vt_status status = vt_sound_read_end(&self->reader, error);
    if (status != VT_OK) return status;
    describe(&self->reader, contents, size);
    if (self->writer.metadata.has_left_out)
        vt_remarks_warn(self->viewing->rendering_remarks,
                        "some comments, pictures or marks do not fit in the WAV file");
    return self->is_rendering ? vt_wav_write_end(&self->writer, &self->reader, error) : VT_OK;
}

static vt_status judge(void *state, vt_opinion *opinion, vt_error *error) {
    sound_state *self = state;
    vt_status status = vt_sound_check_end(&self->check, &self->reader, error);
    *opinion = self->check.reference.opinion;
    return status;
}

static bool library_accepts(void *state, vt_opinion *opinion) {
    sound_state *self = state;
    bool accepts = vt_sound_check_accepts(&self->check, self->viewing->budget->max_sent);
    *opinion = self->check.reference.opinion;
    return accepts;
}

static void release(void *state) {
    sound_state *self = state;
    vt_sound_check_free(&self->check);
    vt_wav_writer_free(&self->writer);
}

static const vt_tag tags[] = {
    {VIEW_TAG, "View", .form = VT_FORM_TEXT},
    {SOUND_CHANNELS, "Channels", .form = VT_FORM_NUMBERS},
    {SOUND_RATE, "Rate", .form = VT_FORM_NUMBERS},
    {SOUND_CODING, "Coding", .form = VT_FORM_NUMBERS},
    {SOUND_WIDTH, "Width", .form = VT_FORM_NUMBERS},
    {SOUND_DEPTH, "Depth", .form = VT_FORM_NUMBERS},
    {SOUND_LAYOUT, "Layout", .form = VT_FORM_NUMBERS},
    {SOUND_LENGTH, "Length", .form = VT_FORM_LONG_NUMBERS},
    {SOUND_SAMPLES, "Samples", .form = VT_FORM_HEX},
    {SOUND_TEXT, "Text", VT_FORM_TEXT, .fields = {"Source", "Keyword", "Value"}},
    {SOUND_MARK, "Mark", .form = VT_FORM_LONG_NUMBERS},
    {SOUND_PICTURE, "Picture", VT_FORM_HEX, .fields = {"Use", "Format", "Description", "File"}},
    {SOUND_PART, "Part", VT_FORM_LONG_NUMBERS, .fields = {"Name", "Size"}},
    {SOUND_BYTES, "Bytes", .form = VT_FORM_HEX},
};

const vt_view_kind vt_sound_kind = {
    .name = SOUND_VIEW_NAME,
    .noun = "sound",
    .renderings = {VT_RENDER_WAV},
    .tags = tags,
    .tag_count = VT_COUNT(tags),
    .state_size = sizeof(sound_state),
    .begin = begin,
    .take = take,
    .end = end,
    .judge = judge,
    .library_accepts = library_accepts,
    .free = release,
};
