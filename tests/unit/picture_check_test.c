/* The check against a reference library must fail for a decoder that is wrong in any way. The decoders here
 * send fixed messages whatever the file holds, and each differs from the truth in one of them. */
#include "archive/identify.h"
#include "base/buffer.h"
#include "decoders/picture_view.h"
#include "tests/unit/check.h"
#include "tests/unit/puppet.h"

#include <vitrine/uvc_streams.h>

#include <stdio.h>

#include <jpeglib.h>
#include <png.h>

typedef struct {
    uint32_t type; /* 0 ends a list */
    const char *hex;
} message;

#define HEADER(colour)                                                                   \
    {TAG_VIEW, "706963747572652031"}, {TAG_WIDTH, "00000002"}, {TAG_HEIGHT, "00000001"}, \
        {TAG_COLOUR, colour}, {TAG_DEPTH, "00000008"}, {                                 \
        TAG_ALPHA, "00000000"                                                            \
    }

/* The example of picture.schema. */
static const message png_view[] = {HEADER("00000002"), {TAG_ROW, "ff00000000ff"}, {0}};

/* Middle grey, with the comment "hi". */
static const message jpeg_view[] = {
    HEADER("00000001"), {TAG_TEXT, "436f6d6d656e740000006869"}, {TAG_ROW, "8080"}, {0}};

static FILE *make_png(bool whole) {
    FILE *file = tmpfile();
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, file);
    png_set_IHDR(png, info, 2, 1, 8, PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE, 0, 0);
    png_write_info(png, info);
    png_write_row(png, (const uint8_t[]){255, 0, 0, 0, 0, 255});
    if (whole) png_write_end(png, NULL);
    png_destroy_write_struct(&png, &info);
    fflush(file);
    return file;
}

static FILE *make_jpeg(void) {
    FILE *file = tmpfile();
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct jpeg = {.err = jpeg_std_error(&errors)};
    jpeg_create_compress(&jpeg);
    jpeg_stdio_dest(&jpeg, file);
    jpeg.image_width = 2;
    jpeg.image_height = 1;
    jpeg.input_components = 1;
    jpeg.in_color_space = JCS_GRAYSCALE;
    jpeg_set_defaults(&jpeg);
    jpeg_start_compress(&jpeg, TRUE);
    jpeg_write_marker(&jpeg, JPEG_COM, (const JOCTET *)"hi", 2);
    jpeg_write_scanlines(&jpeg, &(JSAMPROW){(JSAMPLE[]){128, 128}}, 1);
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    return file;
}

/* `change` takes the place of the message of its type, or else comes before the row. */
static vt_view_result take(FILE *file, const message *view, message change) {
    vt_buffer script = {0};
    for (; view->type; view++) {
        bool replaces = view->type == change.type;
        if (replaces || view->type == TAG_ROW) {
            puppet_send(&script, change.type, change.hex);
            change.hex = NULL;
        }
        if (!replaces) puppet_send(&script, view->type, view->hex);
    }
    return puppet_take(&script, fileno(file));
}

static void expect(FILE *file, const message *view, message change, vt_view_verdict verdict,
                   const char *cause) {
    vt_view_result result = take(file, view, change);
    CHECK_EQUAL(result.verdict, verdict);
    CHECK_CONTAINS(result.cause.message, cause);
    CHECK_TEXT(result.checked_against, "");
}

static void test_png(void) {
    FILE *file = make_png(true);
    vt_view_result right = take(file, png_view, (message){0});
    CHECK_EQUAL(right.verdict, VT_VIEW_MADE);
    CHECK_CONTAINS(right.checked_against, "libpng ");
    CHECK_EQUAL(strlen(right.digest.text), 64);
    CHECK_CONTAINS(
        (const char *)vt_embedded_find(vt_identify(fileno(file), "").format->files, "picture.schema").data,
        right.digest.text);
    expect(file, png_view, (message){TAG_ROW, "ff00000000fe"}, VT_VIEW_DISAGREES,
           "sample 2 of the pixel at x 1, y 0 is 254 in the view and 255 in libpng");
    expect(file, png_view, (message){TAG_COLOUR, "00000005"}, VT_VIEW_DISAGREES,
           "the Colour is 5 in the view");
    expect(file, png_view, (message){TAG_GAMMA, "0000b18f"}, VT_VIEW_DISAGREES,
           "does not find the view's Gamma");
    expect(file, png_view, (message){VT_UVC_EXIT, "01"}, VT_VIEW_DISAGREES, "the decoder finds it damaged");
    fclose(file);
}

static void test_png_without_its_end(void) {
    FILE *file = make_png(false);
    expect(file, png_view, (message){0}, VT_VIEW_DISAGREES, "finds it damaged: the file ends too soon");
    expect(file, png_view, (message){VT_UVC_EXIT, "01"}, VT_VIEW_DAMAGED, "no cause");
    fclose(file);
}

static void test_jpeg(void) {
    FILE *file = make_jpeg();
    vt_view_result right = take(file, jpeg_view, (message){0});
    CHECK_CONTAINS(right.checked_against, "libjpeg-turbo ");
    expect(file, jpeg_view, (message){TAG_ROW, "8081"}, VT_VIEW_DISAGREES,
           "is 129 in the view and 128 in libjpeg");
    expect(file, jpeg_view, (message){TAG_TEXT, NULL}, VT_VIEW_DISAGREES, "the view lacks the Text");
    expect(file, jpeg_view, (message){TAG_TEXT, "436f6d6d656e74000000686f"}, VT_VIEW_DISAGREES,
           "the Text differs");
    expect(file, jpeg_view, (message){TAG_PROFILE, "01"}, VT_VIEW_DISAGREES,
           "does not find the view's Profile");
    fclose(file);
}

int main(void) {
    test_png();
    test_png_without_its_end();
    test_jpeg();
    return check_summary();
}
