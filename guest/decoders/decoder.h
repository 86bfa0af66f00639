/* What every decoder needs: memory, the input, and ways to warn and to give up. There is no C library. */
#ifndef DECODER_H
#define DECODER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* For the few functions in inner loops, where a call would cost more than the work. */
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 8")

#define copy_bytes __builtin_memcpy
#define fill_bytes __builtin_memset
#define same_bytes(a, b, count) (__builtin_memcmp(a, b, count) == 0)

typedef struct {
    const uint8_t *data;
    uint32_t size;
} span;

INLINE span span_from(span whole, uint32_t start) {
    return (span){whole.data + start, whole.size - start};
}

/* The bytes of a C string; and those before the first zero, if there is one. */
span text_span(const char *text);
span before_zero(span text);

INLINE uint32_t smaller(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

INLINE uint32_t divide_up(uint32_t a, uint32_t b) {
    return (a + b - 1) / b;
}

INLINE uint32_t big16(const uint8_t *at) {
    return (uint32_t)at[0] << 8 | at[1];
}

INLINE uint32_t big32(const uint8_t *at) {
    return big16(at) << 16 | big16(at + 2);
}

INLINE uint32_t little16(const uint8_t *at) {
    return at[0] | (uint32_t)at[1] << 8;
}

/* The compiler makes this one load. */
INLINE uint32_t little32(const uint8_t *at) {
    return at[0] | (uint32_t)at[1] << 8 | (uint32_t)at[2] << 16 | (uint32_t)at[3] << 24;
}

INLINE uint64_t little64(const uint8_t *at) {
    return little32(at) | (uint64_t)little32(at + 4) << 32;
}

/* Each writes a line to standard error that ends with the offset; the last three then stop the machine.
 * A doubt is a warning that the view may be wrong. */
void warn(const char *cause, uint64_t offset);
void doubt(const char *cause, uint64_t offset);
_Noreturn void damaged(const char *cause, uint64_t offset);
_Noreturn void unsupported(const char *cause, uint64_t offset);
_Noreturn void too_large(const char *cause, uint64_t offset);

/* Zeroed memory that is never given back. */
void *allocate(uint64_t size);

/* Bytes that grow at their end. {0} is empty. */
typedef struct {
    uint8_t *data;
    uint32_t size, capacity;
} byte_list;

/* Adds count bytes, for the caller to fill. */
uint8_t *list_extend(byte_list *list, uint32_t count);
void list_add(byte_list *list, span bytes);

INLINE span list_span(const byte_list *list) {
    return (span){list->data, list->size};
}

/* Reads one stretch of the input through a buffer of its own, so several readers can take turns. */
typedef struct {
    const uint8_t *next, *end; /* the buffered bytes that have not been taken */
    uint64_t end_offset;       /* where in the input `end` is */
    uint64_t limit;            /* where the stretch ends */
    uint8_t *buffer;
    uint32_t capacity;
} reader;

uint64_t input_size(void);

/* For values that lie scattered, where a reader would read ahead in vain. Running out is damage. */
void read_input_at(uint64_t offset, uint8_t *into, uint32_t count);

/* Counts bytes that are being expanded, and now and then asks for the input's size again. A host can then
 * tell long work with nothing to send from an endless loop. */
void show_progress(uint32_t bytes);

void reader_open(reader *in, uint64_t start, uint64_t limit);
void reader_seek(reader *in, uint64_t offset);

INLINE uint64_t reader_offset(const reader *in) {
    return in->end_offset - (uint32_t)(in->end - in->next);
}

/* Makes sure that a byte is buffered. False at the end of the stretch. */
bool reader_fill(reader *in);

/* These take one byte, at least one and at most `most`, or exactly `count`. Running out is damage. */
uint32_t read_byte(reader *in);
span read_some(reader *in, uint32_t most);
void read_bytes(reader *in, uint8_t *into, uint32_t count);

#endif
