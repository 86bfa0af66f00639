/* Turns boxes and marker segments into properties. Whatever the view has no tag for is kept in an Other. */
#include "jp2.h"

enum { UUID_SIZE = 16, LATIN_TEXT = 1 };

#define XMP_UUID "\xBE\x7A\xCF\xCB\x97\xA9\x42\xE8\x9C\x71\x99\x94\x91\xE3\xAF\xAC"
#define EXIF_UUID "JpgTiffExif->JP2"
#define ADOBE_EXIF_UUID "\x05\x37\xCD\xAB\x9D\x0C\x44\x31\xA7\x2A\xFA\x56\x1F\x2A\x11\x3E"
#define BEGINS(bytes, text) ((bytes).size >= sizeof(text) && same_bytes((bytes).data, text, sizeof(text) - 1))

typedef struct {
    const jp2_file *file;
    bool xmp_sent, exif_sent, has_exif_resolution;
    uint32_t exif_resolution[5];
} gatherer;

static void send_text(const char *keyword, span text, uint64_t offset) {
    static byte_list body;
    body.size = 0;
    while (*keyword) *list_extend(&body, 1) = (uint8_t)*keyword++;
    fill_bytes(list_extend(&body, 3), 0, 3);
    add_utf8(&body, text);
    send_property(TAG_TEXT, list_span(&body), offset);
}

/* Says whether the properties now hold all that the box does. */
static bool take_uuid(gatherer *self, span contents, uint64_t offset) {
    if (BEGINS(contents, XMP_UUID) && !self->xmp_sent) {
        send_property(TAG_XMP, span_from(contents, UUID_SIZE), offset);
        return self->xmp_sent = true;
    }
    if (!(BEGINS(contents, EXIF_UUID) || BEGINS(contents, ADOBE_EXIF_UUID)) || self->exif_sent) return false;
    span exif = span_from(contents, UUID_SIZE);
    if (BEGINS(exif, "Exif\0\0")) exif = span_from(exif, 6);
    if (!BEGINS(exif, "II") && !BEGINS(exif, "MM")) return false;
    self->has_exif_resolution = send_exif(exif, offset, self->exif_resolution);
    return self->exif_sent = true;
}

static void send_box(gatherer *self, const note *box) {
    if (box->kind == SIGNATURE_BOX || box->kind == CODESTREAM_BOX) return;
    if (box->size > PICTURE_MAX_PROPERTY) {
        leave_out(TAG_OTHER, box->offset);
        return;
    }
    span contents = read_note(box).rest;
    char name[] = "JP2 ....";
    for (uint32_t i = 0; i < 4; i++) {
        uint8_t letter = (uint8_t)(box->kind >> (24 - 8 * i));
        name[4 + i] = (char)(letter >= ' ' && letter <= '~' ? letter : '?');
    }
    if (box == self->file->profile)
        send_property(TAG_PROFILE, span_from(contents, COLOUR_BOX_HEAD), box->offset);
    else if (box->kind == XML_BOX && is_utf8(contents))
        send_text("XML", contents, box->offset);
    else if (box->kind != UUID_BOX || !take_uuid(self, contents, box->offset))
        send_other(name, contents, box->offset);
}

static void send_segment(const note *segment) {
    static const char digits[] = "0123456789ABCDEF";
    span contents = read_note(segment).rest;
    char name[] = "J2K FF..";
    name[6] = digits[segment->kind / 16 % 16];
    name[7] = digits[segment->kind % 16];
    if (segment->kind == COM && contents.size >= 2 && big16(contents.data) == LATIN_TEXT)
        send_text("Comment", span_from(contents, 2), segment->offset);
    else
        send_other(name, contents, segment->offset);
}

/* Above / below times 10^exponent, in its lowest terms, or as nearly as two numbers of the view can tell. */
static bool make_fraction(uint64_t above, uint64_t below, int32_t exponent, uint32_t fraction[2]) {
    if (!above || !below || exponent < -12 || exponent > 14) return false;
    for (; exponent > 0; exponent--) above *= 10;
    for (; exponent < 0; exponent++) below *= 10;
    uint64_t divisor = common_divisor(above, below);
    for (above /= divisor, below /= divisor; (above | below) > UINT32_MAX; below /= 2) above /= 2;
    fraction[0] = (uint32_t)above;
    fraction[1] = (uint32_t)below;
    return above && below;
}

/* I.5.3.7 counts the points of the reference grid in a metre, first down and then across. */
static bool send_resolution_box(const jp2_file *file, uint32_t kind) {
    const note *box = find_note(&file->boxes, kind);
    if (!box) return false;
    uint32_t numbers[5] = {UNIT_METRE};
    const uint8_t *at = box->size == 10 ? read_note(box).rest.data : NULL;
    if (!at || !make_fraction(big16(at), big16(at + 2) * file->dy, (int8_t)at[8], numbers + 3) ||
        !make_fraction(big16(at + 4), big16(at + 6) * file->dx, (int8_t)at[9], numbers + 1)) {
        warn("an impossible resolution has no effect", box->offset);
        return false;
    }
    send_numbers(TAG_RESOLUTION, numbers, 5);
    return true;
}

static void send_resolution(const gatherer *self) {
    const jp2_file *file = self->file;
    if (send_resolution_box(file, CAPTURE_RESOLUTION_BOX) ||
        send_resolution_box(file, DISPLAY_RESOLUTION_BOX))
        return;
    if (self->has_exif_resolution)
        send_numbers(TAG_RESOLUTION, self->exif_resolution, 5);
    else if (file->dx != file->dy)
        send_numbers(TAG_RESOLUTION, (uint32_t[]){UNIT_UNKNOWN, 1, file->dx, 1, file->dy}, 5);
}

static void send_sample_forms(const jp2_file *file) {
    uint32_t depths[MAX_COMPONENTS], signs[MAX_COMPONENTS];
    bool any_deepened = false, any_signed = false;
    for (uint32_t i = 0; i < file->channel_count; i++) {
        depths[i] = file->channels[i].depth;
        signs[i] = file->channels[i].is_signed;
        any_deepened |= depths[i] < file->depth;
        any_signed |= file->channels[i].is_signed;
    }
    if (any_deepened) send_numbers(TAG_SIGNIFICANT_BITS, depths, file->channel_count);
    if (any_signed) send_numbers(TAG_SIGNED, signs, file->channel_count);
}

void send_properties(const jp2_file *file) {
    gatherer self = {.file = file};
    if (file->colour == COLOUR_PALETTE) send_property(TAG_PALETTE, list_span(&file->palette), 0);
    send_sample_forms(file);
    for (const note *box = file->boxes.first; box; box = box->next) send_box(&self, box);
    for (const note *segment = file->stream.remarks.first; segment; segment = segment->next)
        send_segment(segment);
    send_resolution(&self);
}
