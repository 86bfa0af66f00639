/* A decoder of one's own: ZSoft's PCX with 256 colours, as a view of a picture (docs/own-decoder.md). */
#include <stdio.h>
#include <stdlib.h>
#include <uvc.h>

enum { VIEW = 1, WIDTH, HEIGHT, COLOUR, DEPTH, ALPHA, ROW, PALETTE = 16 }; /* from picture.schema */
enum { DAMAGED = 1, UNSUPPORTED };

static _Noreturn void give_up(int status, const char *cause) {
    fprintf(stderr, "%s: %s, at byte %ld\n", status == DAMAGED ? "damaged" : "unsupported", cause,
            ftell(stdin));
    exit(status);
}

static uint8_t next_byte(void) {
    int byte = getchar();
    if (byte == EOF) give_up(DAMAGED, "the file ends too soon");
    return (uint8_t)byte;
}

static uint32_t little16(const uint8_t *at) {
    return at[0] | (uint32_t)at[1] << 8;
}

/* The file ends with the byte 12 and 256 colours. The view has 16 bits for each of red, green, blue, opacity.
 */
static void send_palette(void) {
    static uint8_t palette[256][8];
    if (fseek(stdin, -769, SEEK_END) != 0 || next_byte() != 12) give_up(DAMAGED, "the palette is missing");
    for (int i = 0; i < 256; i++)
        for (int k = 0; k < 8; k += 2) palette[i][k] = palette[i][k + 1] = k < 6 ? next_byte() : 255;
    uvc_send(PALETTE, palette, sizeof palette);
}

/* A byte of 192 or more says how often the next is repeated. */
static void send_row(uint32_t width, uint32_t stored) {
    static uint8_t row[65535 + 63];
    for (uint32_t x = 0; x < stored;) {
        uint8_t first = next_byte(), value = first < 192 ? first : next_byte();
        for (int count = first < 192 ? 1 : first - 192; count > 0; count--) row[x++] = value;
    }
    uvc_send(ROW, row, width);
}

int main(void) {
    uint8_t head[128];
    if (fread(head, 1, sizeof head, stdin) != sizeof head || head[0] != 10 || head[1] > 5 || head[2] != 1)
        give_up(UNSUPPORTED, "this is not PCX");
    uvc_send(VIEW, "picture 1", 9);
    if (head[3] != 8 || head[65] != 1) give_up(UNSUPPORTED, "PCX with other than 256 colours");
    uint32_t width = little16(head + 8) - little16(head + 4) + 1, stored = little16(head + 66);
    uint32_t height = little16(head + 10) - little16(head + 6) + 1;
    if (!width || width > stored || !height || height > 65536) give_up(DAMAGED, "the size is impossible");
    uvc_send_number(WIDTH, width, 32);
    uvc_send_number(HEIGHT, height, 32);
    uvc_send_number(COLOUR, 3, 32); /* each pixel is an index into the palette */
    uvc_send_number(DEPTH, 8, 32);
    uvc_send_number(ALPHA, 0, 32);
    send_palette();
    fseek(stdin, sizeof head, SEEK_SET);
    while (height--) send_row(width, stored);
    return 0;
}
