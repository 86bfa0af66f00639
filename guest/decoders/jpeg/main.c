/* The JPEG decoder: makes the view of a file that is one frame. */
#include "jpeg.h"

/* Converting colours would lose some of what a lossless file holds. */
static uint32_t choose_colour(jpeg_file *jpeg) {
    jpeg->converts = jpeg->is_ycc && !jpeg->lossless;
    jpeg->inverts = jpeg->component_count == 4;
    if (jpeg->component_count == 1) return COLOUR_GREY;
    if (jpeg->component_count == 4) return COLOUR_CMYK;
    return jpeg->is_ycc && jpeg->lossless ? COLOUR_YCBCR : COLOUR_RGB;
}

int main(void) {
    jpeg_file *jpeg = jpeg_new();
    jpeg_begin(jpeg, 0, input_size());
    jpeg_read_markers(jpeg, JPEG_WHOLE_FILE);
    send_header(jpeg->width, jpeg->height, choose_colour(jpeg), jpeg->depth, ALPHA_NONE);
    jpeg_send_properties(jpeg);
    uint32_t row_size = jpeg->width * jpeg->component_count * divide_up(jpeg->depth, 8);
    uint8_t *row = allocate(row_size);
    for (uint32_t y = 0; y < jpeg->height; y++) {
        jpeg_next_row(jpeg, row);
        send_row(row, row_size);
    }
    return 0;
}
