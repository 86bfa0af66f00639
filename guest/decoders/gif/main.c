/* Decodes GIF. One image that fills the screen keeps its palette. Anything else is drawn on a screen of red,
 * green, blue and opacity that starts clear, and each frame is that screen as a viewer would show it. */
#include "gif.h"

static gif_file gif;
static uint8_t *indices;
static uint32_t *screen, *covered; /* four bytes for a pixel; `covered` is what an image was drawn over */
static uint32_t colours[256];      /* of the latest image, with the bytes in the screen's order */

static void read_colours(colour_table table, uint32_t transparent) {
    reader_seek(&gif.in, table.offset);
    for (uint32_t i = 0; i < 256; i++) {
        uint8_t colour[4] = {0, 0, 0, i == transparent ? 0 : 255};
        if (i < table.count) read_bytes(&gif.in, colour, 3);
        copy_bytes(&colours[i], colour, 4);
    }
}

/* Interlaced rows are stored in four passes: every eighth, those halfway between, and so on twice more. */
static const uint8_t *image_row(const gif_image *image, uint32_t y) {
    uint32_t height = image->height, place = y;
    if (image->is_interlaced)
        place = y % 8 == 0   ? y / 8
                : y % 4 == 0 ? divide_up(height, 8) + y / 8
                : y % 2 == 0 ? divide_up(height, 4) + y / 4
                             : divide_up(height, 2) + y / 2;
    return indices + (size_t)place * image->width;
}

static void send_file_properties(bool is_animation) {
    if (gif.aspect) send_numbers(TAG_RESOLUTION, (uint32_t[]){UNIT_UNKNOWN, 64, gif.aspect + 15, 1, 1}, 5);
    if (is_animation || gif.loops != NO_LOOP)
        send_numbers(TAG_PLAYS,
                     &(uint32_t){gif.loops == NO_LOOP ? 1
                                 : gif.loops          ? (uint32_t)gif.loops + 1
                                                      : 0},
                     1);
    gif_send_extensions(&gif);
}

static void send_palette(const gif_image *image) {
    static uint8_t palette[256 * 8];
    uint32_t count = image->colours.count;
    if (image->transparent != NO_INDEX && image->transparent >= count) count = image->transparent + 1;
    read_colours(image->colours, image->transparent);
    for (uint32_t i = 0; i < 8 * count; i++) palette[i] = ((const uint8_t *)colours)[i / 2];
    send_property(TAG_PALETTE, (span){palette, 8 * count}, image->colours.offset);
    if (image->colours.offset == gif.colours.offset && gif.background < gif.colours.count)
        send_numbers(TAG_BACKGROUND, &gif.background, 1);
}

static void send_still(const gif_image *image) {
    send_header(gif.width, gif.height, COLOUR_PALETTE, 8, ALPHA_NONE);
    send_palette(image);
    if (image->delay) send_numbers(TAG_DELAY, (uint32_t[]){image->delay, 100}, 2);
    send_file_properties(false);
    indices = allocate((uint64_t)gif.width * gif.height + INDEX_SLACK);
    gif_expand(&gif.in, image, indices);
    for (uint32_t y = 0; y < gif.height; y++) send_row(image_row(image, y), gif.width);
}

static uint32_t visible(uint32_t start, uint32_t length, uint32_t edge) {
    return start < edge ? smaller(length, edge - start) : 0;
}

static void draw(const gif_image *image) {
    uint32_t width = visible(image->left, image->width, gif.width), transparent = image->transparent;
    gif_expand(&gif.in, image, indices);
    read_colours(image->colours, NO_INDEX);
    for (uint32_t y = 0; width && y < visible(image->top, image->height, gif.height); y++) {
        const uint8_t *from = image_row(image, y);
        uint32_t *to = screen + (size_t)(image->top + y) * gif.width + image->left;
        if (image->disposal == DISPOSE_BY_RESTORING) copy_bytes(covered + (size_t)y * width, to, 4 * width);
        for (uint32_t x = 0; x < width; x++)
            if (from[x] != transparent) to[x] = colours[from[x]];
    }
}

