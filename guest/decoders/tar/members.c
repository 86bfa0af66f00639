/* Walks through tar's headers, and sends each member with its contents. */
#include "tar.h"

/* Where the fields of a header start. Those from MAGIC on are not in the Seventh Edition. */
enum {
    NAME = 0,
    MODE = 100,
    OWNER = 108,
    GROUP = 116,
    SIZE = 124,
    MODIFIED = 136,
    CHECKSUM = 148,
    TYPE = 156,
    TARGET = 157,
    MAGIC = 257,
    OWNER_NAME = 265,
    GROUP_NAME = 297,
    MAJOR = 329,
    MINOR = 337,
    PREFIX = 345,
    GNU_ACCESSED = 345,
    GNU_CHANGED = 357,
    GNU_MAP = 386,
    GNU_SPARSE_SIZE = 483,
    STAR_MAGIC = 508,
};

enum { MAX_EXTENSION = 4 << 20, MAX_MAP = 16 << 20, RECORD = 20 * TAR_BLOCK };

static struct {
    uint8_t *header;
    uint64_t place;
    uint64_t offset; /* in the archive */
    tar_member defaults;
    uint32_t global_size;
    /* From the headers that come before a member's own. */
    byte_list records, long_name, long_target, map;
    bool is_extended;
} tar;

uint64_t tar_place(void) {
    return tar.place;
}

static span take_some(uint64_t most) {
    span piece = tar_input(most < UINT32_MAX ? (uint32_t)most : UINT32_MAX);
    if (!piece.size) damaged("the tar archive ends inside a member", tar_input_offset());
    tar.offset += piece.size;
    return piece;
}

static void take_into(byte_list *list, uint32_t size) {
    for (uint32_t end = list->size + size; list->size < end;) list_add(list, take_some(end - list->size));
}

static void pass_over_padding(void) {
    while (tar.offset % TAR_BLOCK) take_some(TAR_BLOCK - tar.offset % TAR_BLOCK);
}

uint32_t tar_read_block(uint8_t *block) {
    tar.place = tar_input_offset();
    uint32_t size = 0;
    for (span piece; size < TAR_BLOCK && (piece = tar_input(TAR_BLOCK - size)).size; size += piece.size)
        copy_bytes(block + size, piece.data, piece.size);
    tar.offset += size;
    return size;
}

/* Octal, or GNU's base 256 with a sign. Unknown if it is neither. */
static tar_number number_at(const uint8_t *field, uint32_t width) {
    uint64_t value = 0;
    uint32_t at = 0;
    if (*field & 0x80) {
        uint64_t sign = *field & 0x40 ? UINT64_MAX : 0;
        for (value = sign << 6 | (field[at++] & 0x3F); at < width; value = value << 8 | field[at++])
            if (value >> 55 != sign >> 55) return (tar_number){0};
        return (tar_number){true, value};
    }
    while (at < width && field[at] == ' ') at++;
    while (at < width && field[at] >= '0' && field[at] <= '7') value = value * 8 + (field[at++] - '0');
    return (tar_number){at == width || field[at] == ' ' || !field[at], value};
}

static uint64_t size_at(const uint8_t *field) {
    tar_number size = number_at(field, 12);
    if (!size.known || size.value > INT64_MAX) damaged("a header has an impossible size", tar.place);
    return size.value;
}

static moment moment_at(const uint8_t *field) {
    tar_number seconds = number_at(field, 12);
    return (moment){seconds.known && *field, (int64_t)seconds.value, 0};
}

static span text_at(const uint8_t *field, uint32_t width) {
    uint32_t size = 0;
    while (size < width && field[size]) size++;
    return (span){field, size};
}

