/* Reads GIF with giflib. That gives each image's indices and leaves the screen to its caller, so the frames
 * are put together here, by the rules of docs/formats/gif.md. */
#include "archive/bytes.h"
#include "archive/picture/reference.h"

#include "base/shared_library.h"
#include "reference_files.h"

#include <gif_lib.h>
#include <stdio.h>
#include <stdlib.h>

/* clang-format off */
#define FUNCTIONS(X)                                                                                      \
    X(DGifOpen) X(DGifCloseFile) X(DGifGetRecordType) X(DGifGetImageHeader) X(DGifGetLine) X(DGifGetCode) \
    X(DGifGetCodeNext) X(DGifGetExtension) X(DGifGetExtensionNext) X(DGifExtensionToGCB) X(GifErrorString)
/* clang-format on */
VT_SHARED_LIBRARY(giflib, VT_LIBGIF, FUNCTIONS)

typedef struct {
    int left, top, right, bottom;
    GraphicsControlBlock control;
    bool has_own_colours;
} layer;

typedef struct {
    vt_reference *reference;
    GifFileType *gif;
    uint64_t offset;
    bool ran_out;
    VT_ARRAY(layer) layers;
    bool loops, is_timed;
    size_t drawn; /* layers */
    uint32_t row;
    size_t pixel_size;
    uint8_t *screen, *before; /* the latter as it was under the latest layer */
    uint8_t line[UINT16_MAX];
} reading;

static void name(char *text, size_t size) {
    snprintf(text, size, "giflib %d.%d.%d", GIFLIB_MAJOR, GIFLIB_MINOR, GIFLIB_RELEASE);
}

static int read_input(GifFileType *gif, GifByteType *bytes, int count) {
    reading *self = gif->UserData;
    size_t got = 0;
    vt_read_at(self->reference->input, self->offset, bytes, (size_t)count, &got);
    self->offset += got;
    self->ran_out |= got < (size_t)count;
    return (int)got;
}

static vt_status fail(int code, vt_error *error) {
    const char *text = giflib.GifErrorString(code);
    return VT_FAIL(error, VT_FAILED, "%s", text ? text : "an unknown error");
}

static vt_status restart(reading *self, vt_error *error) {
    int code = 0;
    if (self->gif) giflib.DGifCloseFile(self->gif, &code);
    self->offset = 0;
    self->gif = giflib.DGifOpen(self, read_input, &code);
    return self->gif ? VT_OK : fail(code, error);
}

/* With a control block it also notes what the extension says. */
static bool pass_extension(reading *self, GraphicsControlBlock *control) {
    int label;
    GifByteType *piece;
    if (!giflib.DGifGetExtension(self->gif, &label, &piece)) return false;
    if (control && piece && label == GRAPHICS_EXT_FUNC_CODE)
        giflib.DGifExtensionToGCB(piece[0] < 4 ? piece[0] : 4, piece + 1, control);
    bool is_loop = piece && label == APPLICATION_EXT_FUNC_CODE && piece[0] == 11 &&
                   (memcmp(piece + 1, "NETSCAPE2.0", 11) == 0 || memcmp(piece + 1, "ANIMEXTS1.0", 11) == 0);
    vt_buffer text = {0};
    bool whole = true;
    for (; piece && whole; whole = giflib.DGifGetExtensionNext(self->gif, &piece)) {
        self->loops |= is_loop && piece[0] >= 3 && piece[1] == 1;
        if (text.size <= PICTURE_MAX_PROPERTY) vt_buffer_append(&text, piece + 1, piece[0]);
    }
    if (control && label == COMMENT_EXT_FUNC_CODE)
        vt_reference_add_text(self->reference,
                              (vt_bytes[]){VT_MARK("Comment"), {0}, {0}, vt_buffer_bytes(&text)}, 8);
    vt_buffer_free(&text);
    return whole;
}

static bool pass_image_data(const reading *self) {
    int size;
    GifByteType *piece;
    bool whole = giflib.DGifGetCode(self->gif, &size, &piece);
    while (whole && piece) whole = giflib.DGifGetCodeNext(self->gif, &piece);
    return whole;
}

/* giflib would stop at a second terminator after a block. */
static void pass_stray_zero(reading *self) {
    uint8_t byte = 1;
    size_t got = 0;
    vt_read_at(self->reference->input, self->offset, &byte, 1, &got);
    self->offset += got && !byte;
}

