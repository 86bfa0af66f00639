/* Holds a module's messages to the schema of sound (guest/decoders/sound.schema). */
#ifndef VT_ARCHIVE_SOUND_READER_H
#define VT_ARCHIVE_SOUND_READER_H

#include "base/buffer.h"
#include "decoders/sound_view.h"

/* The header of the view. */
typedef struct {
    uint32_t channels, rate, coding, width, depth, layout, speakers;
    bool has_length;
    uint64_t length;
} vt_sound;

static inline uint32_t vt_sound_frame_size(const vt_sound *sound) {
    return sound->channels * sound->width;
}

/* Start from {0}, after the view's first message. */
typedef struct {
    vt_sound sound;
    uint32_t header_messages;
    uint64_t frames;
    bool samples_have_ended;
    char part_name[SOUND_MAX_PART_NAME + 1]; /* of the latest Part, with */
    uint64_t part_left;                      /* the bytes that it still lacks */
} vt_sound_reader;

/* VT_FAILED if the view breaks the schema, and VT_LIMIT if a message is too large. */
vt_status vt_sound_read(vt_sound_reader *reader, uint32_t type, vt_bytes body, vt_error *error);
vt_status vt_sound_read_end(const vt_sound_reader *reader, vt_error *error);

#endif
