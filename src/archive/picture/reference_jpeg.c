/* Reads a JPEG file with libjpeg, as `djpeg -dct int` does. libjpeg reports an error by a function that must
 * not return, so each step that calls it sets the place for a longjmp. */
#include "archive/picture/reference.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <jpeglib.h>

/* After jpeglib.h, whose settings decide how the messages are numbered. */
#include <jerror.h>

#define TEXT_OF(value) #value
#define VERSION_TEXT(value) TEXT_OF(value)

#if LIBJPEG_TURBO_VERSION_NUMBER >= 3000000
#define READS_DEEP_SAMPLES /* and lossless frames */
#endif

/* libjpeg takes time by the square of the segments that it saves. */
enum { MAX_SEGMENTS = 10000 };

typedef struct {
    vt_reference *reference;
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_source_mgr source;
    jmp_buf escape;
    vt_status status;
    vt_error *error;
    uint64_t offset;
    uint32_t segments;
    bool lossless;
    uint8_t *row;
    uint8_t buffer[1 << 14];
} jpeg_reading;

static _Noreturn void fail(jpeg_reading *self, vt_status status, const char *cause) {
    self->status = VT_FAIL(self->error, status, "%s", cause);
    longjmp(self->escape, 1);
}

static void on_error(j_common_ptr jpeg) {
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    switch (jpeg->err->msg_code) {
    case JERR_OUT_OF_MEMORY:
    case JERR_NO_BACKING_STORE: fail(jpeg->client_data, VT_LIMIT, "there is not enough memory");
#if JPEG_LIB_VERSION < 70
    case JERR_ARITH_NOTIMPL:
#endif
    case JERR_BAD_PRECISION:
    case JERR_EMPTY_IMAGE: /* the height is left to DNL */
    case JERR_SOF_UNSUPPORTED:
    case JERR_FRACT_SAMPLE_NOTIMPL:
    case JERR_IMAGE_TOO_BIG:
    case JERR_NOT_COMPILED: fail(jpeg->client_data, VT_REFUSED, message);
    default: fail(jpeg->client_data, VT_FAILED, message);
    }
}

/* A level below 0 is a warning. All but a few mean that pixels have been lost. */
static void on_message(j_common_ptr jpeg, int level) {
    jpeg_reading *self = jpeg->client_data;
    int code = jpeg->err->msg_code;
    if ((code == JTRC_MISC_MARKER || code == JTRC_SOS) && ++self->segments > MAX_SEGMENTS)
        fail(self, VT_LIMIT, "it has more than 10000 segments");
    if (code == JTRC_SOF) self->lossless = jpeg->err->msg_parm.i[0] % 4 == 3;
    if (level >= 0) return;
    switch (code) {
    case JWRN_EXTRANEOUS_DATA: self->reference->has_doubts = true; return;
    case JWRN_ADOBE_XFORM:
    case JWRN_BOGUS_ICC:
    case JWRN_JFIF_MAJOR:
    case JWRN_NOT_SEQUENTIAL: return;
    default: on_error(jpeg);
    }
}

static boolean on_read(j_decompress_ptr jpeg) {
    jpeg_reading *self = jpeg->client_data;
    size_t got;
    if (!vt_read_at(self->reference->input, self->offset, self->buffer, sizeof self->buffer, &got))
        fail(self, VT_REFUSED, "the file cannot be read");
    if (!got) fail(self, VT_FAILED, "the file ends too soon");
    self->offset += got;
    self->source.next_input_byte = self->buffer;
    self->source.bytes_in_buffer = got;
    return TRUE;
}

static void on_skip(j_decompress_ptr jpeg, long count) {
    jpeg_reading *self = jpeg->client_data;
    if (count <= 0) return;
    self->offset = self->offset - self->source.bytes_in_buffer + (uint64_t)count;
    self->source.bytes_in_buffer = 0;
}

static void do_nothing(j_decompress_ptr jpeg) {
    (void)jpeg;
}

