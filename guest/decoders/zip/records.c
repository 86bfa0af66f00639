/* Finds the central directory from the records at the file's end, and reads a member's two headers. */
#include "zip.h"

enum { END_SIZE = 22, LOCATOR_SIZE = 20, END_64_SIZE = 56, ZIP64_FIELD = 1 };

/* How far from the file's end the end record is looked for: the longest comment, and as much padding. */
enum { TAIL_SIZE = 1 << 17 };

static const char split[] = "a part of a split archive";

static bool has_signature(reader *in, uint64_t offset, uint32_t signature) {
    uint8_t bytes[4];
    if (offset > in->limit || in->limit - offset < sizeof bytes) return false;
    reader_seek(in, offset);
    read_bytes(in, bytes, sizeof bytes);
    return little32(bytes) == signature;
}

/* 4.3.14 and 4.3.15. The locator's offset is wrong after a prefix, but the record is nearly always just
 * before it. */
static void read_end_64(reader *in, zip_directory *directory, uint64_t *size) {
    uint8_t record[END_64_SIZE];
    uint64_t locator = directory->end - LOCATOR_SIZE;
    read_bytes(in, record, LOCATOR_SIZE - 4);
    if (little32(record + 12) > 1) unsupported(split, locator);
    directory->end = locator - END_64_SIZE;
    if (!has_signature(in, directory->end, END_RECORD_64)) directory->end = little64(record + 4);
    if (!has_signature(in, directory->end, END_RECORD_64))
        damaged("the Zip64 end record is missing", locator);
    read_bytes(in, record + 4, END_64_SIZE - 4);
    if (little32(record + 16)) unsupported(split, directory->end);
    if (little16(record + 14) >= 62 && little64(record + 4) > END_64_SIZE - 12)
        unsupported("an encrypted or compressed central directory", directory->end);
    directory->is_64 = true;
    directory->count = little64(record + 32);
    *size = little64(record + 40);
    directory->start = little64(record + 48);
}

/* 4.3.16. False if no directory is where the record says, as when it is only a part of a comment. */
static bool read_end(reader *in, const uint8_t *record, uint64_t place, zip_directory *directory) {
    *directory =
        (zip_directory){.start = little32(record + 16), .end = place, .count = little16(record + 10)};
    uint64_t size = little32(record + 12);
    if (has_signature(in, place - LOCATOR_SIZE, END_LOCATOR_64)) read_end_64(in, directory, &size);
    if (size > directory->end || directory->start > directory->end - size) return false;
    directory->shift = directory->end - size - directory->start;
    if (size && !has_signature(in, directory->start + directory->shift, CENTRAL_HEADER)) directory->shift = 0;
    directory->start += directory->shift;
    directory->end = directory->start + size;
    return !size || has_signature(in, directory->start, CENTRAL_HEADER);
}

/* An end record that does not belong to the file's first member is that of a ZIP file stored within it. */
static bool is_whole_archive(reader *in, const zip_directory *directory) {
    return !directory->shift || !has_signature(in, 0, LOCAL_HEADER);
}

static void take_comment(zip_directory *directory, span rest, uint64_t place) {
    uint32_t stated = little16(rest.data + 20);
    rest = span_from(rest, END_SIZE);
    directory->comment = (span){rest.data, smaller(stated, rest.size)};
    if (stated > rest.size)
        warn("the archive's comment is cut short", place + END_SIZE + rest.size);
    else if (!is_all_zero(span_from(rest, stated)))
        warn("bytes after the end of the archive are passed over", place + END_SIZE + stated);
}

zip_directory zip_find_directory(reader *in) {
    uint32_t size = in->limit < TAIL_SIZE ? (uint32_t)in->limit : TAIL_SIZE;
    uint64_t start = in->limit - size;
    uint8_t *tail = allocate(size + 1);
    reader_seek(in, start);
    read_bytes(in, tail, size);
    for (uint32_t left = size; left >= END_SIZE; left--) {
        uint32_t at = left - END_SIZE, disk = little16(tail + at + 4);
        if (little32(tail + at) != END_RECORD) continue;
        if (disk && disk != 0xFFFF && left + little16(tail + at + 20) == size) unsupported(split, start + at);
        zip_directory directory;
        if (!read_end(in, tail + at, start + at, &directory) || !is_whole_archive(in, &directory)) continue;
        take_comment(&directory, (span){tail + at, size - at}, start + at);
        return directory;
    }
    if (has_signature(in, 0, SPLIT_MARK)) unsupported(split, 0);
    damaged("the central directory cannot be found; the file may have been cut short", in->limit);
}

