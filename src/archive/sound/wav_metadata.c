/* INFO has room for a few common fields, and most programs read it. ID3 (version 2.4) takes all the others
 * too, and the pictures. Both are written in UTF-8. */
#include "archive/sound/wav_metadata.h"

#include "archive/kind.h"
#include "base/fields.h"
#include "base/text.h"

#include <stdlib.h>
#include <strings.h>

enum { MAX_HELD = 48 << 20, OVERHEAD = 32, ID3_UTF8 = 3, CUE_POINT_SIZE = 24 };

static const struct {
    const char *vorbis, *info, *id3;
} common[VT_WAV_COMMON_FIELDS] = {
    {"TITLE", "INAM", "TIT2"},     {"ARTIST", "IART", "TPE1"},  {"ALBUM", "IPRD", "TALB"},
    {"DATE", "ICRD", "TDRC"},      {"GENRE", "IGNR", "TCON"},   {"TRACKNUMBER", "ITRK", "TRCK"},
    {"COPYRIGHT", "ICOP", "TCOP"}, {"ENCODER", "ISFT", "TSSE"}, {"COMMENT", "ICMT", NULL},
    {"DESCRIPTION", "ISBJ", NULL}, {"ENGINEER", "IENG", NULL},
};

static void put_bytes(vt_buffer *out, vt_bytes bytes) {
    vt_buffer_append(out, bytes.data, bytes.size);
}

static void put_terminated(vt_buffer *out, vt_bytes text) {
    put_bytes(out, text);
    vt_put_field(out, 0, 1);
}

/* Returns where the contents start, for end_chunk. */
static size_t begin_chunk(vt_buffer *out, const char *id) {
    vt_buffer_puts(out, id);
    vt_put_field(out, 0, 4);
    return out->size;
}

static void end_chunk(vt_buffer *out, size_t start) {
    size_t size = out->size - start;
    for (size_t i = 0; i < 4 && !out->failed; i++) out->data[start - 4 + i] = (uint8_t)(size >> 8 * i);
    vt_put_field(out, 0, size % 2);
}

/* Seven bits in each byte. */
static void put_id3_size(vt_buffer *out, size_t size) {
    for (int shift = 21; shift >= 0; shift -= 7) vt_put_field(out, size >> shift & 0x7F, 1);
}

/* `size` is of what follows the byte that names the encoding. */
static void begin_id3_frame(vt_buffer *out, const char *id, size_t size) {
    vt_buffer_puts(out, id);
    put_id3_size(out, size + 1);
    vt_put_field(out, ID3_UTF8 << 16, 3);
}

static bool make_room(vt_wav_metadata *self, uint64_t size) {
    bool fits = size < MAX_HELD && self->held + size + OVERHEAD <= MAX_HELD;
    self->held += fits ? size + OVERHEAD : 0;
    self->has_left_out |= !fits;
    return fits;
}

static void add_comment(vt_wav_metadata *self, vt_bytes keyword, vt_bytes value) {
    for (size_t i = 0; i < VT_COUNT(common); i++) {
        if (strcasecmp((const char *)keyword.data, common[i].vorbis) != 0) continue;
        put_terminated(&self->fields[i], value);
        if (common[i].id3) return;
    }
    begin_id3_frame(&self->id3_frames, "TXXX", keyword.size + 1 + value.size);
    put_terminated(&self->id3_frames, keyword);
    put_bytes(&self->id3_frames, value);
}

static void add_label(vt_wav_metadata *self, vt_bytes number, vt_bytes text) {
    size_t start = begin_chunk(&self->labels, "labl");
    vt_put_field(&self->labels, strtoull((const char *)number.data, NULL, 10), 4);
    put_terminated(&self->labels, text);
    end_chunk(&self->labels, start);
}

static void add_text(vt_wav_metadata *self, vt_bytes body) {
    size_t size = body.size;
    const char *source = (const char *)vt_split_field(&body).data;
    vt_bytes keyword = vt_split_field(&body);
    self->has_info |= strcmp(source, "INFO") == 0;
    if (strcmp(source, "Vorbis") == 0 && make_room(self, size)) add_comment(self, keyword, body);
    if (strcmp(source, "label") == 0 && make_room(self, size)) add_label(self, keyword, body);
}

static void add_mark(vt_wav_metadata *self, uint64_t number, uint64_t frame) {
    self->has_left_out |= frame > UINT32_MAX;
    if (frame > UINT32_MAX || !make_room(self, CUE_POINT_SIZE)) return;
    vt_put_field(&self->cue_points, number, 4);
    vt_put_field(&self->cue_points, frame, 4);
    vt_buffer_puts(&self->cue_points, "data");
    vt_put_field(&self->cue_points, 0, 8);
    vt_put_field(&self->cue_points, frame, 4);
}