/* The checksum counts its own field as blanks. Some old systems added the bytes up as signed. */
bool tar_is_header(const uint8_t *block) {
    const uint64_t lanes = 0x00FF00FF00FF00FF;
    uint64_t sums = 0;
    for (uint32_t i = 0; i < TAR_BLOCK; i += 8)
        sums += (little64(block + i) & lanes) + (little64(block + i) >> 8 & lanes);
    uint32_t sum = 8 * ' ';
    for (; sums; sums >>= 16) sum += (uint32_t)sums & 0xFFFF;
    for (uint32_t i = CHECKSUM; i < TYPE; i++) sum -= block[i];
    tar_number stated = number_at(block + CHECKSUM, 8);
    if (stated.known && stated.value == sum) return true;
    for (uint32_t i = 0; i < TAR_BLOCK; i++) sum -= block[i] / 128 * 256u;
    return stated.known && stated.value && stated.value == sum;
}

static bool is_ustar(void) {
    return same_bytes(tar.header + MAGIC, "ustar", 5);
}

static bool is_gnu(void) {
    return same_bytes(tar.header + MAGIC, "ustar  ", 8);
}

static span header_name(void) {
    static byte_list joined;
    span name = text_at(tar.header + NAME, 100);
    if (!is_ustar() || is_gnu() || !tar.header[PREFIX]) return name;
    joined.size = 0;
    list_add(&joined,
             text_at(tar.header + PREFIX, same_bytes(tar.header + STAR_MAGIC, "tar", 4) ? 130 : 155));
    if (joined.data[joined.size - 1] != '/') *list_extend(&joined, 1) = '/';
    list_add(&joined, name);
    return list_span(&joined);
}

static span either(span first, span second) {
    return first.size ? first : second;
}

/* Fills in from the header what the extended headers have left open. */
static void complete(tar_member *member) {
    const uint8_t *header = tar.header;
    span long_name = text_at(tar.long_name.data, tar.long_name.size);
    span long_target = text_at(tar.long_target.data, tar.long_target.size);
    member->name = either(either(member->sparse_name, member->name), either(long_name, header_name()));
    member->target = either(member->target, either(long_target, text_at(header + TARGET, 100)));
    if (member->name.size > CONTAINER_MAX_RAW_NAME || member->target.size > CONTAINER_MAX_RAW_NAME)
        too_large("a name is longer than the limit of 65535 bytes", tar.place);
    if (!number_at(header + MODE, 8).known || !number_at(header + MODIFIED, 12).known)
        doubt("a header has a malformed mode or time", tar.place);
    if (!member->size.known) member->size.value = size_at(header + SIZE);
    if (!member->owner.known) member->owner = number_at(header + OWNER, 8);
    if (!member->group.known) member->group = number_at(header + GROUP, 8);
    if (!member->modified.known) member->modified = moment_at(header + MODIFIED);
    if (!is_ustar()) return;
    member->owner_name = either(member->owner_name, text_at(header + OWNER_NAME, 32));
    member->group_name = either(member->group_name, text_at(header + GROUP_NAME, 32));
    if (is_gnu() && !member->accessed.known) member->accessed = moment_at(header + GNU_ACCESSED);
    if (is_gnu() && !member->changed.known) member->changed = moment_at(header + GNU_CHANGED);
}

/* POSIX makes any type that it does not know a file. A hard link with contents of its own is one too. */
static member_kind kind_of(const tar_member *member) {
    switch (tar.header[TYPE]) {
    case '1': return member->size.value && tar.records.size ? MEMBER_FILE : MEMBER_HARD_LINK;
    case '2': return MEMBER_SYMBOLIC_LINK;
    case '3': return MEMBER_CHARACTER_DEVICE;
    case '4': return MEMBER_BLOCK_DEVICE;
    case '5':
    case 'D': return MEMBER_FOLDER;
    case '6': return MEMBER_PIPE;
    default: break;
    }
    span name = member->name;
    return name.size && name.data[name.size - 1] == '/' ? MEMBER_FOLDER : MEMBER_FILE;
}

