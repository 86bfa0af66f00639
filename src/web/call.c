/* Passes requests and replies between the calls and web/src/engine/core.ts. */
#include "web/call.h"

#include "base/arena.h"
#include "base/text.h"
#include "emulators/emulator.h"

#include <math.h>
#include <stdio.h>

enum { NUMBER, FLAG, STRING, BYTES, OBJECT, LIST, CLOSE }; /* as in core.ts */

VT_WEB_IMPORT("page", "has") bool page_has(const char *path);
VT_WEB_IMPORT("page", "number") double page_number(const char *path);
VT_WEB_IMPORT("page", "count") size_t page_count(const char *path);
VT_WEB_IMPORT("page", "size") size_t page_size(const char *path);
VT_WEB_IMPORT("page", "copy") void page_copy(const char *path, uint8_t *bytes);
VT_WEB_IMPORT("page", "put") void page_put(int kind, const char *key, double number, const uint8_t *bytes);
VT_WEB_IMPORT("page", "progress") void page_progress(void);
VT_WEB_IMPORT("page", "milliseconds") double page_milliseconds(void);
VT_WEB_IMPORT("page", "exhausted") _Noreturn void page_exhausted(void);

/* A module serves one call at a time. */
static vt_arena scratch;
static vt_error call_error;

VT_WEB_EXPORT("begin_call") vt_error *vt_web_begin_call(void);
VT_WEB_EXPORT("end_call") void vt_web_end_call(void);

vt_error *vt_web_begin_call(void) {
    call_error.message[0] = 0;
    return &call_error;
}

void vt_web_end_call(void) {
    vt_arena_free(&scratch);
}

void give_up_without_memory(void) {
    page_exhausted();
}

void *vt_request_memory(size_t size) {
    void *memory = vt_arena_take(&scratch, size);
    if (!memory) page_exhausted();
    return memory;
}

bool vt_request_has(const char *path) {
    return page_has(path);
}

double vt_request_number(const char *path, double otherwise) {
    double number = page_number(path);
    return isnan(number) ? otherwise : number;
}

uint64_t vt_request_whole(const char *path, uint64_t otherwise) {
    double number = page_number(path);
    if (isnan(number)) return otherwise;
    return number <= 0 ? 0 : number >= 0x1p64 ? UINT64_MAX : (uint64_t)number;
}

size_t vt_request_count(const char *path) {
    return page_count(path);
}

vt_bytes vt_request_bytes(const char *path) {
    size_t size = page_size(path);
    uint8_t *bytes = vt_request_memory(size + 1);
    page_copy(path, bytes);
    return (vt_bytes){bytes, size};
}

const char *vt_request_text(const char *path) {
    return (const char *)vt_request_bytes(path).data;
}

const char *vt_request_item(const char *array, size_t index, const char *field) {
    size_t size = strlen(array) + (field ? strlen(field) : 0) + sizeof ".4294967295.";
    char *path = vt_request_memory(size);
    snprintf(path, size, "%s.%zu%s%s", array, index, field ? "." : "", field ? field : "");
    return path;
}

void vt_reply_number(const char *key, double number) {
    page_put(NUMBER, key, number, NULL);
}

void vt_reply_flag(const char *key, bool flag) {
    page_put(FLAG, key, flag, NULL);
}

void vt_reply_text(const char *key, const char *text) {
    vt_reply_string(key, vt_text_bytes(text));
}

void vt_reply_string(const char *key, vt_bytes utf8) {
    page_put(STRING, key, (double)utf8.size, utf8.data);
}

void vt_reply_bytes(const char *key, vt_bytes bytes) {
    page_put(BYTES, key, (double)bytes.size, bytes.data);
}

void vt_reply_taken(const char *key, vt_buffer *text) {
    vt_reply_string(key, vt_buffer_bytes(text));
    vt_buffer_free(text);
}

void vt_reply_object(const char *key) {
    page_put(OBJECT, key, 0, NULL);
}

void vt_reply_list(const char *key) {
    page_put(LIST, key, 0, NULL);
}

void vt_reply_close(void) {
    page_put(CLOSE, NULL, 0, NULL);
}

void vt_send_progress(void) {
    page_progress();
}

double vt_web_milliseconds(void) {
    return page_milliseconds();
}
