/* Lets a decoder run as an ordinary program, for benchmarks and the sanitizers. The input is standard input.
 * Standard output gets each message of the view as its type, its length in bits and its body, which are the
 * bytes that the view's digest is taken over. */
#include "decoder.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uvc.h>

static struct {
    uint8_t *data;
    size_t size;
    uint64_t offset;
    int exit_status;
    void **blocks; /* a list through all that was allocated, so that none of it counts as leaked */
} host;

void *allocate(uint64_t size) {
    void **block = size < UINT32_MAX ? calloc(1, sizeof *block + size) : NULL;
    if (!block) too_large("the file needs more memory than the decoder can have", 0);
    *block = host.blocks;
    host.blocks = block;
    return block + 1;
}

static void load_input(void) {
    static char output_buffer[1 << 16];
    if (host.data) return;
    setvbuf(stdout, output_buffer, _IOFBF, sizeof output_buffer);
    for (size_t capacity = 1 << 20; !feof(stdin) && !ferror(stdin); capacity *= 2) {
        host.data = realloc(host.data, capacity);
        if (!host.data) abort();
        host.size += fread(host.data + host.size, 1, capacity - host.size, stdin);
    }
}

static void put_big_endian(uint8_t *into, uint64_t value, uint32_t size) {
    for (; size; value >>= 8) into[--size] = (uint8_t)value;
}

void uvc_send(uint32_t type, const void *bytes, size_t count) {
    if (type < UVC_READ) {
        uint8_t head[8];
        put_big_endian(head, (uint64_t)type << 32 | count * 8, 8);
        fwrite(head, 1, 8, stdout);
    }
    if (count) fwrite(bytes, 1, count, type == UVC_STDERR ? stderr : stdout);
}

void uvc_send_number(uint32_t type, uint64_t value, uint32_t bits) {
    uint8_t body[8] = {0};
    put_big_endian(body, value, bits / 8);
    if (type < UVC_READ) uvc_send(type, body, bits / 8);
    if (type == UVC_SEEK) host.offset = value;
    if (type == UVC_EXIT) host.exit_status = (int)value;
}

/* The decoders ask for as many bytes as they have room for, and for no number but the input's size. */
size_t uvc_receive(void *bytes, size_t capacity) {
    load_input();
    if (host.offset >= host.size) return 0;
    size_t count = host.size - host.offset < capacity ? host.size - host.offset : capacity;
    memcpy(bytes, host.data + host.offset, count);
    host.offset += count;
    return count;
}

uint64_t uvc_receive_number(void) {
    load_input();
    return host.size;
}

void uvc_stop(void) {
    exit(host.exit_status);
}