/* libjpeg would take its lossless YCbCr, which has no other label, for RGB. */
static bool is_from_ffmpeg(j_decompress_ptr jpeg) {
    for (jpeg_saved_marker_ptr note = jpeg->marker_list; note; note = note->next)
        if (note->marker == JPEG_COM && note->data_length >= 4 && memcmp(note->data, "Lavc", 4) == 0)
            return true;
    return false;
}

static void read_header(jpeg_reading *self) {
    j_decompress_ptr jpeg = &self->jpeg;
    jpeg_create_decompress(jpeg);
    jpeg->src = &self->source;
    jpeg->mem->max_memory_to_use = sizeof(long) > 4 ? (long)VT_REFERENCE_MEMORY : 0;
    jpeg_save_markers(jpeg, JPEG_COM, 0xFFFF);
    jpeg_save_markers(jpeg, JPEG_APP0 + 1, 0xFFFF);
    jpeg_save_markers(jpeg, JPEG_APP0 + 2, 0xFFFF);
    jpeg_read_header(jpeg, TRUE);
    jpeg->dct_method = JDCT_ISLOW;
    if (self->lossless && jpeg->num_components == 3 && !jpeg->saw_Adobe_marker && is_from_ffmpeg(jpeg))
        jpeg->jpeg_color_space = JCS_YCbCr;
    if (self->lossless) jpeg->out_color_space = jpeg->jpeg_color_space;
    J_COLOR_SPACE space = jpeg->out_color_space;
    if (space == JCS_UNKNOWN) fail(self, VT_REFUSED, "its colours are of no known kind");
    self->reference->picture = (vt_picture){
        .width = jpeg->image_width,
        .height = jpeg->image_height,
        .colour = space == JCS_GRAYSCALE ? COLOUR_GREY
                  : space == JCS_YCbCr   ? COLOUR_YCBCR
                  : space == JCS_CMYK    ? COLOUR_CMYK
                                         : COLOUR_RGB,
        .depth = (uint32_t)jpeg->data_precision,
    };
}

/* libjpeg gives this for no ink. */
static unsigned largest_sample(const jpeg_reading *self) {
    return (1u << self->jpeg.data_precision) - 1;
}

static void read_row(jpeg_reading *self, size_t size) {
    jpeg_read_scanlines(&self->jpeg, &self->row, 1);
    if (self->jpeg.out_color_space != JCS_CMYK) return;
    for (size_t i = 0; i < size; i++) self->row[i] = (uint8_t)(largest_sample(self) - self->row[i]);
}

#ifdef READS_DEEP_SAMPLES
static void read_deep_row(jpeg_reading *self, size_t size) {
    void *row = self->row;
    if (self->jpeg.data_precision <= 12)
        jpeg12_read_scanlines(&self->jpeg, &(J12SAMPROW){row}, 1);
    else
        jpeg16_read_scanlines(&self->jpeg, &(J16SAMPROW){row}, 1);
    for (size_t i = 0; i < size; i += 2) {
        unsigned sample = ((const uint16_t *)row)[i / 2];
        if (self->jpeg.out_color_space == JCS_CMYK) sample = largest_sample(self) - sample;
        self->row[i] = (uint8_t)(sample >> 8);
        self->row[i + 1] = (uint8_t)sample;
    }
}
#else
static void read_deep_row(jpeg_reading *self, size_t size) {
    (void)size;
    fail(self, VT_REFUSED, "it has more than 8 bits to a sample");
}
#endif

static void next_row(jpeg_reading *self) {
    const vt_picture *picture = &self->reference->picture;
    size_t size = (size_t)vt_picture_row_size(picture);
    if (!self->row) {
        jpeg_start_decompress(&self->jpeg);
        self->reference->row = self->row = malloc(size);
        if (!self->row) fail(self, VT_LIMIT, "there is not enough memory");
    }
    if (picture->depth > 8)
        read_deep_row(self, size);
    else
        read_row(self, size);
}

