/* The JPEG decoder: makes the view of a file that is one frame. */
#include "jpeg.h"

int main(void) {
    static const uint8_t colours[] = {[1] = COLOUR_GREY, [3] = COLOUR_RGB, [4] = COLOUR_CMYK};
    jpeg_file *jpeg = jpeg_new();
    jpeg_begin(jpeg, 0, input_size());
    jpeg_read_markers(jpeg, JPEG_WHOLE_FILE);
    jpeg->inverts = jpeg->component_count == 4;
    send_header(jpeg->width, jpeg->height, colours[jpeg->component_count], 8, ALPHA_NONE);
    jpeg_send_properties(jpeg);
    uint32_t row_size = jpeg->width * jpeg->component_count;
    uint8_t *row = allocate(row_size);
    for (uint32_t y = 0; y < jpeg->height; y++) {
        jpeg_next_row(jpeg, row);
        send_row(row, row_size);
    }
    return 0;
}
