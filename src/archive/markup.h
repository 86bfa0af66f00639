/* Fills forms of XML or HTML with text that stays text, and spells numbers for them. */
#ifndef VT_ARCHIVE_MARKUP_H
#define VT_ARCHIVE_MARKUP_H

#include "base/buffer.h"

/* Appends the form with the next text in the place of each $ or ^, fit for an element or a quoted attribute.
 * After $, a byte that XML cannot hold is written as in %1B. After ^, the text is as a terminal would show
 * it, so that nothing in it is invisible. NULL counts as empty. */
#define VT_FILL(out, form, ...) vt_fill(out, form, (const char *const[]){__VA_ARGS__})
void vt_fill(vt_buffer *out, const char *form, const char *const *texts);

typedef struct {
    char text[32];
} vt_numeral;

vt_numeral vt_numeral_of(uint64_t number);

/* "812 bytes", "1.2 MB" */
vt_numeral vt_size_phrase(uint64_t bytes);

#endif
