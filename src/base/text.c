/* Decodes saved text one character at a time, and escapes text for terminals. */
#include "base/text.h"

#include <ctype.h>
#include <utf8proc.h>

enum { CTRL_Z = 0x1A, BYTE_ORDER_MARK = 0xFEFF, BROKEN = -1 };

int32_t vt_utf8_next(vt_bytes text, size_t *at) {
    int32_t character = BROKEN;
    utf8proc_ssize_t size =
        utf8proc_iterate(text.data + *at, (utf8proc_ssize_t)(text.size - *at), &character);
    *at += size > 0 ? (size_t)size : 1;
    return size > 0 ? character : BROKEN;
}

bool vt_is_utf8(vt_bytes text) {
    for (size_t at = 0; at < text.size;)
        if (vt_utf8_next(text, &at) == BROKEN) return false;
    return true;
}

uint32_t vt_text_unit(vt_text_encoding encoding, const uint8_t *bytes) {
    uint32_t unit = 0;
    for (unsigned i = 0; i < encoding.unit; i++)
        unit = unit << 8 | bytes[encoding.big_endian ? i : encoding.unit - 1 - i];
    return unit;
}

vt_text_encoding vt_text_encoding_of(vt_bytes start) {
    static const vt_text_encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < VT_COUNT(wide); i++) {
        uint32_t first = start.size < wide[i].unit ? 0 : vt_text_unit(wide[i], start.data);
        if (first == BYTE_ORDER_MARK || (first < 0x100 && (first >= ' ' || isspace((int)first))))
            return wide[i];
    }
    return (vt_text_encoding){1, false};
}

static int32_t from_windows_1252(uint8_t byte) {
    static const uint16_t from_0x80[32] = {
        0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178,
    };
    return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

static int32_t next_character(vt_text_encoding encoding, vt_bytes raw, size_t *at) {
    if (encoding.unit == 1) {
        int32_t character = vt_utf8_next(raw, at);
        return character == BROKEN ? from_windows_1252(raw.data[*at - 1]) : character;
    }
    if (raw.size - *at < encoding.unit) return BROKEN;
    uint32_t unit = vt_text_unit(encoding, raw.data + *at);
    *at += encoding.unit;
    if (encoding.unit == 2 && (unit & 0xFC00) == 0xD800 && raw.size - *at >= 2) {
        uint32_t low = vt_text_unit(encoding, raw.data + *at);
        *at += 2;
        if ((low & 0xFC00) == 0xDC00) unit = 0x10000 + ((unit & 0x3FF) << 10 | (low & 0x3FF));
    }
    return unit <= 0x10FFFF && utf8proc_codepoint_valid((int32_t)unit) ? (int32_t)unit : BROKEN;
}

/* Copies the run of ASCII at *at that needs no change, which is nearly all of most files. */
static void copy_plain(vt_bytes raw, size_t *at, vt_buffer *utf8) {
    size_t end = *at;
    while (end < raw.size && ((raw.data[end] >= ' ' && raw.data[end] < 0x80) || raw.data[end] == '\n')) end++;
    vt_buffer_append(utf8, raw.data + *at, end - *at);
    *at = end;
}

static vt_status decode(vt_text_encoding encoding, vt_bytes raw, vt_buffer *utf8, vt_error *error) {
    size_t controls = 0;
    int32_t previous = 0;
    for (size_t at = 0; at < raw.size;) {
        size_t start = at;
        int32_t character = next_character(encoding, raw, &at);
        if (character == BROKEN)
            return VT_FAIL(error, VT_REFUSED, "not text: it starts like UTF-%u, which breaks off at byte %zu",
                           encoding.unit * 8, start);
        if (!character) return VT_FAIL(error, VT_REFUSED, "not text: there is a zero at byte %zu", start);
        if (character == CTRL_Z && at == raw.size) break;
        controls += character < ' ' && !isspace(character);
        uint8_t bytes[4];
        if (character != BYTE_ORDER_MARK && !(previous == '\r' && character == '\n'))
            vt_buffer_append(utf8, bytes,
                             (size_t)utf8proc_encode_char(character == '\r' ? '\n' : character, bytes));
        previous = character;
        if (encoding.unit == 1 && character != '\r') copy_plain(raw, &at, utf8);
    }
    /* About one random byte in ten is a control character. */
    if (controls > 4 + raw.size / 32)
        return VT_FAIL(error, VT_REFUSED, "not text: it holds %zu control characters", controls);
    return utf8->failed ? VT_FAIL_MEMORY(error) : VT_OK;
}

vt_status vt_text_decode_as(vt_text_encoding encoding, vt_bytes raw, vt_buffer *utf8, vt_error *error) {
    size_t size = utf8->size;
    vt_status status = decode(encoding, raw, utf8, error);
    if (status != VT_OK) vt_buffer_truncate(utf8, size);
    return status;
}

vt_status vt_text_decode(vt_bytes raw, vt_buffer *utf8, vt_error *error) {
    return vt_text_decode_as(vt_text_encoding_of(raw), raw, utf8, error);
}

static bool is_invisible(int32_t character) {
    utf8proc_category_t category = utf8proc_category(character);
    return category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_CF ||
           category == UTF8PROC_CATEGORY_ZL || category == UTF8PROC_CATEGORY_ZP;
}

size_t vt_text_append_visible(vt_buffer *out, vt_bytes text) {
    size_t columns = 0;
    for (size_t at = 0; at < text.size;) {
        size_t start = at, size_before = out->size;
        int32_t character = vt_utf8_next(text, &at);
        if (character != BROKEN && !is_invisible(character)) {
            vt_buffer_append(out, text.data + start, at - start);
            columns += (size_t)utf8proc_charwidth(character);
            continue;
        }
        if (character == '\t')
            vt_buffer_puts(out, " ");
        else if (character < 0x80)
            vt_buffer_printf(out, "\\x%02x", text.data[start]);
        else
            vt_buffer_printf(out, "\\u%04x", (unsigned)character);
        columns += out->size - size_before;
    }
    return columns;
}
