/* Chooses among the renderings, and writes the simplest itself: Netpbm's PAM. */
#include "archive/picture/render.h"

#include <inttypes.h>

static void write_pam_header(const vt_picture *form, vt_buffer *out) {
    const char *kind = form->colour == COLOUR_RGB ? "RGB" : form->depth == 1 ? "BLACKANDWHITE" : "GRAYSCALE";
    vt_buffer_printf(out,
                     "P7\nWIDTH %" PRIu32 "\nHEIGHT %" PRIu32 "\nDEPTH %" PRIu32 "\nMAXVAL %" PRIu32
                     "\nTUPLTYPE %s%s\nENDHDR\n",
                     form->width, form->height, vt_picture_samples(form), vt_picture_largest_sample(form),
                     kind, form->alpha ? "_ALPHA" : "");
}

vt_status vt_render_row(vt_renderer *renderer, const vt_picture *picture, vt_bytes row, vt_error *error) {
    vt_status status = VT_OK;
    if (!renderer->started) renderer->display = vt_display_of(picture);
    if (renderer->rendering == VT_RENDER_PNG) {
        status = vt_render_png_row(renderer, picture, row, error);
    } else {
        if (!renderer->started) write_pam_header(&renderer->display.form, &renderer->output.pending);
        vt_display_row(&renderer->display, picture, row, &renderer->output.pending);
    }
    renderer->started = true;
    return status == VT_OK ? vt_output_flush(&renderer->output, false, error) : status;
}

void vt_renderer_free(vt_renderer *renderer) {
    vt_png_writer_free(renderer->png);
    vt_buffer_free(&renderer->output.pending);
}
