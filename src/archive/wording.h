/* Spells numbers and sizes for messages, journals and forms. */
#ifndef VT_ARCHIVE_WORDING_H
#define VT_ARCHIVE_WORDING_H

#include "base/amounts.h"

#include <stdint.h>

typedef struct {
    char text[32];
} vt_numeral;

vt_numeral vt_numeral_of(uint64_t number);

/* "812 bytes", "1.2 MB" */
vt_numeral vt_size_phrase(uint64_t bytes);

#endif
