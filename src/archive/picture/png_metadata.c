/* Writes a picture's properties as PNG's ancillary chunks (ISO/IEC 15948, 11.3). */
#include "archive/picture/png_metadata.h"

#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <zlib.h>

enum { LONGEST_KEYWORD = 79 };

/* Returns where the chunk starts, for end_chunk. */
static size_t begin_chunk(vt_buffer *out, const char *type) {
    size_t start = out->size;
    vt_buffer_extend(out, 4);
    vt_buffer_append(out, type, 4);
    return start;
}

static void put(vt_buffer *out, uint32_t number, size_t size) {
    uint8_t bytes[4];
    vt_put_number(bytes, number);
    vt_buffer_append(out, bytes + 4 - size, size);
}

static void end_chunk(vt_buffer *out, size_t start) {
    if (out->failed) return;
    vt_put_number(out->data + start, (uint32_t)(out->size - start - 8));
    put(out, (uint32_t)crc32_z(0, out->data + start + 4, out->size - start - 4), 4);
}

static void write_chunk(vt_buffer *out, const char *type, vt_bytes data) {
    size_t start = begin_chunk(out, type);
    vt_buffer_append(out, data.data, data.size);
    end_chunk(out, start);
}

/* Writes the numbers of a property, if there is one: the first in first_size bytes, the rest in `size`. */
static void write_numbers(vt_buffer *out, const char *type, vt_bytes body, size_t first_size, size_t size) {
    if (!body.data) return;
    size_t start = begin_chunk(out, type);
    for (size_t i = 0; i < body.size / 4; i++) put(out, vt_get_number(body, i), i ? size : first_size);
    end_chunk(out, start);
}

/* Appends the text without its zero bytes, which PNG does not allow. */
static void put_utf8(vt_buffer *out, vt_bytes text) {
    for (vt_bytes piece; (piece = vt_split_field(&text)).data;) vt_buffer_append(out, piece.data, piece.size);
    vt_buffer_append(out, text.data, text.size);
}

/* Appends valid UTF-8 as Latin-1, or nothing if it has other characters than its printable ones and line
 * feeds. */
static bool put_latin1(vt_buffer *out, vt_bytes text) {
    size_t start = out->size;
    for (size_t at = 0; at < text.size;) {
        int32_t code = vt_utf8_next(text, &at);
        if (code > 0xFF || (code != '\n' && (code & 0x7F) < ' ')) {
            vt_buffer_truncate(out, start);
            return false;
        }
        put(out, (uint32_t)code, 1);
    }
    return true;
}

/* Appends the keyword and a zero byte, or the fallback if PNG does not allow it. Says which. */
static bool put_keyword(vt_buffer *out, vt_bytes keyword, const char *fallback) {
    size_t start = out->size;
    bool allowed = keyword.size && put_latin1(out, keyword) && out->size - start <= LONGEST_KEYWORD;
    if (!allowed) {
        vt_buffer_truncate(out, start);
        vt_buffer_puts(out, fallback);
    }
    put(out, 0, 1);
    return allowed;
}

/* As tEXt if that can hold it, else as iTXt. */
static void write_text(vt_buffer *out, vt_bytes text) {
    vt_bytes keyword = vt_split_field(&text), language = vt_split_field(&text),
             translation = vt_split_field(&text);
    size_t start = begin_chunk(out, "tEXt");
    if (!put_keyword(out, keyword, "Comment") && !translation.size) translation = keyword;
    if ((language.size || translation.size || !put_latin1(out, text)) && !out->failed) {
        memcpy(out->data + start + 4, "iTXt", 4);
        put(out, 0, 2);
        put_utf8(out, language);
        put(out, 0, 1);
        put_utf8(out, translation);
        put(out, 0, 1);
        put_utf8(out, text);
    }
    end_chunk(out, start);
}

static void write_xmp(vt_buffer *out, vt_bytes xmp) {
    size_t start = begin_chunk(out, "iTXt");
    vt_buffer_puts(out, "XML:com.adobe.xmp");
    vt_buffer_extend(out, 5);
    put_utf8(out, xmp);
    end_chunk(out, start);
}

static void write_profile(vt_buffer *out, vt_bytes name, vt_bytes profile) {
    size_t start = begin_chunk(out, "iCCP");
    put_keyword(out, name, "ICC profile");
    put(out, 0, 1);
    size_t before = out->size;
    uLongf size = compressBound(profile.size);
    uint8_t *into = vt_buffer_extend(out, size);
    if (!into || compress(into, &size, profile.data, profile.size) != Z_OK) out->failed = true;
    vt_buffer_truncate(out, before + size);
    end_chunk(out, start);
}

