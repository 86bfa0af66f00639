/* Expands a zlib stream (RFC 1950), whose contents are Deflate (RFC 1951). */
#ifndef INFLATE_H
#define INFLATE_H

#include "decoder.h"

typedef struct {
    void *context;
    /* The next compressed bytes; none at their end. */
    span (*read)(void *context);
    /* Takes the next expanded bytes. False stops the work, as if the stream had ended well. */
    bool (*write)(void *context, span bytes);
} inflate_io;

/* Returns NULL, or what is wrong with the stream. One stream is expanded at a time. */
const char *inflate_zlib(const inflate_io *io);

#endif
