/* What the parts of the PNG decoder share. Section numbers are those of ISO/IEC 15948:2004. */
#ifndef PNG_DECODER_H
#define PNG_DECODER_H

#include "../picture.h"

/* A chunk's type, as the number that its four letters make. */
#define CHUNK(a, b, c, d) ((uint32_t)(a) << 24 | (uint32_t)(b) << 16 | (uint32_t)(c) << 8 | (uint32_t)(d))
#define IDAT CHUNK('I', 'D', 'A', 'T')

typedef struct {
    uint64_t offset;
    uint32_t type;
    uint32_t left; /* bytes of its data that have not been read */
    uint32_t crc;  /* of what has been read */
} png_chunk;

typedef struct {
    reader in;
    png_chunk chunk; /* the one being read */
    uint32_t width, height, depth, colour;
    uint32_t samples; /* in a pixel, alpha included */
    bool has_alpha, interlaced;
    uint32_t palette_size;
    uint8_t palette[256][8]; /* as in the view */
    uint64_t data_offset;    /* of the first IDAT chunk; 0 until it has been met */
    uint64_t sent;           /* a bit for each tag that the view has */
} png_file;

/* chunks.c */

/* Reads the length and the type of the chunk that the reader is at. */
void chunk_begin(png_file *png);

/* Some more of its data; none at its end. */
span chunk_read_some(png_file *png);

/* Reads the rest, and says whether the CRC is right. A wrong one in a critical chunk is damage. */
bool chunk_end(png_file *png);

/* Reads all its data and ends it. The bytes last until the next call, and are NULL for a wrong CRC. */
span chunk_read_all(png_file *png);
void chunk_skip(png_file *png);
bool chunk_is_critical(const png_file *png);

/* The text with the chunk's type in place of its first four dots. It lasts until the next call. */
const char *chunk_named(const png_file *png, const char *text);

/* properties.c: takes an ancillary chunk into the view. */
void png_take_ancillary(png_file *png);

/* pixels.c: expands the IDAT chunks and sends the rows. */
void png_send_rows(png_file *png);

#endif
