/* Finds the extent of ID3v1, ID3v2 and APE tags, and keeps them as they stand. */
#include "sound_tags.h"

enum { ID3V2_HEADER = 10, ID3V2_HAS_FOOTER = 0x10, ID3V1_SIZE = 128, APE_FOOTER = 32, MAX_TAGS = 16 };

/* Whether `count` bytes at that offset lie before `end` and start with the mark; if so they are read. */
static bool read_marked(uint64_t offset, uint64_t end, const char *mark, uint8_t *into, uint32_t count) {
    if (end - offset < count) return false;
    read_input_at(offset, into, count);
    return same_bytes(into, mark, text_span(mark).size);
}

/* The size of the whole tag, if its header or footer is at that offset; else 0. */
static uint32_t id3v2_size(uint64_t offset, uint64_t end, const char *mark) {
    uint8_t header[ID3V2_HEADER];
    if (!read_marked(offset, end, mark, header, sizeof header)) return 0;
    uint32_t size = 0;
    for (uint32_t i = 6; i < sizeof header; i++) size = size << 7 | (header[i] & 0x7F);
    return size + (header[3] >= 4 && header[5] & ID3V2_HAS_FOOTER ? 2u : 1u) * ID3V2_HEADER;
}

uint64_t skip_leading_tags(uint64_t file_size) {
    uint64_t start = 0;
    for (uint32_t count = 0; count < MAX_TAGS; count++) {
        uint32_t size = id3v2_size(start, file_size, "ID3");
        if (!size) break;
        if (size > file_size - start) damaged("the file ends inside an ID3 tag", file_size);
        start += size;
    }
    return start;
}

/* The size and the name of the tag that stops at `end`; 0 if there is none. */
static uint64_t last_tag(uint64_t start, uint64_t end, const char **name) {
    uint8_t bytes[APE_FOOTER];
    uint64_t room = end - start, size = 0;
    if (room >= APE_FOOTER && read_marked(end - APE_FOOTER, end, "APETAGEX", bytes, APE_FOOTER)) {
        *name = "APE";
        size = (uint64_t)little32(bytes + 12) + (bytes[23] & 0x80 ? APE_FOOTER : 0); /* a header too */
    } else if (room >= ID3V1_SIZE && read_marked(end - ID3V1_SIZE, end, "TAG", bytes, 3)) {
        *name = "ID3v1";
        size = ID3V1_SIZE;
    } else if (room >= ID3V2_HEADER) {
        *name = "ID3v2";
        size = id3v2_size(end - ID3V2_HEADER, end, "3DI");
    }
    return size <= room ? size : 0;
}

uint64_t find_trailing_tags(uint64_t start, uint64_t file_size) {
    const char *name;
    for (uint32_t count = 0; count < MAX_TAGS; count++) {
        uint64_t size = last_tag(start, file_size, &name);
        if (!size) break;
        file_size -= size;
    }
    return file_size;
}

static void send_stretch(uint64_t start, uint64_t end, uint32_t tags_left) {
    if (start >= end) return;
    const char *name = "ID3v2";
    uint64_t first = id3v2_size(start, end, "ID3"), last = last_tag(start, end, &name);
    if (tags_left && first && first <= end - start) {
        copy_part("ID3v2", text_span(""), start, first);
        send_stretch(start + first, end, tags_left - 1);
    } else if (tags_left && last) {
        send_stretch(start, end - last, tags_left - 1);
        copy_part(name, text_span(""), end - last, last);
    } else {
        warn("bytes that are neither sound nor metadata are kept as they stand", start);
        copy_part("stray bytes", text_span(""), start, end - start);
    }
}

void send_surroundings(uint64_t start, uint64_t end) {
    send_stretch(start, end, MAX_TAGS);
}
