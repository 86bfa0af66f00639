/* The numbers of the picture view, which picture.schema defines, and the sizes that Vitrine allows in it. */
#ifndef PICTURE_VIEW_H
#define PICTURE_VIEW_H

#include "view.h"

#define PICTURE_VIEW_NAME "picture 1"

typedef enum {
    TAG_VIEW = 1,
    TAG_WIDTH,
    TAG_HEIGHT,
    TAG_COLOUR,
    TAG_DEPTH,
    TAG_ALPHA,
    TAG_ROW,
    TAG_PALETTE = 16, /* the first property */
    TAG_TRANSPARENT,
    TAG_PROFILE,
    TAG_PROFILE_NAME,
    TAG_GAMMA,
    TAG_CHROMATICITIES,
    TAG_INTENT,
    TAG_SIGNIFICANT_BITS,
    TAG_BACKGROUND,
    TAG_RESOLUTION,
    TAG_ORIENTATION,
    TAG_TIME,
    TAG_EXIF,
    TAG_XMP,
    TAG_TEXT,
    TAG_OTHER,
    TAG_DELAY,
    TAG_PLAYS,
    TAG_SIGNED,
    TAG_LAST_PROPERTY = 65535,
} picture_tag;

enum { COLOUR_GREY = 1, COLOUR_RGB, COLOUR_PALETTE, COLOUR_CMYK, COLOUR_YCBCR };
enum { ALPHA_NONE, ALPHA_STRAIGHT, ALPHA_PREMULTIPLIED };
enum { UNIT_UNKNOWN, UNIT_INCH, UNIT_CENTIMETRE, UNIT_METRE };

enum {
    PICTURE_MAX_SIDE = 1 << 24,           /* pixels */
    PICTURE_MAX_PROPERTY = 16 << 20,      /* bytes in one property, and in all Text and Other together */
    PICTURE_MAX_PROPERTY_COUNT = 1 << 16, /* of Text and Other */
};

#endif
