/* Reads a JPEG 2000 file with OpenJPEG. The library holds four bytes for each sample that it is asked for, so
 * a large picture is asked for in strips. It also holds all the coded data of a tile. */
#include "archive/picture/reference.h"
#include "archive/picture/reference_jpeg2000_survey.h"
#include "base/file.h"
#include "base/shared_library.h"
#include "reference_files.h"

#include <openjpeg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define FUNCTIONS(X)                      \
    X(opj_version)                        \
    X(opj_create_decompress)              \
    X(opj_destroy_codec)                  \
    X(opj_set_default_decoder_parameters) \
    X(opj_setup_decoder)                  \
    X(opj_set_error_handler)              \
    X(opj_set_warning_handler)            \
    X(opj_stream_create)                  \
    X(opj_stream_destroy)                 \
    X(opj_stream_set_read_function)       \
    X(opj_stream_set_skip_function)       \
    X(opj_stream_set_seek_function)       \
    X(opj_stream_set_user_data)           \
    X(opj_stream_set_user_data_length)    \
    X(opj_read_header)                    \
    X(opj_get_cstr_info)                  \
    X(opj_destroy_cstr_info)              \
    X(opj_set_decode_area)                \
    X(opj_decode)                         \
    X(opj_image_destroy)
VT_SHARED_LIBRARY(openjpeg, VT_LIBOPENJP2, FUNCTIONS)

enum { STRIP_SAMPLES = 6 << 20, LEAST_STRIP_ROWS = 64, READ_SIZE = 1 << 14, MAX_CHANNELS = 5 };
enum { WHOLE = INT32_MAX }; /* as the height of a strip */

/* Roughly what the library takes for the samples of a strip, and for the code-blocks of a whole tile. */
enum { BYTES_PER_SAMPLE = 8, SAMPLES_PER_BYTE = 4 };

typedef struct {
    vt_reference *reference;
    vt_jpeg2000_survey survey;
    uint64_t size, offset;
    char complaint[160]; /* the library's first error, or else its last warning */
    bool has_error, is_beyond;
    opj_codec_t *codec;
    opj_stream_t *stream;
    opj_image_t *strip;
    bool is_indexed, keeps_codec;
    uint32_t x0, y0, x1, y1;    /* the picture on the reference grid */
    uint32_t dx, dy, widest_dy; /* the spacing of pixels there, and the most that rows of samples have */
    uint32_t strip_origin, strip_height;
    uint32_t y, strip_end; /* on the reference grid too */
    const opj_image_comp_t *channels[MAX_CHANNELS];
    uint8_t *row;
} jpeg2000_reading;

static OPJ_SIZE_T on_read(void *buffer, OPJ_SIZE_T count, void *context) {
    jpeg2000_reading *self = context;
    size_t got;
    if (!vt_read_at(self->reference->input, self->offset, buffer, count, &got) || !got) return (OPJ_SIZE_T)-1;
    self->offset += got;
    return got;
}

static OPJ_OFF_T on_skip(OPJ_OFF_T count, void *context) {
    ((jpeg2000_reading *)context)->offset += (uint64_t)count;
    return count;
}

static OPJ_BOOL on_seek(OPJ_OFF_T offset, void *context) {
    ((jpeg2000_reading *)context)->offset = (uint64_t)offset;
    return OPJ_TRUE;
}

/* Only its words tell whether the library blames the file or itself. */
static void on_warning(const char *message, void *context) {
    static const char *const own_faults[] = {"unsupported", "not supported", "memory",
                                             "alloc",       "system limits", "space for required EPH"};
    jpeg2000_reading *self = context;
    if (self->has_error) return;
    snprintf(self->complaint, sizeof self->complaint, "%.*s", (int)strcspn(message, "\n"), message);
    self->is_beyond = false;
    for (size_t i = 0; i < VT_COUNT(own_faults); i++)
        self->is_beyond |= strstr(message, own_faults[i]) != NULL;
}

static void on_error(const char *message, void *context) {
    jpeg2000_reading *self = context;
    if (!self->is_beyond) on_warning(message, context);
    self->has_error = true;
}