bool zip_take_field(span *fields, uint32_t *id, span *body) {
    if (fields->size < 4 || little16(fields->data + 2) > fields->size - 4) return false;
    *id = little16(fields->data);
    *body = (span){fields->data + 4, little16(fields->data + 2)};
    *fields = span_from(*fields, 4 + body->size);
    return true;
}

/* 4.5.3: the field has those numbers, in this order, that are all ones in the header. */
static void widen(zip_member *member) {
    uint64_t *const numbers[] = {&member->size, &member->packed_size, &member->offset};
    uint32_t id;
    for (span fields = member->extra, body; zip_take_field(&fields, &id, &body);) {
        for (uint32_t i = 0; i < 3 && id == ZIP64_FIELD; i++) {
            if (*numbers[i] != UINT32_MAX) continue;
            if (body.size < 8 || little64(body.data) > INT64_MAX)
                damaged("a Zip64 field is malformed", member->place);
            *numbers[i] = little64(body.data);
            body = span_from(body, 8);
        }
    }
}

static span read_span(reader *in, uint8_t *into, uint32_t size) {
    read_bytes(in, into, size);
    return (span){into, size};
}

/* 4.3.12 */
bool zip_read_central(reader *in, const zip_directory *directory, zip_member *member) {
    static uint8_t header[CENTRAL_SIZE], name[0xFFFF], extra[0xFFFF], comment[0xFFFF];
    uint64_t place = reader_offset(in);
    if (place == directory->end) return false;
    read_bytes(in, header, 4);
    if (little32(header) == DIRECTORY_SIGNATURE) return false;
    if (little32(header) != CENTRAL_HEADER) damaged("the central directory is malformed", place);
    read_bytes(in, header + 4, CENTRAL_SIZE - 4);
    *member = (zip_member){.place = place,
                           .header = {header, CENTRAL_SIZE},
                           .system = header[5],
                           .flags = little16(header + 8),
                           .method = little16(header + 10),
                           .dos_time = little32(header + 12),
                           .crc = little32(header + 16),
                           .packed_size = little32(header + 20),
                           .size = little32(header + 24),
                           .attributes = little32(header + 38),
                           .offset = little32(header + 42)};
    member->name = read_span(in, name, little16(header + 28));
    member->extra = read_span(in, extra, little16(header + 30));
    member->comment = read_span(in, comment, little16(header + 32));
    if (reader_offset(in) > directory->end) damaged("the central directory is malformed", place);
    widen(member);
    member->offset += directory->shift;
    return true;
}

static bool is_separator(uint8_t byte) {
    return byte == '/' || byte == '\\';
}

/* Some writers spell the two names in different code pages, or with different slashes. */
static bool names_agree(span central, span local) {
    for (uint32_t i = 0; i < smaller(central.size, local.size); i++) {
        uint8_t a = central.data[i], b = local.data[i];
        if (a == b || (is_separator(a) && is_separator(b))) continue;
        return a >= 0x80 && b >= 0x80 && !(is_utf8(central) && is_utf8(local));
    }
    return central.size == local.size;
}

/* 4.3.7. A data descriptor says no more than the central header, and is not read. */
void zip_read_local(reader *in, zip_member *member) {
    static uint8_t header[LOCAL_SIZE], name[0xFFFF], extra[0xFFFF];
    reader_seek(in, member->offset);
    read_bytes(in, header, LOCAL_SIZE);
    if (little32(header) != LOCAL_HEADER) damaged("a member is not where the directory says", member->offset);
    member->local_header = (span){header, LOCAL_SIZE};
    member->local_name = read_span(in, name, little16(header + 26));
    member->local_extra = read_span(in, extra, little16(header + 28));
    uint32_t crc = little32(header + 14); /* 0 if it is left to a data descriptor */
    if (!names_agree(member->name, member->local_name) || little16(header + 8) != member->method ||
        (crc && crc != member->crc))
        doubt("a member's own header contradicts the central directory", member->offset);
}
