/* Expands Deflate (RFC 1951), bare or in its zlib wrapping (RFC 1950), and ZIP's Deflate64. */
#ifndef INFLATE_H
#define INFLATE_H

#include "decoder.h"

typedef enum { INFLATE_ZLIB, INFLATE_BARE, INFLATE_64 } inflate_form;

/* Gives the next compressed bytes, which must last until it is called again; none at their end. */
typedef span inflate_source(void *context);

/* Expands one stream after another in the same 260 KiB. Several can be at work at once. */
typedef struct inflater inflater;

inflater *inflater_new(void);

/* Starts on a stream, whether or not the one before was finished. */
void inflate_begin(inflater *self, inflate_form form, inflate_source *read, void *context);

/* The next expanded bytes: at least one and at most `most`, which last until the next call. None once the
 * stream has ended or failed; only then has a zlib stream's checksum been tested. */
span inflate_some(inflater *self, uint32_t most);

/* Copies the next `count` bytes. Returns how many there were. */
uint32_t inflate_bytes(inflater *self, uint8_t *into, uint32_t count);

/* Once the bytes have run out: NULL if the stream ended well, or else what is wrong with it. */
const char *inflate_fault(const inflater *self);

/* How many of the bytes that the source has given have not been used. */
uint32_t inflate_unused(const inflater *self);

typedef struct {
    void *context;
    inflate_source *read;
    /* Takes the next expanded bytes. False stops the work, as if the stream had ended well. */
    bool (*write)(void *context, span bytes);
} inflate_io;

/* Expands a whole zlib stream, one at a time. Returns NULL, or what is wrong with it. */
const char *inflate_zlib(const inflate_io *io);

#endif
