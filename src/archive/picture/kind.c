/* The view of pictures: passes each row on to the check and the rendering. Nothing here holds more than a
 * row. */
#include "archive/picture/check.h"
#include "archive/picture/reader.h"
#include "archive/picture/render.h"
#include "archive/picture/thumbnail.h"
#include "archive/wording.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
    const vt_viewing *viewing;
    vt_picture_reader reader;
    vt_picture_check check;
    vt_renderer renderer;
    vt_thumbnail thumbnail;
    bool is_rendering; /* the latest picture */
    bool is_animation;
    char first[64]; /* what the first picture is like */
} pictures;

static void begin(void *state, const vt_viewing *viewing) {
    pictures *self = state;
    self->viewing = viewing;
    self->reader.last_type = TAG_VIEW;
    if (viewing->reference) vt_picture_check_start(&self->check, viewing->reference, viewing->request->input);
}

static void describe(const vt_picture *picture, char *text, size_t size) {
    static const char *const colours[] = {[COLOUR_GREY] = "grey",
                                          [COLOUR_RGB] = "RGB",
                                          [COLOUR_PALETTE] = "palette",
                                          [COLOUR_CMYK] = "CMYK",
                                          [COLOUR_YCBCR] = "YCbCr"};
    snprintf(text, size, "%" PRIu32 " x %" PRIu32 ", %s%s, %" PRIu32 " bit%s", picture->width,
             picture->height, colours[picture->colour], picture->alpha ? " with alpha" : "", picture->depth,
             vt_plural(picture->depth));
}

static vt_status begin_picture(pictures *self, vt_error *error) {
    const vt_view_request *request = self->viewing->request;
    const vt_picture *picture = &self->reader.picture;
    if (self->reader.pictures == 1) describe(picture, self->first, sizeof self->first);
    vt_budget_promise(self->viewing->budget,
                      vt_picture_row_size(picture) * picture->height + UINT64_C(3) * PICTURE_MAX_PROPERTY);
    vt_status status = vt_picture_admit(self->viewing->budget, picture, error);
    if (status != VT_OK || (request->rendering != VT_RENDER_PNG && request->rendering != VT_RENDER_PAM))
        return status;
    vt_renderer_free(&self->renderer);
    self->renderer = (vt_renderer){.rendering = request->rendering};
    int *descriptor = &self->renderer.output.descriptor;
    status = request->output.open_file(request->output.context, self->reader.pictures, descriptor, error);
    self->is_rendering = *descriptor >= 0;
    return status;
}

static vt_status take_row(pictures *self, vt_bytes row, vt_error *error) {
    const vt_picture *picture = &self->reader.picture;
    bool is_last = self->reader.rows == picture->height;
    vt_budget_earn(self->viewing->budget, row.size);
    if (self->check.library) vt_picture_check_row(&self->check, &self->reader, row);
    vt_buffer *thumbnail = self->viewing->request->thumbnail;
    if (thumbnail && self->reader.pictures == 1)
        vt_thumbnail_add_row(&self->thumbnail, picture, row, thumbnail);
    if (!self->is_rendering) return VT_OK;
    vt_status status = vt_render_row(&self->renderer, picture, row, error);
    return status == VT_OK && is_last ? vt_output_flush(&self->renderer.output, true, error) : status;
}

static vt_status take(void *state, uint32_t type, vt_bytes body, vt_error *error) {
    pictures *self = state;
    vt_status status = vt_picture_read(&self->reader, type, body, error);
    if (status != VT_OK) return status;
    self->is_animation |= type == TAG_DELAY;
    if (type == TAG_ALPHA) return begin_picture(self, error);
    return type == TAG_ROW ? take_row(self, body, error) : VT_OK;
}

static vt_status end(void *state, char *contents, size_t size, vt_error *error) {
    const pictures *self = state;
    uint32_t count = self->reader.pictures;
    if (count > 1)
        snprintf(contents, size, "%s, %" PRIu32 " %s", self->first, count,
                 self->is_animation ? "frames" : "pages");
    else
        snprintf(contents, size, "%s", self->first);
    return vt_picture_read_end(&self->reader, error);
}