/* PNG counts whole pixels to the metre. A ratio with no unit is kept to five places. */
static void write_resolution(vt_buffer *out, vt_bytes body) {
    static const double units_in_a_metre[] = {
        [UNIT_INCH] = 1 / 0.0254, [UNIT_CENTIMETRE] = 100, [UNIT_METRE] = 1};
    uint32_t unit = vt_get_number(body, 0);
    double across = (double)vt_get_number(body, 1) / vt_get_number(body, 2);
    double down = (double)vt_get_number(body, 3) / vt_get_number(body, 4);
    bool is_whole = vt_get_number(body, 2) == 1 && vt_get_number(body, 4) == 1;
    double scale = unit != UNIT_UNKNOWN ? units_in_a_metre[unit] : is_whole ? 1 : 1e5 / fmin(across, down);
    if (fmin(across, down) * scale < 0.5 || fmax(across, down) * scale > INT32_MAX) return;
    size_t start = begin_chunk(out, "pHYs");
    put(out, (uint32_t)lround(across * scale), 4);
    put(out, (uint32_t)lround(down * scale), 4);
    put(out, unit != UNIT_UNKNOWN, 1);
    end_chunk(out, start);
}

/* PNG has no place for an orientation but Exif, so one without a record gets the shortest that holds it. */
static void write_exif(vt_buffer *out, vt_bytes exif, vt_bytes orientation) {
    if (exif.size >= 2 && (memcmp(exif.data, "II", 2) == 0 || memcmp(exif.data, "MM", 2) == 0)) {
        write_chunk(out, "eXIf", exif);
    } else if (orientation.data) {
        uint8_t record[26] = {'M', 'M', 0, 42, 0, 0, 0, 8, 0, 1, 0x01, 0x12, 0, 3, 0, 0, 0, 1};
        record[19] = (uint8_t)vt_get_number(orientation, 0);
        write_chunk(out, "eXIf", (vt_bytes){record, sizeof record});
    }
}

/* The chunks of a PNG original that have no tag and still hold in the rendering: those that are marked safe
 * to copy, unless the decoder knew and rejected them, and the standard ones that the IDATs do not affect. */
static bool still_holds(const char *type) {
    for (int i = 0; i < 4; i++)
        if (!isalpha((unsigned char)type[i])) return false;
    if (islower((unsigned char)type[0]) && islower((unsigned char)type[3]))
        return !strstr("pHYs eXIf tEXt zTXt iTXt", type);
    return strstr("hIST sPLT sCAL pCAL sTER cICP mDCV cLLI", type);
}

static void write_others(vt_buffer *out, const vt_picture *picture, bool after_palette) {
    for (size_t i = 0; i < picture->properties.count; i++) {
        if (picture->properties.items[i].tag != TAG_OTHER) continue;
        vt_bytes contents = vt_picture_body(picture, i), name = vt_split_field(&contents);
        if (name.size != 8 || memcmp(name.data, "PNG ", 4) != 0) continue;
        const char *type = (const char *)name.data + 4;
        if (still_holds(type) && (strcmp(type, "hIST") == 0) == after_palette)
            write_chunk(out, type, contents);
    }
}

void vt_png_chunks_before_palette(const vt_picture *picture, bool as_it_is, vt_buffer *out) {
    vt_bytes profile = vt_picture_find(picture, TAG_PROFILE);
    if (profile.data && picture->colour != COLOUR_CMYK)
        write_profile(out, vt_picture_find(picture, TAG_PROFILE_NAME), profile);
    write_numbers(out, "sRGB", vt_picture_find(picture, TAG_INTENT), 1, 1);
    write_numbers(out, "gAMA", vt_picture_find(picture, TAG_GAMMA), 4, 4);
    write_numbers(out, "cHRM", vt_picture_find(picture, TAG_CHROMATICITIES), 4, 4);
    if (!as_it_is) return;
    write_numbers(out, "sBIT", vt_picture_find(picture, TAG_SIGNIFICANT_BITS), 1, 1);
    write_others(out, picture, false);
}

void vt_png_chunks_after_palette(const vt_picture *picture, bool as_it_is, vt_buffer *out) {
    if (as_it_is) {
        size_t size = picture->colour == COLOUR_PALETTE ? 1 : 2;
        write_numbers(out, "tRNS", vt_picture_find(picture, TAG_TRANSPARENT), 2, 2);
        write_numbers(out, "bKGD", vt_picture_find(picture, TAG_BACKGROUND), size, size);
        write_others(out, picture, true);
    }
    write_numbers(out, "tIME", vt_picture_find(picture, TAG_TIME), 2, 1);
    write_exif(out, vt_picture_find(picture, TAG_EXIF), vt_picture_find(picture, TAG_ORIENTATION));
    for (size_t i = 0; i < picture->properties.count; i++) {
        uint32_t tag = picture->properties.items[i].tag;
        if (tag == TAG_RESOLUTION) write_resolution(out, vt_picture_body(picture, i));
        if (tag == TAG_XMP) write_xmp(out, vt_picture_body(picture, i));
        if (tag == TAG_TEXT) write_text(out, vt_picture_body(picture, i));
    }
}
