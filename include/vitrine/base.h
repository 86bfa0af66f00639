/* What every part of the library shares: results, error text and byte buffers.
 *
 * The library never prints and never exits. Structs that a caller fills may gain fields at their end, and
 * zero always means "the default", so start each one from {0} or use designated initialisers. */
#ifndef VITRINE_BASE_H
#define VITRINE_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The values are the command's exit statuses. */
typedef enum {
    VT_OK = 0,
    VT_FAILED = 1,  /* a program faulted, a file is damaged, or a bag is not valid */
    VT_REFUSED = 2, /* an argument, an input or the output could not be used */
    VT_LIMIT = 3,   /* a limit was reached, or the host ran out of memory */
} vt_status;

/* Says why a call did not return VT_OK: one line without a newline. May be NULL wherever it is taken. */
typedef struct {
    char message[1024];
} vt_error;

/* Borrowed bytes. */
typedef struct {
    const uint8_t *data;
    size_t size;
} vt_bytes;

/* Bytes that the library appends to and the caller frees. {0} is an empty buffer. Whenever data is not
 * NULL a zero byte follows the contents, so text can be used as a string. */
typedef struct {
    uint8_t *data;
    size_t size;
    size_t capacity;
    bool failed; /* an append ran out of memory; later appends do nothing */
} vt_buffer;

/* Releases the bytes and leaves an empty buffer. */
void vt_buffer_free(vt_buffer *buffer);

/* A text or binary file held in memory. The name is used in messages alone. */
typedef struct {
    const char *name;
    vt_bytes bytes;
} vt_source;

/* The library's release, as in "0.1.0". */
const char *vt_version(void);

#ifdef __cplusplus
}
#endif
#endif
