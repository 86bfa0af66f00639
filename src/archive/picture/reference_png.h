/* Puts the metadata that libpng has read into the terms of the view. */
#ifndef VT_ARCHIVE_PICTURE_REFERENCE_PNG_H
#define VT_ARCHIVE_PICTURE_REFERENCE_PNG_H

#include "archive/picture/reference.h"

#include <png.h>

/* A bit for each tag that a chunk of this type bears on; for NULL, that any does. */
uint64_t vt_libpng_tags_of(const char *chunk);

void vt_libpng_add_properties(vt_reference *reference, png_structp png, png_infop info);

#endif
