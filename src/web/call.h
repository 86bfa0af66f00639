/* How the workbench calls C. Any file under src/web may define a call:
 *
 *     VT_WEB_CALL(ramm_cell) {                           const { text } = await engine.call("ramm_cell",
 *         double at = vt_request_number("at", 0);                                           { at: 7 });
 *         ...
 *         vt_reply_text("text", "+1207");
 *         return VT_OK;
 *     }
 *
 * The request and the reply are JavaScript objects, which stay on the other side (web/src/engine/core.ts).
 * Any status but VT_OK drops the reply, and the page gets the error's message. */
#ifndef VT_WEB_CALL_H
#define VT_WEB_CALL_H

#include "base/buffer.h"

#ifdef __wasm__
#define VT_WEB_EXPORT(name) __attribute__((export_name(name)))
#define VT_WEB_IMPORT(module, name) __attribute__((import_module(module), import_name(name)))
#else
#define VT_WEB_EXPORT(name)
#define VT_WEB_IMPORT(module, name)
#endif

#define VT_WEB_CALL(name)                          \
    VT_WEB_EXPORT("call_" #name)                   \
    vt_status vt_web_call_##name(vt_error *error); \
    vt_status vt_web_call_##name(__attribute__((unused)) vt_error *error)

/* ---- The request. A path leads into it, as in "files.0.name". ---- */

bool vt_request_has(const char *path);

/* False is 0 and true is 1. */
double vt_request_number(const char *path, double otherwise);

/* A number from 0 up, held to what the type can hold. */
uint64_t vt_request_whole(const char *path, uint64_t otherwise);

/* The length of an array, or 0. */
size_t vt_request_count(const char *path);

/* A string as UTF-8, or a Uint8Array; empty if there is neither. A zero follows. Valid until the call ends.
 */
vt_bytes vt_request_bytes(const char *path);
const char *vt_request_text(const char *path);

/* The path of a field of an array's item, or with a NULL field of the item. Valid until the call ends. */
const char *vt_request_item(const char *array, size_t index, const char *field);

/* Zeroed memory that lasts until the call ends. */
void *vt_request_memory(size_t size);

/* ---- The reply, which starts as an open object. In a list, keys are ignored and may be NULL. ---- */

void vt_reply_number(const char *key, double number);
void vt_reply_flag(const char *key, bool flag);
void vt_reply_text(const char *key, const char *text);
void vt_reply_string(const char *key, vt_bytes utf8);
void vt_reply_bytes(const char *key, vt_bytes bytes); /* a Uint8Array */

/* As vt_reply_string, and frees the buffer. */
void vt_reply_taken(const char *key, vt_buffer *text);

/* What follows goes into the new object or list, until it is closed. */
void vt_reply_object(const char *key);
void vt_reply_list(const char *key);
void vt_reply_close(void);

/* Hands the reply so far to a job's onProgress, and starts an empty one. */
void vt_send_progress(void);

/* Since some fixed moment. */
double vt_web_milliseconds(void);

#endif
