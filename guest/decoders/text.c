/* Turns a file's text into UTF-8. */
#include "text.h"

void add_latin1(byte_list *list, span text) {
    uint32_t size = text.size;
    for (uint32_t i = 0; i < text.size; i++) size += text.data[i] >> 7;
    uint8_t *out = list_extend(list, size);
    for (uint32_t i = 0; i < text.size; i++) {
        uint8_t code = text.data[i];
        if (code >= 0x80) *out++ = 0xC0 | code >> 6;
        *out++ = code >= 0x80 ? code & 0xBF : code;
    }
}

bool is_utf8(span text) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000}; /* by the number of bytes that follow */
    for (uint32_t i = 0; i < text.size;) {
        uint32_t code = text.data[i++];
        if (code < 0x80) continue;
        uint32_t more = code >= 0xF0 ? 3 : code >= 0xE0 ? 2 : 1;
        if (code < 0xC0 || code >= 0xF8 || more > text.size - i) return false;
        code &= 0x3Fu >> more;
        for (uint32_t end = i + more; i < end; i++) {
            if (text.data[i] >> 6 != 2) return false;
            code = code << 6 | (text.data[i] & 0x3F);
        }
        if (code < least[more] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) return false;
    }
    return true;
}

void add_utf8(byte_list *list, span text) {
    if (is_utf8(text))
        list_add(list, text);
    else
        add_latin1(list, text);
}
