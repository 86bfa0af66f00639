/* Fills forms of XML or HTML with text that stays text. */
#ifndef VT_ARCHIVE_MARKUP_H
#define VT_ARCHIVE_MARKUP_H

#include "base/buffer.h"

/* Appends the form with the next text in the place of each $ or ^, fit for an element or a quoted attribute.
 * After $, a byte that XML cannot hold is written as in %1B. After ^, the text is as a terminal would show
 * it, so that nothing in it is invisible. NULL counts as empty. */
#define VT_FILL(out, form, ...) vt_fill(out, form, (const char *const[]){__VA_ARGS__})
void vt_fill(vt_buffer *out, const char *form, const char *const *texts);

#endif
