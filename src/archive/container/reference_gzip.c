/* zlib reads one gzip member; what lies between and after members is judged here, as gunzip judges it. */
#include "archive/container/reference_gzip.h"

#include "archive/view_io.h"

enum { GZIP_ONLY = 16 };

void vt_gunzip_open(vt_gunzip *self, int input, uint64_t most) {
    self->input = input;
    self->room = most;
    self->header = (gz_header){.name = self->name, .name_max = sizeof self->name - 1};
    if (inflateInit2(&self->stream, MAX_WBITS + GZIP_ONLY) != Z_OK ||
        inflateGetHeader(&self->stream, &self->header) != Z_OK)
        self->status = VT_FAIL(&self->error, VT_REFUSED, "there is no memory for it");
}

/* Keeps what is left of the input, and reads more. */
static void top_up(vt_gunzip *self) {
    size_t got = 0;
    self->offset -= self->stream.avail_in;
    if (!vt_read_at(self->input, self->offset, self->packed, sizeof self->packed, &got))
        self->status = VT_FAIL(&self->error, VT_REFUSED, "the file cannot be read");
    self->offset += got;
    self->stream.next_in = self->packed;
    self->stream.avail_in = (uInt)got;
}

static void look_for_member(vt_gunzip *self) {
    z_stream *stream = &self->stream;
    if (stream->avail_in && !*stream->next_in) {
        stream->next_in++;
        stream->avail_in--;
        return;
    }
    self->is_between_members = false;
    self->has_ended = stream->avail_in < 2 || memcmp(stream->next_in, "\x1F\x8B", 2) != 0;
    inflateReset(stream);
}

static size_t expand(vt_gunzip *self) {
    self->stream.next_out = self->expanded;
    self->stream.avail_out = sizeof self->expanded;
    int result = inflate(&self->stream, Z_NO_FLUSH);
    size_t size = sizeof self->expanded - self->stream.avail_out;
    self->is_between_members = result == Z_STREAM_END;
    if (result != Z_OK && result != Z_STREAM_END)
        self->status = VT_FAIL(&self->error, VT_FAILED, "%s",
                               self->stream.msg ? self->stream.msg : "unexpected end of file");
    else if (size > self->room)
        self->status = VT_FAIL(&self->error, VT_REFUSED, "it expands past the limit");
    self->room -= size;
    return self->status == VT_OK ? size : 0;
}

vt_bytes vt_gunzip_read(vt_gunzip *self) {
    size_t size = 0;
    while (!size && !self->has_ended && self->status == VT_OK) {
        if (self->stream.avail_in < 2) top_up(self);
        if (self->is_between_members)
            look_for_member(self);
        else if (self->status == VT_OK)
            size = expand(self);
    }
    return (vt_bytes){self->expanded, size};
}

void vt_gunzip_close(vt_gunzip *self) {
    inflateEnd(&self->stream);
}