/* Moves on to the next image, and clears *found at the trailer. */
static vt_status find_image(reading *self, GraphicsControlBlock *control, bool *found, vt_error *error) {
    GifRecordType type = UNDEFINED_RECORD_TYPE;
    bool is_first = true;
    for (*found = false; type != TERMINATE_RECORD_TYPE && !*found; is_first = false) {
        pass_stray_zero(self);
        if (!giflib.DGifGetRecordType(self->gif, &type))
            return self->ran_out && is_first && self->layers.count ? VT_OK : fail(self->gif->Error, error);
        if (type == EXTENSION_RECORD_TYPE && !pass_extension(self, control))
            return fail(self->gif->Error, error);
        *found = type == IMAGE_DESC_RECORD_TYPE;
    }
    const GifImageDesc *image = &self->gif->Image;
    bool is_read = !*found || giflib.DGifGetImageHeader(self->gif);
    if (*found && (!image->Width || !image->Height))
        return VT_FAIL(error, VT_REFUSED, "an image has no pixels");
    if (is_read) return VT_OK;
    return self->ran_out ? fail(self->gif->Error, error)
                         : VT_FAIL(error, VT_REFUSED, "codes start wider than 9 bits");
}

static vt_status survey(reading *self, vt_error *error) {
    for (;;) {
        GraphicsControlBlock control = {.TransparentColor = NO_TRANSPARENT_COLOR};
        bool found;
        vt_status status = find_image(self, &control, &found, error);
        if (status != VT_OK || !found) return status;
        const GifImageDesc *image = &self->gif->Image;
        layer next = {image->Left,
                      image->Top,
                      image->Left + image->Width,
                      image->Top + image->Height,
                      control,
                      image->ColorMap != NULL};
        self->is_timed |= control.DelayTime != 0;
        if (!VT_PUSH(self->layers, next)) return VT_FAIL_MEMORY(error);
        if (!pass_image_data(self)) return fail(self->gif->Error, error);
    }
}

static const ColorMapObject *colours_of(const GifFileType *gif) {
    return gif->Image.ColorMap ? gif->Image.ColorMap : gif->SColorMap;
}

static bool paint_line(reading *self, const layer *image, int y) {
    const ColorMapObject *map = colours_of(self->gif);
    for (int x = image->left; x < image->right; x++) {
        uint8_t index = self->line[x - image->left];
        bool is_clear = index == image->control.TransparentColor;
        if (!is_clear && index >= map->ColorCount) return false;
        if (x >= self->gif->SWidth || y >= self->gif->SHeight) continue;
        uint8_t *pixel =
            self->screen + ((size_t)y * (size_t)self->gif->SWidth + (size_t)x) * self->pixel_size;
        if (self->pixel_size == 1)
            *pixel = index;
        else if (!is_clear)
            memcpy(
                pixel,
                (uint8_t[]){map->Colors[index].Red, map->Colors[index].Green, map->Colors[index].Blue, 255},
                4);
    }
    return true;
}

static size_t screen_size(const reading *self) {
    return (size_t)self->gif->SWidth * (size_t)self->gif->SHeight * self->pixel_size;
}

static vt_status draw_layer(reading *self, vt_error *error) {
    static const int passes[][2] = {{0, 1}, {0, 8}, {4, 8}, {2, 4}, {1, 2}}; /* first row, and step */
    const layer *image = &self->layers.items[self->drawn++];
    bool found;
    vt_status status = find_image(self, NULL, &found, error);
    if (status != VT_OK) return status;
    if (!found || !colours_of(self->gif)) return fail(D_GIF_ERR_NO_COLOR_MAP, error);
    if (image->control.DisposalMode == DISPOSE_PREVIOUS)
        memcpy(self->before, self->screen, screen_size(self));
    bool is_interlaced = self->gif->Image.Interlace;
    for (size_t pass = is_interlaced; pass < (is_interlaced ? VT_COUNT(passes) : 1); pass++)
        for (int y = image->top + passes[pass][0]; y < image->bottom; y += passes[pass][1]) {
            if (!giflib.DGifGetLine(self->gif, self->line, image->right - image->left))
                return fail(self->gif->Error, error);
            if (!paint_line(self, image, y)) return VT_FAIL(error, VT_FAILED, "a pixel has no colour");
        }
    return VT_OK;
}

static void dispose(reading *self, const layer *image) {
    int width = self->gif->SWidth, right = image->right < width ? image->right : width;
    if (image->control.DisposalMode == DISPOSE_PREVIOUS)
        memcpy(self->screen, self->before, screen_size(self));
    if (image->control.DisposalMode != DISPOSE_BACKGROUND || image->left >= right) return;
    for (int y = image->top; y < image->bottom && y < self->gif->SHeight; y++)
        memset(self->screen + 4 * ((size_t)y * (size_t)width + (size_t)image->left), 0,
               4 * (size_t)(right - image->left));
}

static bool are_apart(const layer *a, const layer *b) {
    return a->right <= b->left || b->right <= a->left || a->bottom <= b->top || b->bottom <= a->top;
}

static bool fills_screen(const reading *self, const layer *image) {
    return !image->left && !image->top && image->right == self->gif->SWidth &&
           image->bottom == self->gif->SHeight;
}

