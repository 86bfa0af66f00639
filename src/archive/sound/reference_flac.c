/* libFLAC's reading of a FLAC file, native or in Ogg, with its own check of the MD5. */
#include "archive/sound/reference.h"

#include "base/shared_library.h"
#include "base/text.h"
#include "reference_files.h"

#include <FLAC/stream_decoder.h>
#include <stdio.h>

#define FLAC_FUNCTIONS(X)                                 \
    X(FLAC__VERSION_STRING)                               \
    X(FLAC__stream_decoder_new)                           \
    X(FLAC__stream_decoder_delete)                        \
    X(FLAC__stream_decoder_set_md5_checking)              \
    X(FLAC__stream_decoder_set_metadata_respond_all)      \
    X(FLAC__stream_decoder_init_stream)                   \
    X(FLAC__stream_decoder_init_ogg_stream)               \
    X(FLAC__stream_decoder_process_until_end_of_metadata) \
    X(FLAC__stream_decoder_process_single)                \
    X(FLAC__stream_decoder_get_state)                     \
    X(FLAC__stream_decoder_finish)
VT_SHARED_LIBRARY(flac, VT_LIBFLAC, FLAC_FUNCTIONS)

typedef struct {
    FLAC__StreamDecoder *decoder;
    uint64_t offset, frames;
    bool has_ended;
    const char *complaint; /* the first; harmless if no frame follows it and none is missing */
} reading;

static FLAC__StreamDecoderReadStatus read_bytes(const FLAC__StreamDecoder *decoder, FLAC__byte *into,
                                                size_t *size, void *context) {
    (void)decoder;
    vt_sound_reference *reference = context;
    reading *self = reference->state;
    *size = vt_sound_reference_bytes(reference, self->offset, into, *size);
    self->offset += *size;
    return *size ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
}

static void complain(vt_sound_reference *reference, const char *complaint) {
    reading *self = reference->state;
    if (!self->complaint) self->complaint = complaint;
    reference->opinion.has_doubts = true;
}

static void take_error(const FLAC__StreamDecoder *decoder, FLAC__StreamDecoderErrorStatus status,
                       void *context) {
    (void)decoder;
    complain(context, status == FLAC__STREAM_DECODER_ERROR_STATUS_FRAME_CRC_MISMATCH
                          ? "a frame has a wrong CRC"
                      : status == FLAC__STREAM_DECODER_ERROR_STATUS_LOST_SYNC ? "it loses track of the frames"
                                                                              : "the stream is malformed");
}

static FLAC__StreamDecoderWriteStatus take_frame(const FLAC__StreamDecoder *decoder, const FLAC__Frame *frame,
                                                 const FLAC__int32 *const channels[], void *context) {
    (void)decoder;
    vt_sound_reference *reference = context;
    reading *self = reference->state;
    const vt_sound sound = reference->sound;
    const FLAC__FrameHeader header = frame->header;
    if (header.channels != sound.channels || header.bits_per_sample != sound.depth ||
        header.sample_rate != sound.rate)
        complain(reference, "a frame does not agree with STREAMINFO");
    size_t size = (size_t)header.blocksize * vt_sound_frame_size(&sound);
    uint8_t *out = self->complaint ? NULL : vt_buffer_extend(&reference->frames, size + 4);
    if (!out) return FLAC__STREAM_DECODER_WRITE_STATUS_ABORT;
    uint32_t shift = 8 * sound.width - sound.depth, silence = sound.width == 1 ? 128 : 0;
    for (uint32_t i = 0; i < header.blocksize; i++)
        for (uint32_t channel = 0; channel < sound.channels; channel++, out += sound.width)
            vt_put_sample(out, ((uint32_t)channels[channel][i] << shift) + silence);
    vt_buffer_truncate(&reference->frames, reference->frames.size - 4);
    self->frames += header.blocksize;
    return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
}

static void take_streaminfo(vt_sound_reference *reference, const FLAC__StreamMetadata_StreamInfo *info) {
    static const uint8_t no_md5[sizeof info->md5sum];
    if (reference->sound.channels) complain(reference, "there is a second STREAMINFO block");
    reference->sound = (vt_sound){info->channels,
                                  info->sample_rate,
                                  CODING_INTEGER,
                                  (info->bits_per_sample + 7) / 8,
                                  info->bits_per_sample,
                                  .has_length = info->total_samples > 0,
                                  .length = info->total_samples};
    /* It says nothing of a last frame that is cut short. */
    reference->opinion.overlooks_damage |=
        !info->total_samples && memcmp(info->md5sum, no_md5, sizeof no_md5) == 0;
}

static void take_comments(vt_sound_reference *reference, const FLAC__StreamMetadata_VorbisComment *block) {
    vt_bytes vendor = {block->vendor_string.entry, block->vendor_string.length};
    if (vendor.size) vt_expect_text(reference, "file", vt_text_bytes("Vendor"), vendor);
    for (uint32_t i = 0; i < block->num_comments; i++) {
        vt_bytes comment = {block->comments[i].entry, block->comments[i].length};
        const uint8_t *equals = comment.data ? memchr(comment.data, '=', comment.size) : NULL;
        if (!equals) continue;
        vt_bytes name = {comment.data, (size_t)(equals - comment.data)};
        vt_expect_text(reference, "Vorbis", name, (vt_bytes){equals + 1, comment.size - name.size - 1});
    }
}