static vt_status failure(const jpeg2000_reading *self, vt_error *error) {
    return VT_FAIL(error, self->is_beyond ? VT_REFUSED : VT_FAILED, "%s",
                   *self->complaint ? self->complaint : "it gives no reason");
}

static void close_codec(jpeg2000_reading *self) {
    openjpeg.opj_image_destroy(self->strip);
    openjpeg.opj_destroy_codec(self->codec);
    openjpeg.opj_stream_destroy(self->stream);
    self->strip = NULL;
    self->codec = NULL;
    self->stream = NULL;
}

static vt_status open_codec(jpeg2000_reading *self, vt_error *error) {
    close_codec(self);
    self->offset = 0;
    self->codec = openjpeg.opj_create_decompress(self->survey.is_boxed ? OPJ_CODEC_JP2 : OPJ_CODEC_J2K);
    self->stream = openjpeg.opj_stream_create(READ_SIZE, OPJ_TRUE);
    if (!self->codec || !self->stream) return VT_FAIL_MEMORY(error);
    openjpeg.opj_set_error_handler(self->codec, on_error, self);
    openjpeg.opj_set_warning_handler(self->codec, on_warning, self);
    openjpeg.opj_stream_set_read_function(self->stream, on_read);
    openjpeg.opj_stream_set_skip_function(self->stream, on_skip);
    openjpeg.opj_stream_set_seek_function(self->stream, on_seek);
    openjpeg.opj_stream_set_user_data(self->stream, self, NULL);
    openjpeg.opj_stream_set_user_data_length(self->stream, self->size);
    opj_dparameters_t parameters;
    openjpeg.opj_set_default_decoder_parameters(&parameters);
    if (self->is_indexed) parameters.flags |= OPJ_DPARAMETERS_IGNORE_PCLR_CMAP_CDEF_FLAG;
    bool done = openjpeg.opj_setup_decoder(self->codec, &parameters) &&
                openjpeg.opj_read_header(self->stream, self->codec, &self->strip);
    return done ? VT_OK : failure(self, error);
}

static uint32_t ceiling(uint32_t value, uint32_t divisor) {
    return (uint32_t)(((uint64_t)value + divisor - 1) / divisor);
}

static uint32_t common_divisor(uint32_t a, uint32_t b) {
    return b ? common_divisor(b, a % b) : a;
}

static vt_status find_grid(jpeg2000_reading *self, vt_error *error) {
    const opj_image_t *whole = self->strip;
    if (whole->x1 > INT32_MAX || whole->y1 > INT32_MAX || whole->numcomps > MAX_CHANNELS)
        return VT_FAIL(error, VT_REFUSED, "its coordinates are too large, or its components too many");
    for (const opj_image_comp_t *each = whole->comps; each < whole->comps + whole->numcomps; each++) {
        self->dx = common_divisor(self->dx, each->dx);
        self->dy = common_divisor(self->dy, each->dy);
        if (each->dy > self->widest_dy) self->widest_dy = each->dy;
    }
    if (!self->dx || !self->dy) return VT_FAIL(error, VT_FAILED, "it has no components");
    self->x0 = whole->x0;
    self->y0 = whole->y0;
    self->x1 = whole->x1;
    self->y1 = whole->y1;
    self->y = ceiling(self->y0, self->dy) * self->dy;
    self->reference->picture.width = ceiling(self->x1, self->dx) - ceiling(self->x0, self->dx);
    self->reference->picture.height = ceiling(self->y1, self->dy) - ceiling(self->y0, self->dy);
    return VT_OK;
}

/* One codec can give strip after strip of a single tile, but it uses up the boxes and any packed headers on
 * the first. With PPM segments it cannot pass over a tile, and must give the picture whole. For each strip it
 * goes through all the packets of the tiles, so a large file gets large strips. */
