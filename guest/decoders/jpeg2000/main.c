/* The JPEG 2000 decoder (ITU-T T.800, which is ISO/IEC 15444-1), for JP2 files and bare codestreams. */
#include "jp2.h"
#include "tile.h"

/* The pixels lie on the coarsest grid that has a point at every sample. */
static void choose_grid(jp2_file *file) {
    const codestream *stream = &file->stream;
    for (const component *c = stream->components; c < stream->components + stream->component_count; c++) {
        if (is_empty(samples_in(stream->image, c->dx, c->dy)))
            unsupported("a component with no samples", stream->start);
        file->dx = (uint32_t)common_divisor(file->dx, c->dx);
        file->dy = (uint32_t)common_divisor(file->dy, c->dy);
    }
    file->pixels = samples_in(stream->image, file->dx, file->dy);
    if (width_of(file->pixels) > PICTURE_MAX_SIDE || height_of(file->pixels) > PICTURE_MAX_SIDE)
        too_large("a side has more than 16777216 pixels", stream->start);
}

int main(void) {
    static jp2_file file;
    read_boxes(&file);
    choose_grid(&file);
    arrange_channels(&file);
    send_header(width_of(file.pixels), height_of(file.pixels), file.colour, file.depth, file.alpha);
    read_tile_parts(&file.stream);
    send_properties(&file);
    send_rows(&file);
    return 0;
}
