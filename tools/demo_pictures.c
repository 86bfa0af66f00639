/* Paints the pictures that scripts/demo packs, each in another variant of PNG or JPEG.
 * usage: vitrine-demo-pictures FOLDER */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include <jpeglib.h>
#include <png.h>

/* Each from 0 to 1. A grey picture uses the red alone. */
typedef struct {
    double red, green, blue, alpha;
} colour;

/* The colour at a point: x to the right and y downwards from the centre, in half heights of the picture. */
typedef colour (*painter)(double x, double y);

static double clamp(double value) {
    return fmin(1, fmax(0, value));
}

static colour rgb(unsigned hex) {
    return (colour){(hex >> 16) / 255.0, (hex >> 8 & 255) / 255.0, (hex & 255) / 255.0, 1};
}

static colour mix(colour from, colour to, double share) {
    share = clamp(share);
    return (colour){from.red + (to.red - from.red) * share, from.green + (to.green - from.green) * share,
                    from.blue + (to.blue - from.blue) * share, from.alpha + (to.alpha - from.alpha) * share};
}

/* A fixed number from 0 to 1 for each cell of a grid. */
static double scatter(double column, double row) {
    uint32_t bits = (uint32_t)(int)column * 2654435761U + (uint32_t)(int)row * 40503U + 12345;
    bits = (bits ^ bits >> 15) * 2246822519U;
    return (bits ^ bits >> 13) % 4096 / 4096.0;
}

/* A jagged line around zero: coarse waves with ever finer ones on top. */
static double skyline(double x, int seed) {
    double height = 0;
    for (int octave = 0; octave < 6; octave++) {
        double at = ldexp(x, octave), cell = floor(at), row = seed * 8 + octave;
        double left = scatter(cell, row), right = scatter(cell + 1, row);
        height += ldexp(left + (right - left) * (at - cell) - 0.5, -octave);
    }
    return height;
}

static colour sunset(double x, double y) {
    const double shore = 0.35;
    double depth = fmax(0, y - shore);
    x += depth * 0.03 * (sin(150 * sqrt(depth) + 3 * x) + sin(97 * depth - 5 * x));
    y -= 2.2 * depth; /* the lake mirrors what is above it */
    double from_sun = hypot(x - 0.35, y + 0.27);
    colour c = mix(mix(rgb(0x25285E), rgb(0xD9627A), (y + 1) / 0.8), rgb(0xFFC371), (y + 0.35) / 0.5);
    c = mix(mix(c, rgb(0xFFE2A0), 0.9 * exp(-4 * from_sun)), rgb(0xFFF7DC), (0.13 - from_sun) * 150);
    for (int range = 0; range < 4; range++) {
        double crest = -0.1 + 0.115 * range + (0.3 - 0.05 * range) * skyline(x * 1.4 + 9, range);
        colour rock = mix(mix(rgb(0xA85579), rgb(0x1B1638), range / 3.0), rgb(0xF09A7E), (y - crest) * 1.1);
        c = mix(c, rock, (y - crest) * 300);
    }
    return depth > 0 ? mix(c, rgb(0x5A1E3C), 0.2 + 0.2 * depth) : c;
}

static colour julia_set(double x, double y) {
    for (int step = 0; step < 400; step++) {
        double square = x * x + y * y;
        if (square > 256) {
            double glow = log(fmax(1, step + 1 - log2(log(square) / 2))) / log(400);
            return mix(
                mix(mix(rgb(0x050A24), rgb(0x1679A8), (glow - 0.25) * 3), rgb(0xFFF4D6), (glow - 0.58) * 5),
                rgb(0xE07B1A), (glow - 0.8) * 6);
        }
        double next = x * x - y * y - 0.7885;
        y = 2 * x * y + 0.1525;
        x = next;
    }
    return rgb(0x3A1406);
}

static colour flower(double x, double y) {
    double radius = hypot(x, y), angle = atan2(y, x);
    colour c = rgb(0xC2347A);
    c.alpha = 0;
    for (int ring = 0; ring < 4; ring++) {
        double reach = (0.96 - 0.19 * ring) * (0.6 + 0.4 * fabs(cos(5 * angle + ring * M_PI / 2)));
        colour petal =
            mix(rgb(0x8A1458), mix(rgb(0xFF7FB0), rgb(0xFFE3EC), ring / 3.0), pow(radius / reach, 2));
        petal.alpha = 0.7 + 0.1 * ring;
        c = mix(c, petal, (reach - radius) * 150);
    }
    return mix(c, mix(rgb(0xFFE066), rgb(0xE8960C), radius * 7), (0.13 - radius) * 150);
}

static colour ripples(double x, double y) {
    double first = hypot(x + 0.55, y + 0.2), second = hypot(x - 0.6, y - 0.25);
    return (colour){.red = 0.5 + 0.3 * (sin(34 * first) / (1 + first) + sin(34 * second) / (1 + second))};
}

/* Quarter circles in two corners of each tile, turned at random, join into winding bands. */
static colour tiles(double x, double y) {
    double column = floor(x * 4), row = floor(y * 4), u = x * 4 - column, v = y * 4 - row;
    bool turned = scatter(column, row) < 0.5, odd = ((int)column + (int)row + turned) % 2;
    if (turned) u = 1 - u;
    double inside = 0.5 - fmin(hypot(u, v), hypot(1 - u, 1 - v));
    return (colour){.red = clamp(0.5 + (odd ? inside : -inside) * 6)};
}

