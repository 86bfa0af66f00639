/* The elements that a user adds to bag-info.txt, each given as "Label=value" (RFC 8493, 2.2.2). */
#ifndef VT_ARCHIVE_BAG_INFO_H
#define VT_ARCHIVE_BAG_INFO_H

#include "base/buffer.h"

/* Appends their lines in the order given. Refuses a label that BagIt forbids or that Vitrine fills itself. */
vt_status vt_put_info(vt_buffer *out, const char *const *elements, size_t count, vt_error *error);

#endif
