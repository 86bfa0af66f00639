/* Expands a gzip file with zlib, member after member. */
#ifndef VT_ARCHIVE_CONTAINER_REFERENCE_GZIP_H
#define VT_ARCHIVE_CONTAINER_REFERENCE_GZIP_H

#include "base/buffer.h"

#include <zlib.h>

/* Start from {0}. */
typedef struct {
    int input;
    uint64_t offset, room;
    z_stream stream;
    gz_header header; /* of the first member, once something has been read */
    bool is_between_members, has_ended;
    vt_status status; /* the first failure, with */
    vt_error error;
    uint8_t name[1 << 16], packed[1 << 16], expanded[1 << 16];
} vt_gunzip;

/* It refuses to expand more than `most` bytes. */
void vt_gunzip_open(vt_gunzip *self, int input, uint64_t most);

/* The next bytes; none at the end and after a failure. */
vt_bytes vt_gunzip_read(vt_gunzip *self);
void vt_gunzip_close(vt_gunzip *self);

#endif
