/* Walks the blocks of a GIF file (GIF89a, sections 17 to 27). */
#include "gif.h"

enum { PLAIN_TEXT = 0x01, CONTROL = 0xF9, COMMENT = 0xFE, APPLICATION = 0xFF };
enum { NAME_SIZE = 11, XMP_TRAILER_SIZE = 257 };

static void skip(reader *in, uint32_t count) {
    reader_seek(in, reader_offset(in) + count);
}

static void skip_pieces(reader *in) {
    for (uint32_t size; (size = read_byte(in));) skip(in, size);
}

/* Joins the pieces of a block, with their sizes if asked. Past the largest property the rest is dropped. */
static span read_pieces(reader *in, bool with_sizes) {
    static byte_list joined;
    joined.size = 0;
    for (uint32_t size; joined.size <= PICTURE_MAX_PROPERTY && (size = read_byte(in));) {
        if (with_sizes) *list_extend(&joined, 1) = (uint8_t)size;
        read_bytes(in, list_extend(&joined, size), size);
    }
    return list_span(&joined);
}

static colour_table take_colours(reader *in, uint32_t flags) {
    colour_table table = {reader_offset(in), 2u << (flags & 7)};
    skip(in, 3 * table.count);
    return table;
}

static bool is_named(span block, const char *name) {
    return block.size >= NAME_SIZE && same_bytes(block.data, name, NAME_SIZE);
}

static void read_control(span block, uint64_t offset, gif_image *next) {
    if (block.size < 4) damaged("a graphic control extension is too short", offset);
    next->disposal = block.data[0] >> 2 & 7;
    next->delay = little16(block.data + 1);
    next->transparent = block.data[0] & 1 ? block.data[3] : NO_INDEX;
}

/* Whether the extension holds something for the view's properties. */
static bool survey_extension(gif_file *gif, gif_image *next) {
    uint64_t offset = reader_offset(&gif->in);
    uint32_t label = read_byte(&gif->in);
    if (label == PLAIN_TEXT) unsupported("plain text, which needs a font to be drawn", offset);
    span block = label == CONTROL || label == APPLICATION ? read_pieces(&gif->in, false) : (span){0};
    reader_seek(&gif->in, offset + 1);
    skip_pieces(&gif->in);
    if (label == CONTROL) {
        read_control(block, offset, next);
        return false;
    }
    bool may_loop = is_named(block, "NETSCAPE2.0") || is_named(block, "ANIMEXTS1.0");
    if (!may_loop || block.size < NAME_SIZE + 3 || block.data[NAME_SIZE] != 1) return true;
    gif->loops = (int32_t)little16(block.data + NAME_SIZE + 1);
    return block.size > NAME_SIZE + 3;
}

/* False if it has no pixels. Some writers then leave out all that should follow the descriptor. */
static bool survey_image(gif_file *gif, gif_image *image) {
    reader *in = &gif->in;
    uint64_t offset = reader_offset(in);
    uint8_t head[9];
    read_bytes(in, head, sizeof head);
    image->left = little16(head);
    image->top = little16(head + 2);
    image->width = little16(head + 4);
    image->height = little16(head + 6);
    image->is_interlaced = head[8] & 0x40;
    bool is_empty = !image->width || !image->height;
    if (is_empty) warn("an image has no pixels", offset);
    if (is_empty && in->limit - reader_offset(in) <= 1) return false;
    image->colours = head[8] & 0x80 ? take_colours(in, head[8]) : gif->colours;
    image->data = reader_offset(in);
    skip(in, 1);
    skip_pieces(in);
    if (is_empty) return false;
    if (!image->colours.count) damaged("an image has no colour table", offset);
    if (image->left + image->width > gif->width || image->top + image->height > gif->height)
        warn("an image reaches past the screen, and that part is left out", offset);
    return true;
}