static void add_picture(vt_wav_metadata *self, vt_bytes body) {
    unsigned long use = strtoul((const char *)vt_split_field(&body).data, NULL, 10);
    begin_id3_frame(&self->id3_frames, "APIC", body.size + 1);
    put_terminated(&self->id3_frames, vt_split_field(&body));
    vt_put_field(&self->id3_frames, use <= UINT8_MAX ? use : 0, 1);
    put_bytes(&self->id3_frames, body); /* the description, a zero and the file */
}

static void note_part(vt_wav_metadata *self, const vt_sound_reader *view) {
    self->has_cues |= strcmp(view->part_name, "RIFF cue ") == 0;
    self->has_id3 |= strcasecmp(view->part_name, "RIFF id3 ") == 0;
    self->is_in_tag =
        strcmp(view->part_name, "ID3v2") == 0 && !self->id3_tag.size && make_room(self, view->part_left);
}

void vt_wav_metadata_add(vt_wav_metadata *self, const vt_sound_reader *view, uint32_t type, vt_bytes body) {
    if (type == SOUND_TEXT) add_text(self, body);
    if (type == SOUND_MARK) add_mark(self, vt_get_long_number(body, 0), vt_get_long_number(body, 1));
    if (type == SOUND_PICTURE && make_room(self, body.size)) add_picture(self, body);
    if (type == SOUND_PART) note_part(self, view);
    if (type == SOUND_BYTES && self->is_in_tag) put_bytes(&self->id3_tag, body);
}

static void put_info(const vt_wav_metadata *self, vt_buffer *out) {
    size_t list = 0;
    for (size_t i = 0; i < VT_COUNT(common); i++) {
        vt_bytes values = vt_buffer_bytes(&self->fields[i]);
        if (!values.size) continue;
        if (!list) {
            list = begin_chunk(out, "LIST");
            vt_buffer_puts(out, "INFO");
        }
        size_t item = begin_chunk(out, common[i].info);
        while (values.size) {
            put_bytes(out, vt_split_field(&values));
            if (values.size) vt_buffer_puts(out, "; ");
        }
        vt_put_field(out, 0, 1);
        end_chunk(out, item);
    }
    if (list) end_chunk(out, list);
}

static void put_cues(const vt_wav_metadata *self, vt_buffer *out) {
    size_t start = begin_chunk(out, "cue ");
    vt_put_field(out, self->cue_points.size / CUE_POINT_SIZE, 4);
    put_bytes(out, vt_buffer_bytes(&self->cue_points));
    end_chunk(out, start);
    if (!self->labels.size) return;
    start = begin_chunk(out, "LIST");
    vt_buffer_puts(out, "adtl");
    put_bytes(out, vt_buffer_bytes(&self->labels));
    end_chunk(out, start);
}

/* A tag that the file had is used only if there is nothing to make one of. */
static void put_id3(const vt_wav_metadata *self, vt_buffer *out) {
    vt_buffer frames = {0};
    for (size_t i = 0; i < VT_COUNT(common); i++) {
        if (!common[i].id3 || !self->fields[i].size) continue;
        begin_id3_frame(&frames, common[i].id3, self->fields[i].size - 1);
        vt_buffer_append(&frames, self->fields[i].data, self->fields[i].size - 1);
    }
    size_t size = frames.size + self->id3_frames.size;
    if (size || self->id3_tag.size) {
        size_t start = begin_chunk(out, "id3 ");
        put_bytes(out, size ? (vt_bytes){(const uint8_t *)"ID3\4\0\0", 6} : vt_buffer_bytes(&self->id3_tag));
        if (size) put_id3_size(out, size);
        put_bytes(out, vt_buffer_bytes(&frames));
        put_bytes(out, vt_buffer_bytes(&self->id3_frames));
        end_chunk(out, start);
    }
    out->failed |= frames.failed;
    vt_buffer_free(&frames);
}

void vt_wav_metadata_put(const vt_wav_metadata *self, vt_buffer *out) {
    for (size_t i = 0; i < VT_COUNT(common); i++) out->failed |= self->fields[i].failed;
    out->failed |=
        self->id3_frames.failed || self->id3_tag.failed || self->cue_points.failed || self->labels.failed;
    if (out->failed) return;
    if (!self->has_info) put_info(self, out);
    if (!self->has_cues && self->cue_points.size) put_cues(self, out);
    if (!self->has_id3) put_id3(self, out);
}

void vt_wav_metadata_free(vt_wav_metadata *self) {
    for (size_t i = 0; i < VT_COUNT(common); i++) vt_buffer_free(&self->fields[i]);
    vt_buffer_free(&self->id3_frames);
    vt_buffer_free(&self->id3_tag);
    vt_buffer_free(&self->cue_points);
    vt_buffer_free(&self->labels);
}