static bool is_disposed_of(const gif_image *image) {
    return image->disposal == DISPOSE_BY_CLEARING || image->disposal == DISPOSE_BY_RESTORING;
}

static void dispose_of(const gif_image *image) {
    uint32_t width = is_disposed_of(image) ? visible(image->left, image->width, gif.width) : 0;
    for (uint32_t y = 0; width && y < visible(image->top, image->height, gif.height); y++) {
        uint32_t *to = screen + (size_t)(image->top + y) * gif.width + image->left;
        if (image->disposal == DISPOSE_BY_CLEARING)
            fill_bytes(to, 0, 4 * width);
        else
            copy_bytes(to, covered + (size_t)y * width, 4 * width);
    }
}

static bool fills_screen(const gif_image *image) {
    return !image->left && !image->top && image->width == gif.width && image->height == gif.height;
}

static bool overlap(const gif_image *a, const gif_image *b) {
    return a->left < b->left + b->width && b->left < a->left + a->width && a->top < b->top + b->height &&
           b->top < a->top + a->height;
}

/* Two images that make one frame between them are a picture and a patch, unless the second is a whole frame
 * with colours of its own, or of a longer film. */
static bool is_patched(const gif_image *image) {
    const gif_image *last = gif.images + gif.image_count - 1;
    bool has_own_colours = image[1].colours.offset != gif.colours.offset;
    if (fills_screen(image + 1) && (has_own_colours || gif.image_count > 2)) return false;
    return (image == gif.images || image[-1].delay) && (image + 1 == last || image[1].delay);
}

/* An image without a delay is shown together with the next, unless it would then go unseen. A file that loops
 * with no delays at all is meant to be played image by image. */
static bool ends_frame(const gif_image *first, const gif_image *image) {
    if (image->delay || is_disposed_of(image) || (!gif.is_timed && gif.loops != NO_LOOP)) return true;
    if (!overlap(image, image + 1) && !overlap(first, image + 1)) return false;
    if (!is_patched(image)) return true;
    warn("an image is drawn over the one before with no delay, and the two make one frame", image[1].data);
    return false;
}

static void begin_screen(bool is_animation) {
    if (gif.background < gif.colours.count) {
        read_colours(gif.colours, NO_INDEX);
        const uint8_t *colour = (const uint8_t *)&colours[gif.background];
        send_numbers(TAG_BACKGROUND, (uint32_t[]){colour[0], colour[1], colour[2]}, 3);
    }
    send_file_properties(is_animation);
    uint32_t largest = 0;
    for (uint32_t i = 0; i < gif.image_count; i++)
        if (gif.images[i].width * gif.images[i].height > largest)
            largest = gif.images[i].width * gif.images[i].height;
    indices = allocate((uint64_t)largest + INDEX_SLACK);
    screen = allocate((uint64_t)4 * gif.width * gif.height);
    covered = allocate((uint64_t)4 * smaller(largest, gif.width * gif.height));
}

/* Takes the images from `first` up to the end of their frame, and returns the place of the next. */
static uint32_t send_frame(uint32_t first) {
    uint32_t end = smaller(first + 1, gif.image_count);
    while (end < gif.image_count && !ends_frame(&gif.images[first], &gif.images[end - 1])) end++;
    bool is_animation = first || end < gif.image_count;
    uint32_t delay = end ? gif.images[end - 1].delay : 0;
    send_header(gif.width, gif.height, COLOUR_RGB, 8, ALPHA_STRAIGHT);
    if (is_animation || delay) send_numbers(TAG_DELAY, (uint32_t[]){delay, 100}, 2);
    if (!first) begin_screen(is_animation);
    for (uint32_t i = first; i < end; i++) draw(&gif.images[i]);
    for (uint32_t y = 0; y < gif.height; y++)
        send_row((const uint8_t *)(screen + (size_t)y * gif.width), 4 * gif.width);
    if (end < gif.image_count) dispose_of(&gif.images[end - 1]);
    return end;
}

int main(void) {
    gif_survey(&gif);
    if (gif.image_count == 1 && fills_screen(gif.images)) {
        send_still(gif.images);
        return 0;
    }
    uint32_t next = 0;
    do next = send_frame(next);
    while (next < gif.image_count);
    return 0;
}