static void survey_screen(gif_file *gif) {
    uint8_t head[13];
    reader_open(&gif->in, 0, input_size());
    read_bytes(&gif->in, head, sizeof head);
    if (!same_bytes(head, "GIF87a", 6) && !same_bytes(head, "GIF89a", 6))
        damaged("the signature is wrong", 0);
    gif->width = little16(head + 6);
    gif->height = little16(head + 8);
    gif->background = head[11];
    gif->aspect = head[12];
    gif->loops = NO_LOOP;
    if (!gif->width || !gif->height) damaged("the screen has no pixels", 6);
    if (head[10] & 0x80) gif->colours = take_colours(&gif->in, head[10]);
}

/* Some writers end a block twice. A longer run of zeros is damage. */
static void pass_spare_terminator(reader *in) {
    if (!reader_fill(in) || *in->next) return;
    warn("a block is followed by a stray zero", reader_offset(in));
    in->next++;
}

void gif_survey(gif_file *gif) {
    static byte_list images, extensions;
    reader *in = &gif->in;
    gif_image next = {.transparent = NO_INDEX};
    survey_screen(gif);
    for (uint32_t kind = 0; kind != ';';) {
        if (kind) pass_spare_terminator(in);
        uint64_t offset = reader_offset(in) + 1;
        if (kind == ',' && !reader_fill(in)) {
            warn("the trailer is missing, so further images may be lost", offset - 1);
            break;
        }
        kind = read_byte(in);
        if (kind == '!') {
            if (survey_extension(gif, &next))
                list_add(&extensions, (span){(uint8_t *)&offset, sizeof offset});
        } else if (kind == ',') {
            if (survey_image(gif, &next)) list_add(&images, (span){(uint8_t *)&next, sizeof next});
            gif->is_timed |= next.delay != 0;
            next = (gif_image){.transparent = NO_INDEX};
        } else if (kind != ';') {
            damaged("a block is neither an image nor an extension", offset - 1);
        }
    }
    if (reader_fill(in)) warn("there are bytes after the trailer", reader_offset(in));
    gif->images = (gif_image *)(void *)images.data;
    gif->image_count = images.size / (uint32_t)sizeof next;
    gif->extensions = (uint64_t *)(void *)extensions.data;
    gif->extension_count = extensions.size / 8;
}

static void send_comment(span text, uint64_t offset) {
    static byte_list body;
    body.size = 0;
    list_add(&body, (span){(const uint8_t *)"Comment\0\0", 10});
    add_utf8(&body, text);
    send_property(TAG_TEXT, list_span(&body), offset);
}

/* XMP is not cut into pieces: its bytes pass for their sizes, and a trailer leads any reader to the end. */
static bool send_xmp(reader *in, uint64_t offset) {
    reader_seek(in, offset + 2 + NAME_SIZE);
    span packet = read_pieces(in, true);
    if (packet.size <= XMP_TRAILER_SIZE || packet.data[packet.size - XMP_TRAILER_SIZE] != 1) return false;
    send_property(TAG_XMP, (span){packet.data, packet.size - XMP_TRAILER_SIZE}, offset);
    return true;
}

static void send_application(reader *in, span block, uint64_t offset) {
    static bool has_profile, has_xmp;
    if (!has_profile && is_named(block, "ICCRGBG1012") && block.size > NAME_SIZE) {
        has_profile = true;
        send_property(TAG_PROFILE, span_from(block, NAME_SIZE), offset);
        return;
    }
    if (!has_xmp && is_named(block, "XMP DataXMP") && (has_xmp = send_xmp(in, offset))) return;
    reader_seek(in, offset + 1);
    send_other("GIF application", read_pieces(in, true), offset);
}

void gif_send_extensions(gif_file *gif) {
    for (uint32_t i = 0; i < gif->extension_count; i++) {
        uint64_t offset = gif->extensions[i];
        reader_seek(&gif->in, offset);
        uint32_t label = read_byte(&gif->in);
        span block = read_pieces(&gif->in, false);
        char name[] = "GIF extension XX";
        name[14] = "0123456789ABCDEF"[label >> 4];
        name[15] = "0123456789ABCDEF"[label & 15];
        if (label == COMMENT)
            send_comment(block, offset);
        else if (label == APPLICATION)
            send_application(&gif->in, block, offset);
        else
            send_other(name, block, offset);
    }
}
