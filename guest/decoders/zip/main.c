/* Decodes a ZIP file into the view of a container. The directory is read twice: to see whether all can be
 * decoded and how large it is, and then to send the members in the order in which they lie in the file. */
#include "../checksum.h"
#include "../inflate.h"
#include "zip.h"

typedef struct {
    uint64_t count, size, first_offset;
    uint64_t room; /* that the members leave before the directory */
    bool overlaps, is_in_order;
} survey;

typedef struct {
    uint64_t offset, place; /* of a member's local and central headers */
} listing;

static struct {
    reader in, headers;
    zip_directory directory;
    inflater *expander;
    uint64_t unread; /* of the member's data */
} zip;

/* 4.4.5 */
static const char *unsupported_method(uint32_t method) {
    switch (method) {
    case STORED:
    case DEFLATED:
    case DEFLATED_64: return NULL;
    case 1: return "compression by Shrink";
    case 2:
    case 3:
    case 4:
    case 5: return "compression by Reduce";
    case 6: return "compression by Implode";
    case 7: return "compression by Tokenize";
    case 10: return "compression by PKWARE's DCL Implode";
    case 12: return "compression by bzip2";
    case 14: return "compression by LZMA";
    case 20:
    case 93: return "compression by Zstandard";
    case 94: return "compression by packMP3";
    case 95: return "compression by XZ";
    case 96: return "compression by WinZip's JPEG method";
    case 97: return "compression by WavPack";
    case 98: return "compression by PPMd";
    case 99: return "encryption with AES";
    default: return "an unknown method of compression";
    }
}

static void require_support(const zip_member *member) {
    const char *method = unsupported_method(member->method);
    if (member->flags & IS_ENCRYPTED && member->method != 99) unsupported("encryption", member->place);
    if (member->flags & IS_PATCH) unsupported("a member that is a patch", member->place);
    if (method && member->size) unsupported(method, member->place);
}

static survey survey_members(void) {
    uint64_t end = zip.directory.start, last_offset = 0;
    survey all = {.first_offset = end, .room = end, .is_in_order = true};
    reader_seek(&zip.headers, zip.directory.start);
    for (zip_member member; zip_read_central(&zip.headers, &zip.directory, &member); all.count++) {
        require_support(&member);
        uint64_t extent = LOCAL_SIZE + member.packed_size;
        if (member.offset > end || extent > end - member.offset)
            damaged("a member does not lie before the central directory", member.place);
        all.overlaps |= extent > all.room;
        all.room -= extent;
        all.size = member.size < INT64_MAX - all.size ? all.size + member.size : INT64_MAX;
        all.is_in_order &= member.offset >= last_offset;
        if (member.offset < all.first_offset) all.first_offset = member.offset;
        last_offset = member.offset;
    }
    uint64_t difference = all.count - zip.directory.count;
    if (zip.directory.is_64 ? difference : difference % 0x10000 && zip.directory.count != 0xFFFF)
        damaged("the central directory has another number of members than is stated", zip.directory.end);
    return all;
}

/* What comes before the first member, such as a program that unpacks the archive. */
static void send_prefix(uint64_t size) {
    static uint8_t piece[CONTAINER_PIECE];
    reader_seek(&zip.in, 0);
    for (uint32_t count; size; size -= count) {
        count = size < sizeof piece ? (uint32_t)size : sizeof piece;
        read_bytes(&zip.in, piece, count);
        send_part(CONTAINER_ASIDE, "ZIP prefix", (span){0}, (span){piece, count});
    }
}

static span next_packed(void *context) {
    if (!zip.unread) return (span){0};
    span piece = read_some(context, zip.unread < UINT32_MAX ? (uint32_t)zip.unread : UINT32_MAX);
    zip.unread -= piece.size;
    return piece;
}

