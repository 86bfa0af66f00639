/* Finds tokens, and reads numbers and strings. */
#include "uvc/asm/tokens.h"

#include <string.h>
#include <strings.h>

/* The bytes of the separator here, or 0. Commas count, and so does the no-break space of pasted text. */
static size_t blank_size(const char *at) {
    if (*at == ' ' || *at == '\t' || *at == ',' || *at == '\f' || *at == '\v') return 1;
    return at[0] == '\xC2' && at[1] == '\xA0' ? 2 : 0;
}

static bool is_mark(char c) {
    return c == '*' || c == ':' || c == '=';
}

static bool ends_line(char c) {
    return c == '\n' || c == 0;
}

static const char *string_end(const char *at) {
    for (at++; !ends_line(*at) && *at != '"'; at++)
        if (*at == '\\' && !ends_line(at[1])) at++;
    return *at == '"' ? at + 1 : at;
}

vt_span vt_asm_take(vt_asm_cursor *cursor) {
    const char *start = cursor->at;
    for (size_t size; (size = blank_size(start));) start += size;
    if (ends_line(*start) || *start == '#') return (vt_span){cursor->file, cursor->at, 0};
    const char *end = start + 1;
    if (*start == '"')
        end = string_end(start);
    else if (!is_mark(*start))
        while (!ends_line(*end) && *end != '#' && !is_mark(*end) && !blank_size(end)) end++;
    cursor->at = end;
    return (vt_span){cursor->file, start, (size_t)(end - start)};
}

vt_span vt_asm_peek(vt_asm_cursor cursor) {
    return vt_asm_take(&cursor);
}

bool vt_asm_accept(vt_asm_cursor *cursor, const char *word) {
    vt_asm_cursor ahead = *cursor;
    if (!vt_asm_is(vt_asm_take(&ahead), word)) return false;
    *cursor = ahead;
    return true;
}

bool vt_asm_next_line(vt_asm_cursor *cursor) {
    for (const char *end; (end = strchr(cursor->at, '\n'));) {
        cursor->at = end + 1;
        if (vt_asm_peek(*cursor).size) return true;
    }
    return false;
}

bool vt_asm_is(vt_span token, const char *word) {
    return token.size == strlen(word) && strncasecmp(token.start, word, token.size) == 0;
}

/* 16 for what is no digit. */
static int digit_value(char c) {
    if (c >= '0' && c <= '9') return c - '0';
    if (c >= 'a' && c <= 'f') return c - 'a' + 10;
    return c >= 'A' && c <= 'F' ? c - 'A' + 10 : 16;
}

int vt_asm_radix(vt_span token, vt_span *digits) {
    int radix = 10;
    if (token.size > 2 && token.start[0] == '0' && strchr("xXbB", token.start[1])) {
        radix = strchr("xX", token.start[1]) ? 16 : 2;
        token.start += 2;
        token.size -= 2;
    }
    *digits = token;
    for (size_t i = 0; i < token.size; i++)
        if (digit_value(token.start[i]) >= radix) return 0;
    return token.size ? radix : 0;
}

bool vt_asm_number(vt_span token, uint64_t *number) {
    vt_span digits;
    int radix = vt_asm_radix(token, &digits);
    *number = 0;
    for (size_t i = 0; radix && i < digits.size && *number <= UINT32_MAX; i++)
        *number = *number * (uint64_t)radix + (uint64_t)digit_value(digits.start[i]);
    if (*number > UINT32_MAX) *number = UINT64_MAX;
    return radix != 0;
}

bool vt_asm_is_number(vt_span token) {
    vt_span digits;
    return vt_asm_radix(token, &digits) != 0;
}

bool vt_asm_is_name(vt_span token) {
    return token.size && *token.start != '"' && !is_mark(*token.start) && !vt_asm_is_number(token);
}

const char *vt_asm_unquote(vt_span token, vt_buffer *bytes) {
    static const char escapes[] = "ntr\\\"", meanings[] = "\n\t\r\\\"";
    const char *end = token.start + token.size;
    for (const char *at = token.start + 1; at < end;) {
        char byte = *at++;
        if (byte == '"') return NULL;
        if (byte == '\\' && at < end) {
            const char *escape = strchr(escapes, *at);
            bool is_hex = end - at > 2 && *at == 'x' && digit_value(at[1]) < 16 && digit_value(at[2]) < 16;
            if (!escape && !is_hex) return "a string's escapes are \\n, \\t, \\r, \\\\, \\\" and \\xHH";
            byte = (char)(escape ? meanings[escape - escapes] : digit_value(at[1]) * 16 + digit_value(at[2]));
            at += escape ? 1 : 3;
        }
        vt_buffer_append(bytes, &byte, 1);
    }
    return "the string has no closing quote";
}
