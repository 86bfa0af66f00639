/* What the boxes around a codestream say (annex I), and how its components then make up a pixel. */
#ifndef JP2_H
#define JP2_H

#include "../picture.h"
#include "codestream.h"

#define BOX(a, b, c, d) ((uint32_t)(a) << 24 | (b) << 16 | (c) << 8 | (d))

enum {
    SIGNATURE_BOX = BOX('j', 'P', ' ', ' '),
    FILE_TYPE_BOX = BOX('f', 't', 'y', 'p'),
    IMAGE_HEADER_BOX = BOX('i', 'h', 'd', 'r'),
    COLOUR_BOX = BOX('c', 'o', 'l', 'r'),
    PALETTE_BOX = BOX('p', 'c', 'l', 'r'),
    MAPPING_BOX = BOX('c', 'm', 'a', 'p'),
    CHANNELS_BOX = BOX('c', 'd', 'e', 'f'),
    CAPTURE_RESOLUTION_BOX = BOX('r', 'e', 's', 'c'),
    DISPLAY_RESOLUTION_BOX = BOX('r', 'e', 's', 'd'),
    CODESTREAM_BOX = BOX('j', 'p', '2', 'c'),
    FRAGMENTS_BOX = BOX('f', 't', 'b', 'l'),
    XML_BOX = BOX('x', 'm', 'l', ' '),
    UUID_BOX = BOX('u', 'u', 'i', 'd'),
};

/* A colour box has its method and two more bytes before a profile or the number of a colour space. */
enum { COLOUR_BOX_HEAD = 3 };

/* One sample of a pixel. */
typedef struct {
    uint32_t component, depth;
    bool is_signed;
    uint16_t *levels; /* what each value of the component stands for; NULL if for itself */
} channel;

typedef struct {
    note_list boxes; /* those in a header box stand in its place; a bare codestream has none */
    codestream stream;
    const note *profile; /* the colour box whose profile holds */
    uint32_t dx, dy;     /* the spacing of the pixels on the reference grid */
    area pixels;
    uint32_t colour, depth, alpha, channel_count;
    channel channels[MAX_COMPONENTS];
    byte_list palette; /* as the view has it */
} jp2_file;

INLINE uint64_t common_divisor(uint64_t a, uint64_t b) {
    while (b) {
        uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

void read_boxes(jp2_file *file);            /* boxes.c; reads the codestream's main header too */
void arrange_channels(jp2_file *file);      /* channels.c */
void send_properties(const jp2_file *file); /* properties.c */
void send_rows(const jp2_file *file);       /* rows.c */

#endif
