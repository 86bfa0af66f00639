/* The parts of the decoder of Windows and OS/2 bitmaps. */
#ifndef BMP_H
#define BMP_H

#include "../picture.h"

enum { PLAIN, RUNS_OF_8, RUNS_OF_4, MASKED, HOLDS_JPEG, HOLDS_PNG, MASKED_WITH_ALPHA }; /* compression */

/* Where a sample lies in a pixel of 16 or 32 bits. */
typedef struct {
    uint32_t shift, bits;
} bit_field;

typedef struct {
    reader in;
    uint32_t width, height, bits, compression;
    bool is_top_down;
    uint64_t pixels;         /* their offset */
    bit_field fields[4];     /* red, green, blue and opacity */
    uint32_t samples, depth; /* in the view */
} bmp_file;

/* header.c: reads the headers, and sends all of the view but its rows. */
void bmp_begin(bmp_file *bmp);

/* runs.c: sends the rows of a picture that is coded in runs. */
void bmp_send_runs(bmp_file *bmp);

#endif
