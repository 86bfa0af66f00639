/* The numbers of the sound view, which sound.schema defines, and the sizes that Vitrine allows in it. */
#ifndef SOUND_VIEW_H
#define SOUND_VIEW_H

#include "view.h"

#define SOUND_VIEW_NAME "sound 1"

typedef enum {
    SOUND_CHANNELS = 2,
    SOUND_RATE,
    SOUND_CODING,
    SOUND_WIDTH,
    SOUND_DEPTH,
    SOUND_LAYOUT,
    SOUND_LENGTH,
    SOUND_SAMPLES,
    SOUND_TEXT = 16, /* the first property */
    SOUND_MARK,
    SOUND_PICTURE,
    SOUND_PART,
    SOUND_BYTES,
    SOUND_LAST_PROPERTY = 65535,
} sound_tag;

enum { CODING_INTEGER = 1, CODING_FLOAT };
enum { LAYOUT_UNSTATED, LAYOUT_SPEAKERS, LAYOUT_AMBISONIC };

enum {
    SOUND_MAX_CHANNELS = 65535,
    SOUND_MAX_FRAME = 65535, /* bytes */
    SOUND_MAX_MESSAGE = 48 << 20,
    SOUND_MAX_PART_NAME = 64,
};

#endif
