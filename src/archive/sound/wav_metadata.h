/* Makes WAV chunks of the properties that did not come out of any: LIST INFO and ID3 of comments and
 * pictures, and cue points of marks. */
#ifndef VT_ARCHIVE_SOUND_WAV_METADATA_H
#define VT_ARCHIVE_SOUND_WAV_METADATA_H

#include "archive/sound/reader.h"

enum { VT_WAV_COMMON_FIELDS = 11 };

/* Start from {0}. */
typedef struct {
    vt_buffer fields[VT_WAV_COMMON_FIELDS]; /* the values of each, with a zero after every one */
    vt_buffer id3_frames, id3_tag, cue_points, labels;
    bool has_info, has_cues, has_id3; /* the view has a chunk of that kind already */
    bool is_in_tag;                   /* the latest Part goes into id3_tag */
    uint64_t held;                    /* bytes */
    bool has_left_out;
} vt_wav_metadata;

/* Takes each property once `view` has read it. */
void vt_wav_metadata_add(vt_wav_metadata *self, const vt_sound_reader *view, uint32_t type, vt_bytes body);
void vt_wav_metadata_put(const vt_wav_metadata *self, vt_buffer *out);
void vt_wav_metadata_free(vt_wav_metadata *self);

#endif
