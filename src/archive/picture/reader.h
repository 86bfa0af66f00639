/* Follows a picture view message by message and holds it to the schema, so that what comes after can rely on
 * every size and range in it. */
#ifndef VT_ARCHIVE_PICTURE_READER_H
#define VT_ARCHIVE_PICTURE_READER_H

#include "archive/picture/picture.h"

/* Start after the first message, with all but last_type zero, and free `picture` at the end. */
typedef struct {
    uint32_t last_type;
    uint32_t pictures;                    /* begun */
    vt_picture picture;                   /* the latest */
    uint32_t rows;                        /* of it that have been read */
    uint64_t tags_seen;                   /* in it, a bit for each that may come only once */
    size_t repeated_size, repeated_count; /* of its other properties */
} vt_picture_reader;

/* VT_FAILED if the message breaks the schema, VT_LIMIT if it is past a limit. */
vt_status vt_picture_read(vt_picture_reader *reader, uint32_t type, vt_bytes body, vt_error *error);

/* VT_FAILED unless the view is whole. */
vt_status vt_picture_read_end(const vt_picture_reader *reader, vt_error *error);

#endif
