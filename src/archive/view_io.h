/* Reads an open file at any offset, and writes a rendering in large pieces. */
#ifndef VT_ARCHIVE_VIEW_IO_H
#define VT_ARCHIVE_VIEW_IO_H

#include "base/buffer.h"

/* Falls short of capacity only at the file's end. False leaves the cause in errno. */
bool vt_read_at(int descriptor, uint64_t offset, uint8_t *buffer, size_t capacity, size_t *got);

/* A writer appends to `pending` and calls vt_output_flush now and then. */
typedef struct {
    int descriptor;
    vt_buffer pending;
} vt_output;

/* Writes what is pending, if there is much of it or `all` is set. VT_REFUSED if that fails. */
vt_status vt_output_flush(vt_output *output, bool all, vt_error *error);

#endif