static vt_status judge(void *state, vt_opinion *opinion, vt_error *error) {
    pictures *self = state;
    vt_status status = vt_picture_check_end(&self->check, &self->reader, error);
    *opinion = vt_picture_check_opinion(&self->check);
    return status;
}

static bool library_accepts(void *state, vt_opinion *opinion) {
    pictures *self = state;
    bool accepts = vt_picture_check_accepts(&self->check, *self->viewing->budget);
    *opinion = vt_picture_check_opinion(&self->check);
    opinion->overlooks_damage = self->check.library->overlooks_damage && self->reader.pictures;
    return accepts;
}

static void release(void *state) {
    pictures *self = state;
    vt_picture_check_free(&self->check);
    vt_renderer_free(&self->renderer);
    vt_thumbnail_free(&self->thumbnail);
    vt_picture_free(&self->reader.picture);
}

static const vt_tag tags[] = {
    {TAG_VIEW, "View", .form = VT_FORM_TEXT},
    {TAG_WIDTH, "Width", .opens = "Picture"},
    {TAG_HEIGHT, "Height", .form = VT_FORM_NUMBERS},
    {TAG_COLOUR, "Colour", .form = VT_FORM_NUMBERS},
    {TAG_DEPTH, "Depth", .form = VT_FORM_NUMBERS},
    {TAG_ALPHA, "Alpha", .form = VT_FORM_NUMBERS},
    {TAG_ROW, "Row", .form = VT_FORM_HEX},
    {TAG_PALETTE, "Palette", .form = VT_FORM_HEX},
    {TAG_TRANSPARENT, "Transparent", .form = VT_FORM_NUMBERS},
    {TAG_PROFILE, "Profile", .form = VT_FORM_HEX},
    {TAG_PROFILE_NAME, "ProfileName", .form = VT_FORM_TEXT},
    {TAG_GAMMA, "Gamma", .form = VT_FORM_NUMBERS},
    {TAG_CHROMATICITIES, "Chromaticities", .form = VT_FORM_NUMBERS},
    {TAG_INTENT, "Intent", .form = VT_FORM_NUMBERS},
    {TAG_SIGNIFICANT_BITS, "SignificantBits", .form = VT_FORM_NUMBERS},
    {TAG_BACKGROUND, "Background", .form = VT_FORM_NUMBERS},
    {TAG_RESOLUTION, "Resolution", .form = VT_FORM_NUMBERS},
    {TAG_ORIENTATION, "Orientation", .form = VT_FORM_NUMBERS},
    {TAG_TIME, "Time", .form = VT_FORM_NUMBERS},
    {TAG_EXIF, "Exif", .form = VT_FORM_HEX},
    {TAG_XMP, "Xmp", .form = VT_FORM_TEXT},
    {TAG_TEXT, "Text", VT_FORM_TEXT, .fields = {"Keyword", "Language", "TranslatedKeyword", "Value"}},
    {TAG_OTHER, "Other", VT_FORM_HEX, .fields = {"Name", "Contents"}},
    {TAG_DELAY, "Delay", .form = VT_FORM_NUMBERS},
    {TAG_PLAYS, "Plays", .form = VT_FORM_NUMBERS},
    {TAG_SIGNED, "Signed", .form = VT_FORM_NUMBERS},
};

const vt_view_kind vt_picture_kind = {
    .name = PICTURE_VIEW_NAME,
    .noun = "a picture",
    .renderings = {VT_RENDER_PNG, VT_RENDER_PAM},
    .tags = tags,
    .tag_count = VT_COUNT(tags),
    .state_size = sizeof(pictures),
    .begin = begin,
    .take = take,
    .end = end,
    .judge = judge,
    .library_accepts = library_accepts,
    .free = release,
};
