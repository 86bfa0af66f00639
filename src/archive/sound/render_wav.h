/* Writes the view of sound as a WAV file, as it arrives (docs/formats/sound.md, "The rendering"). */
#ifndef VT_ARCHIVE_SOUND_RENDER_WAV_H
#define VT_ARCHIVE_SOUND_RENDER_WAV_H

#include "archive/sound/wav_metadata.h"
#include "archive/view_io.h"

/* Start with the output's descriptor set, and all else zero. */
typedef struct {
    vt_output output;
    uint64_t written;    /* bytes, without those pending */
    uint64_t data_start; /* 0 until the data chunk has begun */
    bool may_be_rf64;    /* the file has room for a ds64 chunk */
    bool is_copying;     /* the latest Part is written as a chunk */
    vt_wav_metadata metadata;
} vt_wav_writer;

/* Takes each message from the Length on, once `view` has read it. */
vt_status vt_wav_write(vt_wav_writer *self, const vt_sound_reader *view, uint32_t type, vt_bytes body,
                       vt_error *error);
vt_status vt_wav_write_end(vt_wav_writer *self, const vt_sound_reader *view, vt_error *error);
void vt_wav_writer_free(vt_wav_writer *self);

#endif
