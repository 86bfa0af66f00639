/* Spells and reads what a bag's tag files hold: the words of its tables, and percent-encoding as they and the
 * manifests (RFC 8493, 2.1.3) use it. */
#include "archive/bag/layout.h"

#include "base/text.h"

#include <ctype.h>
#include <stdio.h>

const char *vt_view_word(const vt_view_result *view) {
    switch (view->verdict) {
    case VT_VIEW_MADE: return !*view->checked_against ? "unchecked" : view->is_close ? "close" : "exact";
    case VT_VIEW_UNSUPPORTED: return "unsupported";
    case VT_VIEW_DAMAGED: return "damaged";
    case VT_VIEW_DISAGREES: return "disagrees";
    case VT_VIEW_OTHER_KIND:
    case VT_VIEW_BROKEN: return "fault";
    case VT_VIEW_LIMIT: return "limit";
    case VT_VIEW_IO: break;
    }
    return "unreadable";
}

bool vt_result_has_view(const char *word) {
    return strcmp(word, "exact") == 0 || strcmp(word, "close") == 0 || strcmp(word, "unchecked") == 0;
}

bool vt_is_decoder_name(const char *name) {
    const char *allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.";
    return *name && *name != '.' && !name[strspn(name, allowed)];
}

void vt_word_restoring(vt_restoring plan, char *text, size_t size) {
    snprintf(text, size, "%s%s%s", plan.copy ? "copy" : "", plan.copy && plan.rendering ? "+" : "",
             plan.rendering ? vt_rendering_name(plan.rendering) : "");
}

bool vt_parse_restoring(const char *text, vt_restoring *plan) {
    static const vt_restoring plans[] = {
        {VT_RENDER_NOTHING, true}, {VT_RENDER_PNG, false}, {VT_RENDER_WAV, false}, {VT_RENDER_FOLDER, false},
        {VT_RENDER_PNG, true},     {VT_RENDER_WAV, true},  {VT_RENDER_XML, true}};
    for (size_t i = 0; i < VT_COUNT(plans); i++) {
        char word[16];
        vt_word_restoring(*plan = plans[i], word, sizeof word);
        if (strcmp(word, text) == 0) return true;
    }
    return false;
}

static bool special_in_manifest(int32_t character) {
    return character == '%' || character == '\r' || character == '\n';
}

/* Some readers also end a line at the line and paragraph separators. */
static bool special_in_table(int32_t character) {
    return character < ' ' || character == '%' || (character >= 0x7F && character <= 0x9F) ||
           character == 0x2028 || character == 0x2029;
}

static void put_encoded(vt_buffer *out, const char *text, bool (*is_special)(int32_t)) {
    vt_bytes bytes = vt_text_bytes(text);
    size_t put = 0;
    for (size_t at = 0; at < bytes.size;) {
        if (text[at] > '%' && text[at] <= '~') { /* most of any path or digest, and never special */
            at++;
            continue;
        }
        size_t start = at;
        if (!is_special(vt_utf8_next(bytes, &at))) continue;
        vt_buffer_append(out, text + put, start - put);
        for (put = start; put < at; put++) vt_buffer_printf(out, "%%%02X", bytes.data[put]);
    }
    vt_buffer_append(out, text + put, bytes.size - put);
}

void vt_put_manifest_line(vt_buffer *out, const char *digest, const char *path) {
    vt_buffer_printf(out, "%s  ", digest);
    put_encoded(out, path, special_in_manifest);
    vt_buffer_puts(out, "\n");
}

void vt_put_row(vt_buffer *out, const char *const *fields, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const char *field = fields[i];
        if (!field || !*field)
            vt_buffer_puts(out, "-");
        else if (strcmp(field, "-") == 0)
            vt_buffer_puts(out, "%2D");
        else
            put_encoded(out, field, special_in_table);
        vt_buffer_puts(out, i + 1 < count ? "\t" : "\n");
    }
}

static int hex_digit(char digit) {
    if (!isxdigit((unsigned char)digit)) return -1;
    return digit <= '9' ? digit - '0' : (digit | 0x20) - 'a' + 10;
}

/* The value of the two digits at text, or -1. */
static int hex_byte(const char *text) {
    int high = hex_digit(text[0]), low = high < 0 ? -1 : hex_digit(text[1]);
    return low < 0 ? -1 : high * 16 + low;
}

bool vt_parse_hex(const char *text, uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size; i++, text += 2) {
        int byte = hex_byte(text);
        if (byte < 0) return false;
        bytes[i] = (uint8_t)byte;
    }
    return !*text;
}

/* Decodes the bytes in `only`, or with NULL all but zero, and leaves any other percent sign as it is. */
static void decode(char *text, const char *only) {
    char *to = text;
    for (; *text; to++) {
        int byte = *text == '%' ? hex_byte(text + 1) : -1;
        bool encoded = byte > 0 && (!only || strchr(only, byte));
        *to = (char)(encoded ? byte : *text);
        text += encoded ? 3 : 1;
    }
    *to = 0;
}

void vt_decode_manifest_path(char *path, bool percent_too) {
    decode(path, percent_too ? "\r\n%" : "\r\n");
}

bool vt_split_row(char *row, char **fields, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!(fields[i] = strsep(&row, "\t"))) return false;
        if (strcmp(fields[i], "-") == 0) *fields[i] = 0;
        decode(fields[i], NULL);
    }
    return !row;
}

vt_given_limit vt_given_limit_of(const vt_bag_options *options, size_t index) {
    const vt_given_limit limits[VT_GIVEN_LIMITS] = {
        {"Vitrine-Max-Steps", "--max-steps", options->max_steps},
        {"Vitrine-Max-Memory", "--max-memory", options->max_memory},
        {"Vitrine-Max-Output", "--max-output", options->max_output},
    };
    return limits[index];
}