/* Adds the first APP1 segment that has this label, from byte `start` on, if that leaves at least `least`. */
static void add_record(jpeg_reading *self, uint32_t tag, const char *label, size_t start, size_t least) {
    for (jpeg_saved_marker_ptr saved = self->jpeg.marker_list; saved; saved = saved->next) {
        if (saved->marker != JPEG_APP0 + 1 || saved->data_length < start + least ||
            memcmp(saved->data, label, strlen(label) + 1) != 0)
            continue;
        vt_picture_add(&self->reference->picture, tag,
                       (vt_bytes){saved->data + start, saved->data_length - start});
        return;
    }
}

static void add_properties(jpeg_reading *self) {
    static const char xmp_label[] = "http://ns.adobe.com/xap/1.0/";
    vt_reference *reference = self->reference;
    j_decompress_ptr jpeg = &self->jpeg;
    while (!jpeg_input_complete(jpeg)) jpeg_consume_input(jpeg);
    reference->vouches =
        VT_TAG_BIT(TAG_EXIF) | VT_TAG_BIT(TAG_XMP) | VT_TAG_BIT(TAG_TEXT) | VT_TAG_BIT(TAG_PROFILE);
    add_record(self, TAG_EXIF, "Exif", 6, 1);
    add_record(self, TAG_XMP, xmp_label, sizeof xmp_label, 0);
    for (jpeg_saved_marker_ptr saved = jpeg->marker_list; saved; saved = saved->next) {
        vt_bytes pieces[4] = {{(const uint8_t *)"Comment", 7}, [3] = {saved->data, saved->data_length}};
        if (saved->marker == JPEG_COM) vt_reference_add_text(reference, pieces, 0xF);
    }
    JOCTET *profile;
    unsigned size;
    if (jpeg_read_icc_profile(jpeg, &profile, &size)) {
        vt_picture_add(&reference->picture, TAG_PROFILE, (vt_bytes){profile, size});
        free(profile);
    }
    /* Without a unit the view may have Exif's resolution, which libjpeg does not read. */
    if ((jpeg->density_unit == 1 || jpeg->density_unit == 2) && jpeg->X_density && jpeg->Y_density) {
        uint32_t numbers[5] = {jpeg->density_unit, jpeg->X_density, 1, jpeg->Y_density, 1};
        vt_picture_add_numbers(&reference->picture, TAG_RESOLUTION, numbers, 5);
        reference->vouches |= VT_TAG_BIT(TAG_RESOLUTION);
    }
}

static vt_status attempt(vt_reference *reference, void (*action)(jpeg_reading *), vt_error *error) {
    jpeg_reading *self = reference->state;
    self->error = error;
    if (!setjmp(self->escape)) action(self);
    return self->status;
}

static vt_status open_jpeg(vt_reference *reference, vt_error *error) {
    jpeg_reading *self = reference->state = calloc(1, sizeof *self);
    if (!self) return VT_FAIL_MEMORY(error);
    self->reference = reference;
    self->jpeg.client_data = self;
    self->jpeg.err = jpeg_std_error(&self->errors);
    self->errors.error_exit = on_error;
    self->errors.emit_message = on_message;
    self->source = (struct jpeg_source_mgr){.init_source = do_nothing,
                                            .fill_input_buffer = on_read,
                                            .skip_input_data = on_skip,
                                            .resync_to_restart = jpeg_resync_to_restart,
                                            .term_source = do_nothing};
    return attempt(reference, read_header, error);
}

static vt_status read_jpeg_row(vt_reference *reference, vt_error *error) {
    return attempt(reference, next_row, error);
}

static vt_status finish_jpeg(vt_reference *reference, vt_error *error) {
    return attempt(reference, add_properties, error);
}

static void close_jpeg(vt_reference *reference) {
    jpeg_reading *self = reference->state;
    jpeg_destroy_decompress(&self->jpeg);
    free(self->row);
    free(self);
}

static void name_jpeg(char *text, size_t size) {
    snprintf(text, size, "libjpeg-turbo %s", VERSION_TEXT(LIBJPEG_TURBO_VERSION));
}

const vt_reference_library vt_libjpeg = {name_jpeg,   open_jpeg,  read_jpeg_row,
                                         finish_jpeg, close_jpeg, .overlooks_damage = true};