static vt_status plan_strips(jpeg2000_reading *self, vt_error *error) {
    const vt_picture *picture = &self->reference->picture;
    const vt_jpeg2000_survey *survey = &self->survey;
    opj_codestream_info_v2_t *info = openjpeg.opj_get_cstr_info(self->codec);
    if (!info) return VT_FAIL_MEMORY(error);
    uint64_t tiles = (uint64_t)info->tw * info->th, tile_height = info->tdy;
    uint64_t across = (uint64_t)picture->width * self->strip->numcomps;
    self->strip_origin = info->ty0;
    openjpeg.opj_destroy_cstr_info(&info);
    if (!across || !picture->height) return VT_FAIL(error, VT_REFUSED, "it has no samples");
    bool applies_boxes = !self->is_indexed && (survey->has_palette || survey->has_definitions);
    self->keeps_codec = tiles == 1 && !applies_boxes && !survey->has_ppt;
    uint64_t rows = (STRIP_SAMPLES + self->size / tiles / 32) * (self->keeps_codec ? 1 : 2) / across;
    if (rows < LEAST_STRIP_ROWS) rows = LEAST_STRIP_ROWS;
    if (rows > picture->height || survey->has_ppm) rows = picture->height;
    uint64_t strip_size = across * rows * BYTES_PER_SAMPLE;
    uint64_t tile_size = self->size / tiles + across * picture->height / tiles / SAMPLES_PER_BYTE;
    if (strip_size + tile_size > VT_REFERENCE_MEMORY)
        return VT_FAIL(error, VT_LIMIT, "there is not enough memory");
    uint64_t height = rows * self->dy + self->widest_dy;
    if (height > tile_height) height -= height % tile_height;
    self->strip_height = rows < picture->height && height < WHOLE ? (uint32_t)height : WHOLE;
    return VT_OK;
}

/* The colours as the library orders them, and then the opacity. */
static vt_status find_channels(jpeg2000_reading *self, vt_error *error) {
    const opj_image_t *strip = self->strip;
    if (strip->numcomps > MAX_CHANNELS) return VT_FAIL(error, VT_REFUSED, "it has too many channels");
    size_t count = 0;
    for (int is_opacity = 0; is_opacity < 2; is_opacity++) {
        for (const opj_image_comp_t *each = strip->comps; each < strip->comps + strip->numcomps; each++) {
            if (!each->data) return VT_FAIL(error, VT_FAILED, "a component is not decoded");
            if (each->prec > 16) return VT_FAIL(error, VT_REFUSED, "its samples have more than 16 bits");
            if (!!each->alpha == is_opacity) self->channels[count++] = each;
        }
    }
    return VT_OK;
}

/* The strip starts early enough to have the samples above its first row that a coarse component repeats. */
static vt_status read_strip(jpeg2000_reading *self, vt_error *error) {
    vt_status status = self->strip_end && !self->keeps_codec ? open_codec(self, error) : VT_OK;
    if (status != VT_OK) return status;
    uint32_t lead = self->widest_dy - self->dy, start = self->y - self->y0 > lead ? self->y - lead : self->y0;
    uint64_t end =
        (uint64_t)self->y - (self->y - self->strip_origin) % self->strip_height + self->strip_height;
    if (end < (uint64_t)start + self->widest_dy) end += self->strip_height;
    self->strip_end = end < self->y1 ? (uint32_t)end : self->y1;
    bool done = self->strip_height == WHOLE ||
                openjpeg.opj_set_decode_area(self->codec, self->strip, (OPJ_INT32)self->x0, (OPJ_INT32)start,
                                             (OPJ_INT32)self->x1, (OPJ_INT32)self->strip_end);
    done = done && openjpeg.opj_decode(self->codec, self->stream, self->strip);
    return done ? find_channels(self, error) : failure(self, error);
}

/* The library does not know all of JPX's colour spaces, and leaves a profile's to its caller. */
static uint32_t colour_of(const jpeg2000_reading *self) {
    const opj_image_t *strip = self->strip;
    const opj_image_comp_t *c = strip->comps;
    uint32_t colour = self->survey.colour;
    if (self->is_indexed) return COLOUR_PALETTE;
    if (self->survey.is_boxed && strip->color_space == OPJ_CLRSPC_GRAY) colour = COLOUR_GREY;
    if (self->survey.is_boxed && strip->color_space == OPJ_CLRSPC_SRGB) colour = COLOUR_RGB;
    if (self->survey.is_boxed && strip->color_space == OPJ_CLRSPC_SYCC) colour = COLOUR_YCBCR;
    if (self->survey.is_boxed && strip->color_space == OPJ_CLRSPC_CMYK) colour = COLOUR_CMYK;
    if (colour && vt_picture_colours(&(vt_picture){.colour = colour}) <= strip->numcomps) return colour;
    if (strip->numcomps < 3) return COLOUR_GREY;
    bool coarser = c[1].dx == c[2].dx && c[1].dy == c[2].dy && c[1].dx * c[1].dy > c[0].dx * c[0].dy;
    return coarser ? COLOUR_YCBCR : COLOUR_RGB;
}

