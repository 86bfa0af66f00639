/* Decodes a gzip file (RFC 1952) into the view of a container. What its members expand to is joined, as
 * gunzip joins it, and is either a tar archive or the contents of one file. */
#include "../checksum.h"
#include "../inflate.h"
#include "../tar/tar.h"

enum { HAS_HEADER_CRC = 2, HAS_EXTRA = 4, HAS_NAME = 8, HAS_COMMENT = 16, IS_ENCRYPTED = 32, RESERVED = 192 };
enum { SIGNATURE = 0x8B1F, DEFLATE = 8 };

/* Bytes that may be expanded and not sent, such as the padding of a tar archive. */
enum { MAX_WASTE = 256 << 20 };

typedef struct {
    uint32_t start, size; /* in the header */
} field;

static struct {
    reader in;
    inflater *expander;
    byte_list header;
    field name, comment;
    uint32_t crc, size; /* of what this member has expanded to so far */
    uint64_t total;
    bool has_ended;
} gzip;

static const uint8_t *read_into_header(uint32_t count) {
    uint8_t *bytes = list_extend(&gzip.header, count);
    read_bytes(&gzip.in, bytes, count);
    return bytes;
}

static field read_text(void) {
    field text = {gzip.header.size, 0};
    while (*read_into_header(1))
        if (++text.size > CONTAINER_MAX_RAW_NAME)
            too_large("a name or comment is longer than the limit of 65535 bytes", reader_offset(&gzip.in));
    return text;
}

static span give_compressed(void *context) {
    reader *in = context;
    return reader_fill(in) ? read_some(in, UINT32_MAX) : (span){0};
}

/* 2.3 */
static void begin_gzip_member(void) {
    uint64_t start = reader_offset(&gzip.in);
    gzip.header.size = 0;
    const uint8_t *fixed = read_into_header(10);
    uint32_t flags = fixed[3];
    if (little16(fixed) != SIGNATURE) damaged("the gzip signature is wrong", start);
    if (fixed[2] != DEFLATE) unsupported("a method of compression other than Deflate", start + 2);
    if (flags & RESERVED) damaged("a gzip header has flags that mean nothing", start + 3);
    if (flags & IS_ENCRYPTED) unsupported("encryption", start + 3);
    if (flags & HAS_EXTRA) read_into_header(little16(read_into_header(2)));
    gzip.name = flags & HAS_NAME ? read_text() : (field){0};
    gzip.comment = flags & HAS_COMMENT ? read_text() : (field){0};
    if (flags & HAS_HEADER_CRC) {
        uint32_t crc = crc32_add(0, list_span(&gzip.header)) & 0xFFFF;
        if (little16(read_into_header(2)) != crc) damaged("a gzip header has a wrong CRC", start);
    }
    send_part(CONTAINER_ASIDE, "gzip header", (span){0}, list_span(&gzip.header));
    gzip.crc = gzip.size = 0;
    inflate_begin(gzip.expander, INFLATE_BARE, give_compressed, &gzip.in);
}

uint64_t tar_input_offset(void) {
    return reader_offset(&gzip.in) - inflate_unused(gzip.expander);
}

static void end_gzip_member(void) {
    uint64_t end = tar_input_offset();
    if (inflate_fault(gzip.expander)) damaged(inflate_fault(gzip.expander), end);
    uint8_t trailer[8];
    reader_seek(&gzip.in, end);
    read_bytes(&gzip.in, trailer, sizeof trailer);
    if (little32(trailer) != gzip.crc) damaged("the contents have a wrong CRC", end);
    if (little32(trailer + 4) != gzip.size) damaged("the contents have another size than is stated", end + 4);
}

/* Tapes and block devices pad a file with zeros. */
static bool has_another_member(void) {
    reader *in = &gzip.in;
    while (reader_fill(in) && !*in->next) in->next++;
    if (!reader_fill(in)) return false;
    uint64_t start = reader_offset(in);
    bool found = read_byte(in) == SIGNATURE % 256 && (!reader_fill(in) || read_byte(in) == SIGNATURE / 256);
    if (!found) warn("bytes after the end of the gzip data are passed over", start);
    reader_seek(in, start);
    return found;
}

span tar_input(uint32_t most) {
    while (!gzip.has_ended) {
        span piece = inflate_some(gzip.expander, most);
        gzip.crc = crc32_add(gzip.crc, piece);
        gzip.size += piece.size;
        gzip.total += piece.size;
        if (gzip.total > MAX_WASTE + delivered_size())
            too_large("what lies between the tar archive's members is past the limit of 256 MiB",
                      tar_input_offset());
        if (piece.size) return piece;
        end_gzip_member();
        gzip.has_ended = !has_another_member();
        if (!gzip.has_ended) begin_gzip_member();
    }
    return (span){0};
}

/* The header is overwritten by the next member's. */
static span copy_of(field text) {
    byte_list copy = {0};
    list_add(&copy, (span){gzip.header.data + text.start, text.size});
    return list_span(&copy);
}

int main(void) {
    static uint8_t block[TAR_BLOCK];
    reader_open(&gzip.in, 0, input_size());
    gzip.expander = inflater_new();
    begin_container();
    begin_gzip_member();
    span name = copy_of(gzip.name);
    uint32_t seconds = little32(gzip.header.data + 4);
    send_text(CONTAINER_COMMENT, guess_text(copy_of(gzip.comment)));

    span piece = {block, tar_read_block(block)};
    if (piece.size == TAR_BLOCK && tar_is_header(block)) {
        tar_send_members(block);
        return 0;
    }
    begin_member(MEMBER_FILE, guess_text(name), name);
    send_moment(CONTAINER_MODIFIED, (moment){seconds != 0, seconds, 0});
    for (; piece.size; piece = tar_input(UINT32_MAX)) send_contents(piece);
    end_contents();
    return 0;
}
