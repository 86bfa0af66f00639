/* Expands pixels of 4 or 8 bits that are coded in runs. The rows are usually stored from the bottom, and only
 * reading them all shows where each starts, so the picture is held whole. */
#include "bmp.h"

enum { END_OF_ROW, END_OF_PICTURE, JUMP };

static uint8_t *picture;
static uint32_t x, y;
static uint64_t painted;

/* Writers that pad a row in its runs are common, so pixels past its end are dropped. */
static void put(const bmp_file *bmp, const uint8_t *codes, uint32_t count, uint32_t step) {
    if (y >= bmp->height) damaged("a run lies past the last row", reader_offset(&bmp->in));
    if (x + count > bmp->width + 7) damaged("a run goes past the end of its row", reader_offset(&bmp->in));
    uint32_t shown = x < bmp->width ? smaller(count, bmp->width - x) : 0;
    uint8_t *to = picture + (size_t)y * bmp->width + x;
    if (bmp->bits == 4)
        for (uint32_t i = 0; i < shown; i++) to[i] = codes[i / 2 * step] >> (i % 2 ? 0 : 4) & 15;
    else
        for (uint32_t i = 0; i < shown; i++) to[i] = codes[i * step];
    x += count;
    painted += shown;
}

INLINE uint32_t next_byte(reader *in) {
    return in->next < in->end ? *in->next++ : read_byte(in);
}

/* False at the end of the picture. */
static bool take_command(bmp_file *bmp) {
    reader *in = &bmp->in;
    uint32_t count = next_byte(in), second = next_byte(in);
    uint8_t codes[256];
    if (count) {
        codes[0] = (uint8_t)second;
        put(bmp, codes, count, 0);
    } else if (second == END_OF_ROW) {
        x = 0;
        y++;
    } else if (second == JUMP) {
        x += read_byte(in);
        y += read_byte(in);
        if (x > bmp->width) damaged("a jump goes past the end of a row", reader_offset(in));
    } else if (second != END_OF_PICTURE) {
        read_bytes(in, codes, 2 * divide_up(second * bmp->bits, 16));
        put(bmp, codes, second, 1);
    }
    return count || second != END_OF_PICTURE;
}

void bmp_send_runs(bmp_file *bmp) {
    uint64_t area = (uint64_t)bmp->width * bmp->height;
    picture = allocate(area + 8);
    reader_seek(&bmp->in, bmp->pixels);
    while (painted < area && y < bmp->height && take_command(bmp)) continue;
    if (painted < area) warn("the runs pass over some pixels, which get the first colour", bmp->pixels);
    for (uint32_t row = 0; row < bmp->height; row++)
        send_row(picture + (size_t)(bmp->is_top_down ? row : bmp->height - 1 - row) * bmp->width, bmp->width);
}
