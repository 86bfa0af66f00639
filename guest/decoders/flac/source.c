/* Delivers the FLAC stream. In Ogg (RFC 3533, and 10.1) that is the contents of the pages one after another,
 * less the nine bytes that begin the first. */
#include "flac.h"

enum { PAGE_HEADER = 27, MAX_PAGE = PAGE_HEADER + 255 + 255 * 255, MAPPING_HEADER = 9 };
enum { FIRST_PAGE = 2, LAST_PAGE = 4 };

static uint32_t page_crc(span page) {
    static uint32_t table[256];
    for (uint32_t byte = table[255] ? 256 : 0; byte < 256; byte++) {
        uint32_t crc = byte << 24;
        for (uint32_t i = 0; i < 8; i++) crc = crc << 1 ^ (crc >> 31 ? 0x04C11DB7 : 0);
        table[byte] = crc;
    }
    uint32_t crc = 0;
    for (uint32_t i = 0; i < page.size; i++) crc = crc << 8 ^ table[crc >> 24 ^ page.data[i]];
    return crc;
}

static void refuse_further_stream(const source *in) {
    uint8_t mark[4];
    if (in->end - in->offset < sizeof mark) return;
    read_input_at(in->offset, mark, sizeof mark);
    if (same_bytes(mark, "OggS", 4)) unsupported("an Ogg file with several streams", in->offset);
}

static void read_page(source *in, bool is_first) {
    static uint8_t page[MAX_PAGE];
    uint64_t offset = in->page_offset = in->offset;
    read_input_at(offset, page, PAGE_HEADER);
    if (!same_bytes(page, "OggS", 5)) damaged("there is no Ogg page where one should begin", offset);
    uint32_t start = PAGE_HEADER + page[26], size = 0, crc = little32(page + 22);
    read_input_at(offset + PAGE_HEADER, page + PAGE_HEADER, page[26]);
    for (uint32_t i = PAGE_HEADER; i < start; i++) size += page[i];
    read_input_at(offset + start, page + start, size);
    fill_bytes(page + 22, 0, 4);
    if (page_crc((span){page, start + size}) != crc) damaged("an Ogg page has a wrong CRC", offset);
    if (!is_first && (little32(page + 14) != in->serial || page[5] & FIRST_PAGE))
        unsupported("an Ogg file with several streams", offset);
    if (!is_first && little32(page + 18) != in->next_page) damaged("an Ogg page is missing", offset);
    in->serial = little32(page + 14);
    in->next_page = little32(page + 18) + 1;
    in->page = (span){page + start, size};
    in->offset += start + size;
    in->has_ended = page[5] & LAST_PAGE || in->offset == in->end;
    if (in->has_ended) refuse_further_stream(in);
}

void source_open(source *in, uint64_t start, uint64_t end) {
    uint8_t mark[4];
    read_input_at(start, mark, sizeof mark);
    *in = (source){.offset = start, .end = end, .is_ogg = same_bytes(mark, "OggS", 4)};
    if (!in->is_ogg) return;
    read_page(in, true);
    if (in->page.size < MAPPING_HEADER || !same_bytes(in->page.data, "\177FLAC\1", 6))
        unsupported("an Ogg stream that does not follow version 1 of the mapping for FLAC", start);
    in->page = span_from(in->page, MAPPING_HEADER);
}

uint32_t source_read_some(source *in, uint8_t *into, uint32_t most) {
    if (!in->is_ogg) {
        uint32_t count = in->end - in->offset < most ? (uint32_t)(in->end - in->offset) : most;
        read_input_at(in->offset, into, count);
        in->offset += count;
        return count;
    }
    while (!in->page.size && !in->has_ended) read_page(in, false);
    uint32_t count = smaller(most, in->page.size);
    copy_bytes(into, in->page.data, count);
    in->page = span_from(in->page, count);
    return count;
}

void source_read(source *in, uint8_t *into, uint32_t count) {
    for (uint32_t done = 0, got; done < count; done += got) {
        got = source_read_some(in, into + done, count - done);
        if (!got) damaged("the file ends inside its metadata", in->offset);
    }
}

uint64_t source_place(const source *in, uint32_t back) {
    return in->is_ogg ? in->page_offset : in->offset - back;
}
