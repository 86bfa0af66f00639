/* Cuts assembly into tokens, a line at a time. A token is a word, a quoted string, or one of * : = */
#ifndef VT_UVC_ASM_TOKENS_H
#define VT_UVC_ASM_TOKENS_H

#include "base/diagnostics.h"

/* A place in decoded text, which ends with a zero byte. Copy it to look ahead. */
#define VT_ASM_DIRECTIVES "label", "section", "constants", "private", "shared", "registers", "bits"

typedef struct {
    const vt_source *file;
    const char *at;
} vt_asm_cursor;

/* The line's next token. At the line's end or its comment the size is 0, and the cursor stays. */
vt_span vt_asm_take(vt_asm_cursor *cursor);
vt_span vt_asm_peek(vt_asm_cursor cursor);

/* Takes the next token if it is that one. */
bool vt_asm_accept(vt_asm_cursor *cursor, const char *word);

/* Leaves this line for the next one that has a token. False at the file's end. */
bool vt_asm_next_line(vt_asm_cursor *cursor);

/* Letter case does not count. */
bool vt_asm_is(vt_span token, const char *word);

/* 16 after 0x, 2 after 0b, 10 for plain digits; 0 if the token is no number. *digits skips the prefix. */
int vt_asm_radix(vt_span token, vt_span *digits);

/* Whether the token is a number. One of 2^32 or more is given as UINT64_MAX. */
bool vt_asm_number(vt_span token, uint64_t *number);
bool vt_asm_is_number(vt_span token);

/* Any word that is not a number. */
bool vt_asm_is_name(vt_span token);

/* Appends the bytes of a quoted string. Returns NULL, or what is wrong with it. */
const char *vt_asm_unquote(vt_span token, vt_buffer *bytes);

#endif
