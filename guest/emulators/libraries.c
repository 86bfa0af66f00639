/* The few functions of zlib, utf8proc and <setjmp.h> that the machines use, none of which WASI has. */
#include "emulators/emulator.h"

#include <setjmp.h>
#include <utf8proc.h>
#include <zlib.h>

/* NOLINTNEXTLINE(readability-non-const-parameter): the standard sets the type */
void longjmp(jmp_buf place, int value) {
    (void)place, (void)value;
    give_up_without_memory();
}

uint32_t crc32_z(uint32_t crc, const uint8_t *bytes, size_t size) {
    static uint32_t table[256];
    for (uint32_t byte = table[1] ? 256 : 0; byte < 256; byte++) {
        table[byte] = byte;
        for (int bit = 0; bit < 8; bit++) table[byte] = table[byte] >> 1 ^ (table[byte] & 1 ? 0xEDB88320 : 0);
    }
    if (!bytes) return 0;
    crc = ~crc;
    for (size_t i = 0; i < size; i++) crc = table[(crc ^ bytes[i]) & 0xFF] ^ crc >> 8;
    return ~crc;
}

/* ---- UTF-8 ---- */

/* The first character that takes one byte, two, three and four. */
static const int32_t first_of_size[] = {0, 0x80, 0x800, 0x10000};

bool utf8proc_codepoint_valid(int32_t character) {
    return character >= 0 && character <= 0x10FFFF && (character < 0xD800 || character > 0xDFFF);
}

utf8proc_ssize_t utf8proc_iterate(const uint8_t *bytes, utf8proc_ssize_t size, int32_t *character) {
    *character = -1;
    if (!size) return 0;
    int following = *bytes < 0x80 ? 0 : *bytes < 0xE0 ? 1 : *bytes < 0xF0 ? 2 : 3;
    if ((*bytes & 0xC0) == 0x80 || *bytes >= 0xF8 || following >= size) return -1;
    int32_t value = following ? *bytes & 0x3F >> following : *bytes;
    for (int i = 1; i <= following; i++) {
        if ((bytes[i] & 0xC0) != 0x80) return -1;
        value = value << 6 | (bytes[i] & 0x3F);
    }
    if (value < first_of_size[following] || !utf8proc_codepoint_valid(value)) return -1;
    *character = value;
    return following + 1;
}

utf8proc_ssize_t utf8proc_encode_char(int32_t character, uint8_t *bytes) {
    if (character < 0 || character > 0x10FFFF) return 0;
    int following = 3;
    while (character < first_of_size[following]) following--;
    bytes[0] = (uint8_t)((following ? 0xFF80 >> following : 0) | character >> 6 * following);
    for (int i = 1; i <= following; i++) bytes[i] = 0x80 | (character >> 6 * (following - i) & 0x3F);
    return following + 1;
}

/* ---- Properties of characters ---- */

/* The build makes these (tools/unicode.c). Each is the first character of a run that is all alike, times 256,
 * plus 32 times its width, plus its category. */
extern const uint32_t unicode_runs[];
extern const size_t unicode_run_count;

static uint32_t properties_of(int32_t character) {
    size_t low = 0, high = unicode_run_count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(unicode_runs[middle] >> 8 <= (uint32_t)character ? &low : &high) = middle;
    }
    return unicode_runs[low] & 0xFF;
}

utf8proc_category_t utf8proc_category(int32_t character) {
    return (utf8proc_category_t)(properties_of(character) % 32);
}

int utf8proc_charwidth(int32_t character) {
    return (int)(properties_of(character) / 32);
}
