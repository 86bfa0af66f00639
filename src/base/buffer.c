/* Grows byte buffers and typed arrays by doubling. */
#include "base/buffer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void vt_buffer_free(vt_buffer *buffer) {
    free(buffer->data);
    *buffer = (vt_buffer){0};
}

/* Adds count unset bytes and the closing zero. */
static uint8_t *make_room(vt_buffer *buffer, size_t count) {
    if (count >= SIZE_MAX / 2 - buffer->size) buffer->failed = true;
    if (buffer->failed) return NULL;
    size_t needed = buffer->size + count + 1;
    if (!buffer->data || needed > buffer->capacity) {
        size_t capacity = buffer->capacity * 2 > needed ? buffer->capacity * 2 : needed + 63;
        uint8_t *data = realloc(buffer->data, capacity);
        if (!data) {
            buffer->failed = true;
            return NULL;
        }
        buffer->data = data;
        buffer->capacity = capacity;
    }
    uint8_t *start = buffer->data + buffer->size;
    buffer->size += count;
    start[count] = 0;
    return start;
}

uint8_t *vt_buffer_extend(vt_buffer *buffer, size_t count) {
    uint8_t *start = make_room(buffer, count);
    if (start) memset(start, 0, count);
    return start;
}

void vt_buffer_append(vt_buffer *buffer, const void *bytes, size_t count) {
    uint8_t *start = make_room(buffer, count);
    if (start && count) memcpy(start, bytes, count);
}

void vt_buffer_puts(vt_buffer *buffer, const char *text) {
    vt_buffer_append(buffer, text, strlen(text));
}

void vt_buffer_vprintf(vt_buffer *buffer, const char *format, va_list arguments) {
    char small[256];
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(small, sizeof small, format, arguments);
    if (length < 0) {
        buffer->failed = true;
    } else if ((size_t)length < sizeof small) {
        vt_buffer_append(buffer, small, (size_t)length);
    } else {
        uint8_t *start = make_room(buffer, (size_t)length);
        if (start) vsnprintf((char *)start, (size_t)length + 1, format, again);
    }
    va_end(again);
}

void vt_buffer_printf(vt_buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vt_buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

void vt_buffer_truncate(vt_buffer *buffer, size_t size) {
    if (size >= buffer->size) return;
    buffer->size = size;
    buffer->data[size] = 0;
}

void *vt_array_grow(void *items, size_t count, size_t *capacity, size_t item_size, bool *failed) {
    if (*failed || (items && count < *capacity)) return items;
    size_t larger = count ? count * 2 : 8;
    void *moved = larger <= SIZE_MAX / 2 / item_size ? realloc(items, larger * item_size) : NULL;
    if (!moved) {
        *failed = true;
        return items;
    }
    *capacity = larger;
    return moved;
}