static bool joins_frame(const reading *self, const layer *first, const layer *next) {
    const GraphicsControlBlock *last = &next[-1].control;
    if (last->DelayTime || last->DisposalMode == DISPOSE_BACKGROUND || last->DisposalMode == DISPOSE_PREVIOUS)
        return false;
    if (!self->is_timed && self->loops) return false;
    if (are_apart(first, next) && are_apart(next - 1, next)) return true;
    size_t count = self->layers.count, place = (size_t)(next - self->layers.items);
    return ((count == 2 && !next->has_own_colours) || !fills_screen(self, next)) &&
           (place == 1 || next[-2].control.DelayTime) && (place + 1 == count || next->control.DelayTime);
}

static void add_palette(const reading *self) {
    const ColorMapObject *map = colours_of(self->gif);
    int clear = self->layers.items[0].control.TransparentColor;
    uint8_t palette[256][8];
    size_t count = 0;
    for (; (int)count < map->ColorCount || (int)count <= clear; count++) {
        GifColorType c = (int)count < map->ColorCount ? map->Colors[count] : (GifColorType){0};
        uint8_t opacity = (int)count == clear ? 0 : 255;
        memcpy(palette[count], (uint8_t[]){c.Red, c.Red, c.Green, c.Green, c.Blue, c.Blue, opacity, opacity},
               8);
    }
    vt_picture_add(&self->reference->picture, TAG_PALETTE, (vt_bytes){palette[0], 8 * count});
}

static vt_status make_frame(reading *self, vt_error *error) {
    vt_picture *picture = &self->reference->picture;
    bool is_still = self->pixel_size == 1;
    picture->width = (uint32_t)self->gif->SWidth;
    picture->height = (uint32_t)self->gif->SHeight;
    picture->colour = is_still ? COLOUR_PALETTE : COLOUR_RGB;
    picture->depth = 8;
    picture->alpha = is_still ? ALPHA_NONE : ALPHA_STRAIGHT;
    self->row = 0;
    if (!self->layers.count) return VT_OK;
    size_t first = self->drawn;
    const layer *layers = self->layers.items;
    vt_status status;
    do status = draw_layer(self, error);
    while (status == VT_OK && self->drawn < self->layers.count &&
           joins_frame(self, layers + first, layers + self->drawn));
    uint32_t delay = (uint32_t)layers[self->drawn - 1].control.DelayTime;
    if (delay || first || self->drawn < self->layers.count)
        vt_picture_add_numbers(picture, TAG_DELAY, (uint32_t[]){delay, 100}, 2);
    if (status == VT_OK && is_still) add_palette(self);
    return status;
}

static vt_status open_gif(vt_reference *reference, vt_error *error) {
    vt_status status = load_giflib(error);
    if (status != VT_OK) return status;
    reading *self = reference->state = calloc(1, sizeof *self);
    if (!self) return VT_FAIL_MEMORY(error);
    self->reference = reference;
    reference->vouches = VT_TAG_BIT(TAG_PALETTE) | VT_TAG_BIT(TAG_DELAY) | VT_TAG_BIT(TAG_TEXT);
    status = restart(self, error);
    if (status == VT_OK) status = survey(self, error);
    if (status == VT_OK) status = restart(self, error);
    if (status != VT_OK) return status;
    self->pixel_size = self->layers.count == 1 && fills_screen(self, self->layers.items) ? 1 : 4;
    size_t size = screen_size(self);
    if (!size) return VT_FAIL(error, VT_FAILED, "the screen has no pixels");
    if (2 * size > VT_REFERENCE_MEMORY) return VT_FAIL(error, VT_LIMIT, "the screen is too large");
    if (!(self->screen = calloc(2, size))) return VT_FAIL_MEMORY(error);
    self->before = self->screen + size;
    return make_frame(self, error);
}

static vt_status read_row(vt_reference *reference, vt_error *error) {
    (void)error;
    reading *self = reference->state;
    reference->row = self->screen + (size_t)self->row++ * reference->picture.width * self->pixel_size;
    return VT_OK;
}

static vt_status finish(vt_reference *reference, vt_error *error) {
    (void)reference, (void)error;
    return VT_OK;
}

static vt_status next_frame(vt_reference *reference, bool *found, vt_error *error) {
    reading *self = reference->state;
    *found = self->drawn < self->layers.count;
    if (!*found) return VT_OK;
    dispose(self, &self->layers.items[self->drawn - 1]);
    return make_frame(self, error);
}

static void close_gif(vt_reference *reference) {
    reading *self = reference->state;
    int code;
    if (self->gif) giflib.DGifCloseFile(self->gif, &code);
    free(self->layers.items);
    free(self->screen);
    free(self);
}

const vt_reference_library vt_giflib = {
    name, open_gif, read_row, finish, close_gif, .overlooks_damage = true, .next = next_frame};