/* Hands the member's contents to `take`, and tests their size and CRC. */
static void expand(const zip_member *member, void (*take)(span)) {
    bool is_deflated = member->packed_size && (member->method == DEFLATED || member->method == DEFLATED_64);
    uint64_t size = 0;
    uint32_t crc = 0;
    zip.unread = is_deflated || member->method == STORED ? member->packed_size : 0;
    inflate_begin(zip.expander, member->method == DEFLATED ? INFLATE_BARE : INFLATE_64, next_packed, &zip.in);
    for (span piece;
         (piece = is_deflated ? inflate_some(zip.expander, UINT32_MAX) : next_packed(&zip.in)).size;) {
        size += piece.size;
        if (size > member->size) break;
        crc = crc32_add(crc, piece);
        take(piece);
    }
    const char *fault = inflate_fault(zip.expander);
    if (fault) damaged(fault, reader_offset(&zip.in) - inflate_unused(zip.expander));
    if (size != member->size) damaged("a member has another size than is stated", member->offset);
    if (crc != member->crc) damaged("a member has a wrong CRC", member->offset);
    if (is_deflated && zip.unread + inflate_unused(zip.expander))
        warn("bytes after a member's compressed data are passed over", member->offset);
}

static byte_list target;

static void add_to_target(span piece) {
    list_add(&target, piece);
}

static void send_member(zip_member *member) {
    if (member->offset < reader_offset(&zip.in) + zip.unread) damaged("two members overlap", member->offset);
    zip_read_local(&zip.in, member);
    member_kind kind = zip_begin_member(member);
    if (kind == MEMBER_FILE) send_long(CONTAINER_SIZE, member->size);
    target.size = 0;
    expand(member, kind == MEMBER_FILE ? send_contents : add_to_target);
    end_contents();
    if (kind == MEMBER_SYMBOLIC_LINK) send_target(zip_text(list_span(&target)), list_span(&target));
}

static void sift_down(listing *heap, uint32_t at, uint32_t count) {
    for (uint32_t child; (child = 2 * at + 1) < count; at = child) {
        if (child + 1 < count && heap[child + 1].offset > heap[child].offset) child++;
        if (heap[at].offset >= heap[child].offset) return;
        listing parent = heap[at];
        heap[at] = heap[child];
        heap[child] = parent;
    }
}

/* Takes the members off a heap, the last in the file first, which leaves them in order. */
static listing *list_in_order(uint64_t count) {
    listing *list = allocate(count * sizeof *list);
    zip_member member;
    for (uint32_t i = 0; i < count && zip_read_central(&zip.headers, &zip.directory, &member); i++)
        list[i] = (listing){member.offset, member.place};
    for (uint32_t at = (uint32_t)count / 2; at--;) sift_down(list, at, (uint32_t)count);
    for (uint32_t left = (uint32_t)count; left--;) {
        listing last = list[0];
        list[0] = list[left];
        list[left] = last;
        sift_down(list, 0, left);
    }
    zip.headers.capacity = smaller(zip.headers.capacity, 256); /* it will jump about */
    return list;
}

int main(void) {
    reader_open(&zip.in, 0, input_size());
    reader_open(&zip.headers, 0, zip.in.limit);
    zip.expander = inflater_new();
    zip.directory = zip_find_directory(&zip.in);
    survey all = survey_members();
    begin_container();
    send_long(CONTAINER_SIZE, all.size);
    if (all.overlaps)
        too_large("members overlap, and their data is past the limit of the file's own size",
                  zip.directory.start);
    send_text(CONTAINER_COMMENT, zip_text(zip.directory.comment));
    send_prefix(all.first_offset);

    reader_seek(&zip.headers, zip.directory.start);
    const listing *list = all.is_in_order ? NULL : list_in_order(all.count);
    for (uint64_t i = 0; i < all.count; i++) {
        zip_member member;
        if (list) reader_seek(&zip.headers, list[i].place);
        if (zip_read_central(&zip.headers, &zip.directory, &member)) send_member(&member);
    }
    return 0;
}