/* Rounding may differ by one. OpenJPEG's 9/7 filter is also right to only about 1 part in 30,000, which shows
 * in the deepest samples. A shallower channel's differences are scaled up with it. */
static void set_tolerance(vt_reference *reference, uint32_t shallowest) {
    uint32_t largest = vt_picture_largest_sample(&reference->picture);
    uint32_t unit = ceiling(largest, (1u << shallowest) - 1), drift = largest >> 12;
    reference->peak_tolerance = unit + drift;
    reference->mean_square_tolerance = (double)unit * unit + drift;
}

static void add_properties(jpeg2000_reading *self, const uint32_t *depths, const uint32_t *signs) {
    vt_reference *reference = self->reference;
    vt_picture *picture = &reference->picture;
    const opj_image_t *strip = self->strip;
    bool any_deepened = false, any_signed = false;
    for (size_t i = 0; i < strip->numcomps; i++) {
        any_deepened |= depths[i] < picture->depth;
        any_signed |= signs[i] != 0;
    }
    reference->vouches = VT_TAG_BIT(TAG_SIGNIFICANT_BITS) | VT_TAG_BIT(TAG_SIGNED) | VT_TAG_BIT(TAG_PALETTE);
    if (any_deepened) vt_picture_add_numbers(picture, TAG_SIGNIFICANT_BITS, depths, strip->numcomps);
    if (any_signed) vt_picture_add_numbers(picture, TAG_SIGNED, signs, strip->numcomps);
    if (self->is_indexed) vt_picture_add(picture, TAG_PALETTE, vt_buffer_bytes(&self->survey.palette));
    if (strip->icc_profile_len >= 20 && picture->colour == self->survey.colour) {
        vt_picture_add(picture, TAG_PROFILE, (vt_bytes){strip->icc_profile_buf, strip->icc_profile_len});
        reference->vouches |= VT_TAG_BIT(TAG_PROFILE);
    }
}

static vt_status describe(jpeg2000_reading *self, vt_error *error) {
    vt_picture *picture = &self->reference->picture;
    uint32_t count = self->strip->numcomps, depths[MAX_CHANNELS], signs[MAX_CHANNELS], shallowest = 16;
    for (size_t i = 0; i < count; i++) {
        depths[i] = self->channels[i]->prec;
        signs[i] = self->channels[i]->sgnd != 0;
        if (depths[i] > picture->depth) picture->depth = depths[i];
        if (depths[i] < shallowest) shallowest = depths[i];
    }
    picture->colour = colour_of(self);
    if (count > vt_picture_colours(picture))
        picture->alpha = self->channels[count - 1]->alpha == 2 ? ALPHA_PREMULTIPLIED : ALPHA_STRAIGHT;
    if (count != vt_picture_samples(picture)) return VT_FAIL(error, VT_REFUSED, "it has too many channels");
    if (self->survey.is_irreversible && self->survey.has_palette && !self->is_indexed)
        return VT_FAIL(error, VT_REFUSED, "no tolerance holds for the colours of lossy indices");
    if (self->survey.is_irreversible) set_tolerance(self->reference, shallowest);
    add_properties(self, depths, signs);
    self->reference->row = self->row = malloc((size_t)vt_picture_row_size(picture));
    return self->row && !self->survey.palette.failed ? VT_OK : VT_FAIL_MEMORY(error);
}

