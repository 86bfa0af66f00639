/* Decodes JPEG frames that lie inside another format, as the strips and tiles of TIFF do. A jpeg_file reads
 * any number of them, one after the other, in the same memory. Tables last from one to the next. */
#ifndef JPEG_FRAMES_H
#define JPEG_FRAMES_H

#include "../decoder.h"

typedef struct jpeg_file jpeg_file;

typedef enum {
    JPEG_AS_STORED,  /* each component, enlarged to the frame's size */
    JPEG_YCC_TO_RGB, /* and then the first three are converted, if there are three */
} jpeg_conversion;

typedef struct {
    uint32_t width, height, components, depth;
    uint32_t across, down; /* the largest sampling factors */
} jpeg_frame;

jpeg_file *jpeg_new(void);

/* Each reads a stretch of the input that begins with SOI: one that has tables alone, or a frame. */
void jpeg_read_tables(jpeg_file *jpeg, uint64_t start, uint64_t limit);
jpeg_frame jpeg_open_frame(jpeg_file *jpeg, uint64_t start, uint64_t limit, jpeg_conversion conversion);

/* Makes the frame's next row, laid out as a Row of the picture view. The caller need not take all rows. */
void jpeg_next_row(jpeg_file *jpeg, uint8_t *row);

#endif
