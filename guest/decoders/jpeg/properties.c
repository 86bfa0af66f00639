/* Turns JPEG's APPn and COM segments into properties: JFIF (ITU-T T.871), Exif, XMP, the pieces of an ICC
 * profile (ICC.1, annex B) and comments. Any other is kept as it stands, in an Other. */
#include "jpeg.h"

#define BEGINS(data, label) ((data).size >= sizeof(label) && same_bytes((data).data, label, sizeof(label)))
#define ICC_LABEL "ICC_PROFILE"
#define XMP_LABEL "http://ns.adobe.com/xap/1.0/"

enum { JFIF_SIZE = 14, EXIF_START = 6, ICC_START = sizeof ICC_LABEL + 2 };

typedef struct {
    jpeg_file *jpeg;
    byte_list contents, body;
    bool profile_sent, exif_sent, xmp_sent;
    bool has_jfif_resolution, has_exif_resolution;
    uint32_t jfif_resolution[5], exif_resolution[5];
} gatherer;

static span read_note(gatherer *self, const jpeg_note *note) {
    self->contents.size = 0;
    reader_seek(&self->jpeg->in, note->offset);
    read_bytes(&self->jpeg->in, list_extend(&self->contents, note->size), note->size);
    return list_span(&self->contents);
}

static bool is_profile_piece(const jpeg_note *note, span data) {
    return note->marker == APP2 && data.size >= ICC_START && BEGINS(data, ICC_LABEL);
}

/* After its label a piece has its own number, from 1, and the number of pieces. */
static void send_profile(gatherer *self) {
    const jpeg_note *pieces[256] = {0}, *last = NULL;
    uint32_t count = 0, found = 0;
    bool sound = true;
    for (const jpeg_note *note = self->jpeg->notes; note; note = note->next) {
        span data = note->marker == APP2 ? read_note(self, note) : (span){0};
        if (!is_profile_piece(note, data)) continue;
        uint32_t number = data.data[ICC_START - 2], total = data.data[ICC_START - 1];
        if (!found++) count = total;
        sound &= total == count && number >= 1 && number <= count && !pieces[number];
        last = pieces[number] = note;
    }
    if (!last) return;
    for (uint32_t number = 1; sound && found == count && number <= count; number++)
        list_add(&self->body, span_from(read_note(self, pieces[number]), ICC_START));
    self->profile_sent = self->body.size > 0;
    if (self->profile_sent)
        send_property(TAG_PROFILE, list_span(&self->body), last->offset);
    else
        warn("the pieces of the ICC profile do not fit together, and have no effect", last->offset);
}

static void read_jfif(gatherer *self, const uint8_t *at) {
    uint32_t resolution[5] = {at[7], big16(at + 8), 1, big16(at + 10), 1}; /* its units are the view's */
    copy_bytes(self->jfif_resolution, resolution, sizeof resolution);
    self->has_jfif_resolution = resolution[0] <= UNIT_CENTIMETRE && resolution[1] && resolution[3];
}

static void send_comment(gatherer *self, span text, uint64_t offset) {
    static const uint8_t fields[] = "Comment\0\0";
    self->body.size = 0;
    list_add(&self->body, (span){fields, sizeof fields});
    add_utf8(&self->body, text);
    send_property(TAG_TEXT, list_span(&self->body), offset);
}

/* Says whether the properties now hold all that the note does. */
static bool take_note(gatherer *self, const jpeg_note *note, span data) {
    if (note->marker == COM) {
        send_comment(self, data, note->offset);
        return true;
    }
    if (note->marker == APP0 && data.size >= JFIF_SIZE && BEGINS(data, "JFIF")) {
        read_jfif(self, data.data);
        return data.size == JFIF_SIZE; /* or else a thumbnail follows */
    }
    if (note->marker == APP1 && data.size > EXIF_START && BEGINS(data, "Exif") && !self->exif_sent) {
        self->has_exif_resolution =
            send_exif(span_from(data, EXIF_START), note->offset, self->exif_resolution);
        return self->exif_sent = true;
    }
    if (note->marker == APP1 && BEGINS(data, XMP_LABEL) && !self->xmp_sent) {
        send_property(TAG_XMP, span_from(data, sizeof XMP_LABEL), note->offset);
        return self->xmp_sent = true;
    }
    return self->profile_sent && is_profile_piece(note, data);
}

static void send_as_other(const jpeg_note *note, span data) {
    char name[11] = "JPEG APP1";
    uint32_t number = note->marker - APP0;
    name[number < 10 ? 8 : 9] = (char)('0' + number % 10);
    send_other(name, data, note->offset);
}

void jpeg_send_properties(jpeg_file *jpeg) {
    gatherer self = {.jpeg = jpeg};
    send_profile(&self);
    for (const jpeg_note *note = jpeg->notes; note; note = note->next) {
        span data = read_note(&self, note);
        if (!take_note(&self, note, data)) send_as_other(note, data);
    }
    /* JFIF's resolution comes first, unless it has no unit and Exif has one to offer. */
    if (self.has_jfif_resolution && (self.jfif_resolution[0] != UNIT_UNKNOWN || !self.has_exif_resolution))
        send_numbers(TAG_RESOLUTION, self.jfif_resolution, 5);
    else if (self.has_exif_resolution)
        send_numbers(TAG_RESOLUTION, self.exif_resolution, 5);
}