static colour tile_colour(double shade) {
    return shade < 0.5 ? mix(rgb(0x12436B), rgb(0xFFF6E0), shade * 3 - 0.5)
                       : mix(rgb(0xFFF6E0), rgb(0xE4813B), shade * 3 - 1.5);
}

typedef enum { BASELINE_JPEG, PROGRESSIVE_JPEG, RGB_PNG, ALPHA_PNG, DEEP_GREY_PNG, PALETTE_PNG } variant;

typedef struct {
    const char *name;
    variant variant;
    unsigned width, height;
    painter paint;
} picture;

static const picture pictures[] = {
    {"sunset.jpg", BASELINE_JPEG, 1500, 1000, sunset},
    {"julia-progressive.jpg", PROGRESSIVE_JPEG, 1500, 1000, julia_set},
    {"flower-alpha.png", ALPHA_PNG, 700, 700, flower},
    {"ripples-16-bit.png", DEEP_GREY_PNG, 900, 600, ripples},
    {"tiles-palette.png", PALETTE_PNG, 900, 600, tiles},
    {"thumbnail.png", RGB_PNG, 48, 32, sunset},
};

enum { PALETTE_SIZE = 16, MAX_ROW_BYTES = 4 * 1500 };

static void paint_row(const picture *p, unsigned row, uint8_t *out) {
    double half = p->height / 2.0;
    for (unsigned column = 0; column < p->width; column++) {
        colour c = p->paint((column + 0.5 - p->width / 2.0) / half, (row + 0.5 - half) / half);
        if (p->variant == DEEP_GREY_PNG) {
            png_save_uint_16(out, (unsigned)lround(clamp(c.red) * 65535));
            out += 2;
        } else if (p->variant == PALETTE_PNG) {
            *out++ = (uint8_t)lround(c.red * (PALETTE_SIZE - 1));
        } else {
            const double samples[] = {c.red, c.green, c.blue, c.alpha};
            for (int i = 0; i < (p->variant == ALPHA_PNG ? 4 : 3); i++)
                *out++ = (uint8_t)lround(samples[i] * 255);
        }
    }
}

/* Here and in write_png, the library prints its own errors and ends the program. */
static void write_jpeg(const picture *p, FILE *file) {
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct jpeg = {.err = jpeg_std_error(&errors)};
    jpeg_create_compress(&jpeg);
    jpeg_stdio_dest(&jpeg, file);
    jpeg.image_width = p->width;
    jpeg.image_height = p->height;
    jpeg.input_components = 3;
    jpeg.in_color_space = JCS_RGB;
    jpeg_set_defaults(&jpeg);
    jpeg_set_quality(&jpeg, 90, TRUE);
    if (p->variant == PROGRESSIVE_JPEG) jpeg_simple_progression(&jpeg);
    jpeg_start_compress(&jpeg, TRUE);
    for (unsigned row = 0; row < p->height; row++) {
        uint8_t samples[MAX_ROW_BYTES];
        paint_row(p, row, samples);
        jpeg_write_scanlines(&jpeg, (JSAMPROW[]){samples}, 1);
    }
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
}

static void set_palette(png_structp png, png_infop info) {
    png_color palette[PALETTE_SIZE];
    for (int i = 0; i < PALETTE_SIZE; i++) {
        colour c = tile_colour(i / (PALETTE_SIZE - 1.0));
        palette[i] =
            (png_color){(png_byte)(c.red * 255), (png_byte)(c.green * 255), (png_byte)(c.blue * 255)};
    }
    png_set_PLTE(png, info, palette, PALETTE_SIZE);
}

static void write_png(const picture *p, FILE *file) {
    static const int colour_types[] = {[RGB_PNG] = PNG_COLOR_TYPE_RGB,
                                       [ALPHA_PNG] = PNG_COLOR_TYPE_RGBA,
                                       [DEEP_GREY_PNG] = PNG_COLOR_TYPE_GRAY,
                                       [PALETTE_PNG] = PNG_COLOR_TYPE_PALETTE};
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    if (!info) abort();
    png_init_io(png, file);
    png_set_IHDR(png, info, p->width, p->height, p->variant == DEEP_GREY_PNG ? 16 : 8,
                 colour_types[p->variant], PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    if (p->variant == PALETTE_PNG) set_palette(png, info);
    png_write_info(png, info);
    for (unsigned row = 0; row < p->height; row++) {
        uint8_t samples[MAX_ROW_BYTES];
        paint_row(p, row, samples);
        png_write_row(png, samples);
    }
    png_write_end(png, info);
    png_destroy_write_struct(&png, &info);
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fputs("usage: vitrine-demo-pictures FOLDER\n", stderr);
        return 2;
    }
    for (size_t i = 0; i < sizeof pictures / sizeof *pictures; i++) {
        const picture *p = &pictures[i];
        char path[4096];
        snprintf(path, sizeof path, "%s/%s", argv[1], p->name);
        FILE *file = fopen(path, "wb");
        if (file) (p->variant <= PROGRESSIVE_JPEG ? write_jpeg : write_png)(p, file);
        if (!file || fclose(file) != 0) {
            perror(path);
            return 1;
        }
    }
    return 0;
}
