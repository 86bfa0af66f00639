/* Looks at a piece of a file, which may be too short for what is asked of it. */
#ifndef VT_ARCHIVE_BYTES_H
#define VT_ARCHIVE_BYTES_H

#include "base/buffer.h"

static inline bool vt_reaches(vt_bytes bytes, size_t offset, size_t count) {
    return offset <= bytes.size && count <= bytes.size - offset;
}

/* A string literal, zeros and all. */
#define VT_MARK(literal) ((vt_bytes){(const uint8_t *)(literal), sizeof(literal) - 1})

/* An empty mark is everywhere. */
static inline bool vt_has_at(vt_bytes bytes, size_t offset, vt_bytes mark) {
    return !mark.size ||
           (vt_reaches(bytes, offset, mark.size) && memcmp(bytes.data + offset, mark.data, mark.size) == 0);
}

#define VT_HAS_AT(bytes, offset, literal) vt_has_at(bytes, offset, VT_MARK(literal))

/* A number of `size` bytes, or 0 if it is not all there. */
static inline uint64_t vt_number_at(vt_bytes bytes, size_t offset, size_t size, bool big_endian) {
    uint64_t number = 0;
    if (!vt_reaches(bytes, offset, size)) return 0;
    for (size_t i = 0; i < size; i++)
        number = number << 8 | bytes.data[offset + (big_endian ? i : size - 1 - i)];
    return number;
}

static inline uint64_t vt_little_at(vt_bytes bytes, size_t offset, size_t size) {
    return vt_number_at(bytes, offset, size, false);
}

#endif
