/* Spells numbers and sizes for messages, journals and forms. */
#ifndef VT_ARCHIVE_WORDING_H
#define VT_ARCHIVE_WORDING_H

#include <stdint.h>

/* The ending of a noun after that count. */
static inline const char *vt_plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

typedef struct {
    char text[32];
} vt_numeral;

vt_numeral vt_numeral_of(uint64_t number);

/* "812 bytes", "1.2 MB" */
vt_numeral vt_size_phrase(uint64_t bytes);

#endif