/* Whether the view has the palette's indices, and not its colours. */
static bool keeps_indices(const jpeg2000_reading *self) {
    const vt_jpeg2000_survey *survey = &self->survey;
    bool is_plain_colour = survey->columns == 1 || !survey->colour || survey->colour == COLOUR_RGB;
    return survey->columns && is_plain_colour && !survey->has_definitions && self->strip->numcomps == 1 &&
           !self->strip->comps[0].sgnd;
}

static vt_status open_jpeg2000(vt_reference *reference, vt_error *error) {
    struct stat info;
    vt_status status = load_openjpeg(error);
    if (status != VT_OK) return status;
    if (fstat(reference->input, &info) != 0) return VT_FAIL_ERRNO(error, "the file cannot be read");
    jpeg2000_reading *self = reference->state = calloc(1, sizeof *self);
    if (!self) return VT_FAIL_MEMORY(error);
    self->reference = reference;
    self->size = (uint64_t)info.st_size;
    self->survey = vt_survey_jpeg2000(reference->input, self->size);
    if (self->survey.is_boxed && !self->survey.has_header_box)
        return VT_FAIL(error, VT_REFUSED, "it has no JP2 header box");
    status = open_codec(self, error);
    self->is_indexed = status == VT_OK && keeps_indices(self);
    if (self->is_indexed) status = open_codec(self, error);
    if (status == VT_OK) status = find_grid(self, error);
    if (status == VT_OK) status = plan_strips(self, error);
    if (status == VT_OK) status = read_strip(self, error);
    return status == VT_OK ? describe(self, error) : status;
}

/* Each pixel takes the sample at or before it, or else the first. A signed entry of a palette comes as it
 * stands in the file, so the sign is offset within the channel's bits. */
static void put_channel(jpeg2000_reading *self, size_t index) {
    const vt_picture *picture = &self->reference->picture;
    const opj_image_comp_t *from = self->channels[index];
    uint32_t y = self->y / from->dy, first = ceiling(self->x0, self->dx);
    const OPJ_INT32 *samples = from->data + (size_t)(y > from->y0 ? y - from->y0 : 0) * from->w;
    uint32_t own_largest = (1u << from->prec) - 1, offset = from->sgnd ? own_largest / 2 + 1 : 0;
    uint32_t largest = vt_picture_largest_sample(picture), repeats = from->dx / self->dx;
    size_t size = picture->depth > 8 ? 2 : 1, stride = size * vt_picture_samples(picture);
    uint8_t *at = self->row + index * size;
    for (uint32_t x = first; x < first + picture->width; x++, at += stride) {
        uint32_t column = repeats == 1 ? x : x / repeats;
        uint32_t value =
            ((uint32_t)samples[column > from->x0 ? column - from->x0 : 0] + offset) & own_largest;
        if (own_largest != largest) value = (value * largest + own_largest / 2) / own_largest;
        at[0] = (uint8_t)(value >> 8);
        at[size - 1] = (uint8_t)value;
    }
}

static vt_status read_jpeg2000_row(vt_reference *reference, vt_error *error) {
    jpeg2000_reading *self = reference->state;
    vt_status status = self->y < self->strip_end ? VT_OK : read_strip(self, error);
    if (status != VT_OK) return status;
    for (size_t i = 0; i < vt_picture_samples(&reference->picture); i++) put_channel(self, i);
    self->y += self->dy;
    return VT_OK;
}

static vt_status finish_jpeg2000(vt_reference *reference, vt_error *error) {
    (void)error;
    reference->has_doubts = *((const jpeg2000_reading *)reference->state)->complaint;
    return VT_OK;
}

static void close_jpeg2000(vt_reference *reference) {
    jpeg2000_reading *self = reference->state;
    close_codec(self);
    vt_buffer_free(&self->survey.palette);
    free(self->row);
    free(self);
}

static void name_jpeg2000(char *text, size_t size) {
    vt_error ignored;
    bool is_there = load_openjpeg(&ignored) == VT_OK;
    snprintf(text, size, "OpenJPEG%s%s", is_there ? " " : "", is_there ? openjpeg.opj_version() : "");
}

const vt_reference_library vt_openjpeg = {name_jpeg2000,   open_jpeg2000,  read_jpeg2000_row,
                                          finish_jpeg2000, close_jpeg2000, .overlooks_damage = true};
