/* All that a freestanding C program gets in place of a C library: its entry, and the four functions that a
 * compiler may call on its own. They work a word at a time, since the UVC loads a word in one step wherever
 * it lies. A program's own definitions replace them. */
#include <uvc.h>

#define REPLACEABLE __attribute__((weak))

typedef uint64_t __attribute__((may_alias, aligned(1))) word;

int main(void);
void _start(void);
void *memcpy(void *to, const void *from, size_t count);
void *memmove(void *to, const void *from, size_t count);
void *memset(void *to, int value, size_t count);
int memcmp(const void *left, const void *right, size_t count);

void _start(void) {
    uvc_send_number(UVC_EXIT, (uint32_t)main(), 32);
    uvc_stop();
}

static inline __attribute__((always_inline)) void copy_upwards(uint8_t *to, const uint8_t *from,
                                                               size_t count) {
    size_t at = 0, in_words = count - count % sizeof(word);
    for (; at < in_words; at += sizeof(word)) *(word *)(to + at) = *(const word *)(from + at);
    for (; at < count; at++) to[at] = from[at];
}

static void copy_downwards(uint8_t *to, const uint8_t *from, size_t count) {
    while (count >= sizeof(word)) {
        count -= sizeof(word);
        *(word *)(to + count) = *(const word *)(from + count);
    }
    while (count--) to[count] = from[count];
}

REPLACEABLE void *memcpy(void *to, const void *from, size_t count) {
    copy_upwards(to, from, count);
    return to;
}

REPLACEABLE void *memmove(void *to, const void *from, size_t count) {
    if ((uintptr_t)to - (uintptr_t)from >= count)
        copy_upwards(to, from, count);
    else
        copy_downwards(to, from, count);
    return to;
}

REPLACEABLE void *memset(void *to, int value, size_t count) {
    uint8_t *bytes = to;
    uint64_t pattern = (uint8_t)value * UINT64_C(0x0101010101010101);
    size_t at = 0, in_words = count - count % sizeof(word);
    for (; at < in_words; at += sizeof(word)) *(word *)(bytes + at) = pattern;
    for (; at < count; at++) bytes[at] = (uint8_t)value;
    return to;
}

REPLACEABLE int memcmp(const void *left, const void *right, size_t count) {
    const uint8_t *a = left, *b = right;
    size_t at = 0, in_words = count - count % sizeof(word);
    while (at < in_words && *(const word *)(a + at) == *(const word *)(b + at)) at += sizeof(word);
    for (; at < count; at++)
        if (a[at] != b[at]) return a[at] - b[at];
    return 0;
}
