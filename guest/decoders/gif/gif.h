/* The parts of the GIF decoder (CompuServe's GIF87a and GIF89a). */
#ifndef GIF_H
#define GIF_H

#include "../picture.h"

enum { NO_INDEX = 256, NO_LOOP = -1 };
enum { DISPOSE_BY_CLEARING = 2, DISPOSE_BY_RESTORING = 3 };
enum { INDEX_SLACK = 4096 + 8 }; /* bytes that expanding may write past an image's last pixel */

typedef struct {
    uint64_t offset; /* of its entries of three bytes */
    uint32_t count;
} colour_table;

typedef struct {
    uint32_t left, top, width, height;
    bool is_interlaced;
    colour_table colours;
    uint32_t transparent; /* or NO_INDEX */
    uint32_t disposal;
    uint32_t delay; /* in hundredths of a second */
    uint64_t data;  /* the offset of its code size */
} gif_image;

typedef struct {
    reader in;
    uint32_t width, height, background, aspect;
    colour_table colours;
    int32_t loops; /* repetitions after the first playing, where 0 is for ever; or NO_LOOP */
    bool is_timed; /* some image has a delay */
    gif_image *images;
    uint32_t image_count;
    uint64_t *extensions; /* the offsets of the labels of those that hold properties */
    uint32_t extension_count;
} gif_file;

/* blocks.c: finds the images and the extensions; and sends what the extensions hold. */
void gif_survey(gif_file *gif);
void gif_send_extensions(gif_file *gif);

/* lzw.c: gives the image's indices, with the rows in the order in which they are stored. */
void gif_expand(reader *in, const gif_image *image, uint8_t *indices);

#endif
