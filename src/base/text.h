/* Reads UTF-8, turns a text file into it however that was saved, and makes text safe to show. */
#ifndef VT_BASE_TEXT_H
#define VT_BASE_TEXT_H

#include "base/buffer.h"

#include <string.h>

/* Reads the character at *at, which is before the end, and moves past it. A byte that begins no UTF-8
 * sequence is passed over alone and gives -1. */
int32_t vt_utf8_next(vt_bytes text, size_t *at);

bool vt_is_utf8(vt_bytes text);

/* The bytes of a C string, without its zero. */
static inline vt_bytes vt_text_bytes(const char *text) {
    return (vt_bytes){(const uint8_t *)text, strlen(text)};
}

typedef struct {
    unsigned unit; /* bytes in a code unit: 1 for UTF-8 and Windows-1252, 2 for UTF-16, 4 for UTF-32 */
    bool big_endian;
} vt_text_encoding;

/* Judges by the first four bytes: a byte-order mark, or the zeros around a first character below U+0100. */
vt_text_encoding vt_text_encoding_of(vt_bytes start);

/* The code unit that starts at these bytes. */
uint32_t vt_text_unit(vt_text_encoding encoding, const uint8_t *bytes);

/* Appends the text, leaving out byte-order marks and a final Ctrl-Z. CRLF and CR become LF. A byte that is
 * no part of a UTF-8 sequence is read as Windows-1252, which includes Latin-1's letters. The result holds no
 * zero byte. Binary data and broken UTF-16 or UTF-32 are refused, and the error does not name the file. */
vt_status vt_text_decode(vt_bytes raw, vt_buffer *utf8, vt_error *error);

/* The same for a piece of text whose encoding is known. */
vt_status vt_text_decode_as(vt_text_encoding encoding, vt_bytes raw, vt_buffer *utf8, vt_error *error);

/* Appends text that is safe to show on one line of a terminal. Control characters, invisible ones and bytes
 * that are not UTF-8 become escapes such as \x1b and \u202e; a tab becomes a space. Returns the columns. */
size_t vt_text_append_visible(vt_buffer *out, vt_bytes text);

#endif