static void take_cuesheet(vt_sound_reference *reference, const FLAC__StreamMetadata_CueSheet *sheet) {
    uint64_t number = 0;
    for (uint32_t track = 0; track < sheet->num_tracks; track++)
        for (uint32_t i = 0; i < sheet->tracks[track].num_indices; i++)
            vt_expect_mark(reference, ++number,
                           sheet->tracks[track].offset + sheet->tracks[track].indices[i].offset);
}

static void take_block(const FLAC__StreamDecoder *decoder, const FLAC__StreamMetadata *block, void *context) {
    (void)decoder;
    const FLAC__StreamMetadata_Picture *picture = &block->data.picture;
    const FLAC__StreamMetadata_Application *application = &block->data.application;
    if (block->type == FLAC__METADATA_TYPE_STREAMINFO) take_streaminfo(context, &block->data.stream_info);
    if (block->type == FLAC__METADATA_TYPE_VORBIS_COMMENT)
        take_comments(context, &block->data.vorbis_comment);
    if (block->type == FLAC__METADATA_TYPE_CUESHEET) take_cuesheet(context, &block->data.cue_sheet);
    if (block->type == FLAC__METADATA_TYPE_PICTURE)
        vt_expect_picture(context, picture->type, picture->mime_type, (const char *)picture->description,
                          (vt_bytes){picture->data, picture->data_length});
    if (block->type == FLAC__METADATA_TYPE_APPLICATION)
        vt_expect_part(context, "FLAC APPLICATION", (vt_bytes){application->id, 4},
                       (vt_bytes){application->data, block->length - 4});
    if (block->type > FLAC__MAX_METADATA_TYPE) complain(context, "a metadata block has a forbidden type");
}

static void close_flac(vt_sound_reference *reference) {
    reading *self = reference->state;
    if (self->decoder) flac.FLAC__stream_decoder_delete(self->decoder);
    *self = (reading){0};
}

static vt_status read_metadata(vt_sound_reference *reference, bool all_blocks, vt_error *error) {
    reading *self = reference->state;
    char mark[4] = {0};
    vt_sound_reference_bytes(reference, 0, mark, sizeof mark);
    bool is_ogg = memcmp(mark, "OggS", 4) == 0;
    reference->opinion.overlooks_damage = is_ogg; /* it drops a bad page in silence */
    if (!(self->decoder = flac.FLAC__stream_decoder_new())) return VT_FAIL_MEMORY(error);
    flac.FLAC__stream_decoder_set_md5_checking(self->decoder, true);
    if (all_blocks) flac.FLAC__stream_decoder_set_metadata_respond_all(self->decoder);
    __typeof__(flac.FLAC__stream_decoder_init_stream) begin =
        is_ogg ? flac.FLAC__stream_decoder_init_ogg_stream : flac.FLAC__stream_decoder_init_stream;
    if (begin(self->decoder, read_bytes, NULL, NULL, NULL, NULL, take_frame, take_block, take_error,
              reference) != FLAC__STREAM_DECODER_INIT_STATUS_OK)
        return VT_FAIL(error, VT_REFUSED, "it was built without Ogg");
    if (!flac.FLAC__stream_decoder_process_until_end_of_metadata(self->decoder) ||
        !reference->sound.channels || self->complaint)
        return VT_FAIL(error, VT_REFUSED, "it stops in the metadata");
    return VT_OK;
}

static vt_status open_flac(vt_sound_reference *reference, const vt_sound *view, vt_error *error) {
    snprintf(reference->opinion.library, sizeof reference->opinion.library, "libFLAC");
    vt_status status = load_flac(error);
    if (status != VT_OK) return status;
    snprintf(reference->opinion.library, sizeof reference->opinion.library, "libFLAC %s",
             *flac.FLAC__VERSION_STRING);
    if (view && view->depth > FLAC__REFERENCE_CODEC_MAX_BITS_PER_SAMPLE)
        return VT_FAIL(error, VT_REFUSED, "its samples have too many bits");
    if (read_metadata(reference, true, error) == VT_OK) return VT_OK;
    /* A malformed block stops it, but it can still judge the samples. */
    close_flac(reference);
    reference->sound = (vt_sound){0};
    reference->opinion.has_doubts = true;
    return read_metadata(reference, false, error);
}

static vt_status finish(vt_sound_reference *reference, vt_error *error) {
    reading *self = reference->state;
    self->has_ended = true;
    if (reference->sound.has_length && self->frames != reference->sound.length)
        return VT_FAIL(error, VT_FAILED, "%s",
                       self->complaint ? self->complaint : "the length is not that of STREAMINFO");
    if (!flac.FLAC__stream_decoder_finish(self->decoder))
        return VT_FAIL(error, VT_FAILED, "the MD5 is wrong");
    return VT_OK;
}

static vt_status read_flac(vt_sound_reference *reference, vt_error *error) {
    reading *self = reference->state;
    while (!reference->frames.size && !self->has_ended) {
        bool went_on = flac.FLAC__stream_decoder_process_single(self->decoder);
        if (flac.FLAC__stream_decoder_get_state(self->decoder) == FLAC__STREAM_DECODER_END_OF_STREAM)
            return finish(reference, error);
        if (reference->frames.failed) return VT_FAIL_MEMORY(error);
        if (!went_on)
            return VT_FAIL(error, VT_FAILED, "%s", self->complaint ? self->complaint : "it gives up");
    }
    return VT_OK;
}

const vt_sound_library vt_libflac = {sizeof(reading), open_flac, read_flac, close_flac};