static void send_properties(const tar_member *member, member_kind kind) {
    const uint8_t *header = tar.header;
    if (header[TYPE] == '1' || header[TYPE] == '2') send_target(guess_text(member->target), member->target);
    send_moment(CONTAINER_MODIFIED, member->modified);
    send_moment(CONTAINER_ACCESSED, member->accessed);
    send_moment(CONTAINER_CHANGED, member->changed);
    send_moment(CONTAINER_CREATED, member->created);
    send_numbers(CONTAINER_MODE, &(uint32_t){number_at(header + MODE, 8).value & 07777}, 1);
    if (member->owner.known) send_long(CONTAINER_OWNER, member->owner.value);
    if (member->group.known) send_long(CONTAINER_GROUP, member->group.value);
    send_text(CONTAINER_OWNER_NAME, guess_text(member->owner_name));
    send_text(CONTAINER_GROUP_NAME, guess_text(member->group_name));
    send_text(CONTAINER_COMMENT, guess_text(member->comment));
    if (kind == MEMBER_CHARACTER_DEVICE || kind == MEMBER_BLOCK_DEVICE) {
        uint64_t major = number_at(header + MAJOR, 8).value, minor = number_at(header + MINOR, 8).value;
        send_numbers(CONTAINER_DEVICE, (uint32_t[]){(uint32_t)major, (uint32_t)minor}, 2);
    }
    pax_send_others(list_span(&tar.records));
}

void tar_add_to_map(uint64_t number) {
    if (tar.map.size == MAX_MAP) too_large("a sparse file is past the limit of 1048576 stretches", tar.place);
    copy_bytes(list_extend(&tar.map, sizeof number), &number, sizeof number);
}

/* GNU's first form: four pairs of numbers in the header and 21 in each further block, and after the pairs a
 * byte that says whether another block follows. */
static void read_map_from_headers(tar_member *member) {
    static byte_list block;
    member->sparse_size = (tar_number){true, size_at(tar.header + GNU_SPARSE_SIZE)};
    const uint8_t *fields = tar.header + GNU_MAP;
    for (uint32_t count = 2 * 4;; count = 2 * 21) {
        for (uint32_t i = 0; i < count && fields[i / 2 * 24]; i++) tar_add_to_map(size_at(fields + 12 * i));
        if (!fields[12 * count]) return;
        block.size = 0;
        take_into(&block, TAR_BLOCK);
        fields = block.data;
    }
}

static uint64_t read_number_line(void) {
    uint8_t line[24];
    span text = {line, 0};
    while (text.size < sizeof line && (line[text.size] = *take_some(1).data) != '\n') text.size++;
    return pax_take_number(&text);
}

/* GNU's version 1.0: a line with the count of pairs, then a line for each number. */
static void read_map_from_data(tar_member *member) {
    uint64_t start = tar.offset;
    for (uint64_t left = 2 * read_number_line(); left; left--) tar_add_to_map(read_number_line());
    pass_over_padding();
    member->size.value -= tar.offset - start;
}

static void send_stored(uint64_t size) {
    for (uint64_t end = tar.offset + size; tar.offset != end;) send_contents(take_some(end - tar.offset));
}

static void send_sparse(uint64_t stored, uint64_t size) {
    static const char misfit[] = "the map of a sparse file does not fit the file";
    uint64_t done = 0, stretch[2];
    if (tar.map.size % sizeof stretch) damaged(misfit, tar.place);
    for (uint32_t at = 0; at < tar.map.size; at += sizeof stretch) {
        copy_bytes(stretch, tar.map.data + at, sizeof stretch);
        uint64_t start = stretch[0], length = stretch[1];
        if (!length) continue;
        if (start < done || start + length > size || length > stored) damaged(misfit, tar.place);
        send_gap(start - done);
        send_stored(length);
        done = start + length;
        stored -= length;
    }
    if (stored) damaged(misfit, tar.place);
    send_gap(size - done);
}

static void send_file(tar_member *member) {
    if (tar.header[TYPE] == 'S' && !is_gnu()) unsupported("a sparse file in the form of star", tar.place);
    if (tar.header[TYPE] == 'S') read_map_from_headers(member);
    if (member->map_is_in_data) read_map_from_data(member);
    if (member->sparse_size.known) {
        send_long(CONTAINER_SIZE, member->sparse_size.value);
        send_sparse(member->size.value, member->sparse_size.value);
    } else {
        send_long(CONTAINER_SIZE, member->size.value);
        send_stored(member->size.value);
    }
    end_contents();
}

