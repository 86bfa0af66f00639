/* What src/archive uses of zlib beyond guest/emulators/include/zlib.h; see libraries.c. */
#ifndef VT_WEB_UVC_ZLIB_MORE_H
#define VT_WEB_UVC_ZLIB_MORE_H

#include <zlib.h>

#ifdef __wasm__
enum { Z_OK = 0, Z_BUF_ERROR = -5, Z_SYNC_FLUSH = 2, MAX_WBITS = 15 };

typedef unsigned uInt;
typedef unsigned long uLongf;

typedef struct {
    const uint8_t *next_in;
    uint8_t *next_out;
    uInt avail_in, avail_out;
    uLongf total_out;
} z_stream;

uLongf compressBound(uLongf size);
int compress(uint8_t *into, uLongf *room, const uint8_t *from, uLongf size);

/* For raw Deflate that is expanded in one call. */
int inflate(z_stream *stream, int flush);

static inline int inflateInit2(z_stream *stream, int window_bits) {
    (void)stream, (void)window_bits;
    return Z_OK;
}

static inline void inflateEnd(z_stream *stream) {
    (void)stream;
}
#endif

#endif
