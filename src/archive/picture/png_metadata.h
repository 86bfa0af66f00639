/* Writes a picture's properties as ancillary PNG chunks. libpng's own setters would drop what they dislike,
 * such as an odd profile, and a rendering should carry all that the original had. */
#ifndef VT_ARCHIVE_PICTURE_PNG_METADATA_H
#define VT_ARCHIVE_PICTURE_PNG_METADATA_H

#include "archive/picture/picture.h"

/* Each appends whole chunks. Those that speak of samples need the picture to be written as it is. */
void vt_png_chunks_before_palette(const vt_picture *picture, bool as_it_is, vt_buffer *out);
void vt_png_chunks_after_palette(const vt_picture *picture, bool as_it_is, vt_buffer *out);

#endif