/* Data that is no file's contents. */
static void send_data_aside(const char *name, uint64_t size) {
    static byte_list piece;
    for (; size; size -= piece.size) {
        piece.size = 0;
        take_into(&piece, size < CONTAINER_PIECE ? (uint32_t)size : CONTAINER_PIECE);
        send_part(CONTAINER_ASIDE, name, (span){0}, list_span(&piece));
    }
}

static void send_member(void) {
    static bool has_guessed;
    tar_member member = tar.defaults;
    pax_apply(list_span(&tar.records), &member);
    complete(&member);
    member_kind kind = kind_of(&member);
    span name = guess_text(member.name);
    if (name.size != member.name.size && !has_guessed) {
        warn("names that are not UTF-8 are read as Latin-1", tar.place);
        has_guessed = true;
    }
    begin_member(kind, name, member.name);
    send_properties(&member, kind);
    if (kind == MEMBER_FILE) send_file(&member);
    if (tar.header[TYPE] == 'D') send_data_aside("tar folder listing", member.size.value);
    tar.records.size = tar.long_name.size = tar.long_target.size = tar.map.size = 0;
    tar.is_extended = false;
}

static uint32_t extension_size(uint32_t used) {
    uint64_t size = size_at(tar.header + SIZE);
    if (size > MAX_EXTENSION - used) too_large("extended headers are past the limit of 4 MiB", tar.place);
    return (uint32_t)size;
}

static void read_extension(byte_list *list) {
    list->size = 0;
    take_into(list, extension_size(0));
    tar.is_extended = true;
}

/* The defaults point into these records, so they are kept. */
static void read_global_header(void) {
    byte_list records = {0};
    take_into(&records, extension_size(tar.global_size));
    tar.global_size += records.size;
    pax_apply_global(list_span(&records), &tar.defaults);
}

static void follow_header(void) {
    switch (tar.header[TYPE]) {
    case 'x':
    case 'X': read_extension(&tar.records); break;
    case 'L': read_extension(&tar.long_name); break;
    case 'K': read_extension(&tar.long_target); break;
    case 'g': read_global_header(); break;
    case 'A': send_data_aside("tar access list", size_at(tar.header + SIZE)); break;
    case 'V':
        send_part(CONTAINER_ASIDE, "tar label", (span){0}, text_at(tar.header + NAME, 100));
        send_data_aside("tar label", size_at(tar.header + SIZE));
        break;
    case 'M': unsupported("a later volume of a split archive", tar.place);
    default: send_member();
    }
    pass_over_padding();
}

/* All that is left, from the `size` bytes of the last block on. */
static void send_trailer(uint32_t size) {
    warn("bytes after the tar archive's end mark are passed over", tar.place);
    for (byte_list piece = {0}; size; piece.size = 0) {
        for (; size && piece.size < CONTAINER_PIECE; size = tar_read_block(tar.header))
            list_add(&piece, (span){tar.header, size});
        send_part(CONTAINER_ASIDE, "tar trailer", (span){0}, list_span(&piece));
    }
}

/* Zero blocks end an archive. Some writers fill the rest of its last record with what was in the one before,
 * headers too, so another archive that was joined to it can only be told at the start of a record. */
void tar_send_members(uint8_t *block) {
    tar.header = block;
    bool has_ended = false;
    for (uint32_t size = TAR_BLOCK; size; size = tar_read_block(block)) {
        if (is_all_zero((span){block, size})) {
            has_ended = true;
        } else if (size == TAR_BLOCK && tar_is_header(block) &&
                   (!has_ended || tar.offset % RECORD == TAR_BLOCK)) {
            if (has_ended) warn("more members follow the tar archive's end mark", tar.place);
            has_ended = false;
            follow_header();
        } else if (has_ended) {
            send_trailer(size);
        } else {
            damaged(size < TAR_BLOCK ? "the tar archive ends inside a header"
                                     : "a tar header has a wrong checksum",
                    tar.place);
        }
    }
    if (tar.is_extended) damaged("the tar archive ends before the member of an extended header", tar.place);
    if (!has_ended) warn("the tar archive has no end mark, and may have been cut short", tar.place);
}
