/* Works out a member's kind, name, times and owner from its headers and their extra fields. */
#include "../checksum.h"
#include "zip.h"

enum { UNIX = 3, DARWIN = 19 }; /* 4.4.2 */
enum { DOS_FOLDER = 0x10, UNIX_KIND = 0170000, UNIX_FOLDER = 0040000, UNIX_LINK = 0120000 };

/* 4.5.2 and 4.6.1 */
enum {
    NTFS_TIMES = 0x000A,
    EXTENDED_TIMES = 0x5455,
    FIRST_UNIX = 0x5855,
    UNICODE_COMMENT = 0x6375,
    UNICODE_PATH = 0x7075,
    SECOND_UNIX = 0x7855,
    THIRD_UNIX = 0x7875,
};

/* What the extra fields add. */
typedef struct {
    span name, comment;
    moment times[3], ntfs_times[3]; /* modified, accessed, created */
    bool has_owner;
    uint64_t owner, group;
} additions;

/* The upper half of code page 437 in Unicode. */
static const uint16_t code_page[128] = {
    0x00C7, 0x00FC, 0x00E9, 0x00E2, 0x00E4, 0x00E0, 0x00E5, 0x00E7, 0x00EA, 0x00EB, 0x00E8, 0x00EF, 0x00EE,
    0x00EC, 0x00C4, 0x00C5, 0x00C9, 0x00E6, 0x00C6, 0x00F4, 0x00F6, 0x00F2, 0x00FB, 0x00F9, 0x00FF, 0x00D6,
    0x00DC, 0x00A2, 0x00A3, 0x00A5, 0x20A7, 0x0192, 0x00E1, 0x00ED, 0x00F3, 0x00FA, 0x00F1, 0x00D1, 0x00AA,
    0x00BA, 0x00BF, 0x2310, 0x00AC, 0x00BD, 0x00BC, 0x00A1, 0x00AB, 0x00BB, 0x2591, 0x2592, 0x2593, 0x2502,
    0x2524, 0x2561, 0x2562, 0x2556, 0x2555, 0x2563, 0x2551, 0x2557, 0x255D, 0x255C, 0x255B, 0x2510, 0x2514,
    0x2534, 0x252C, 0x251C, 0x2500, 0x253C, 0x255E, 0x255F, 0x255A, 0x2554, 0x2569, 0x2566, 0x2560, 0x2550,
    0x256C, 0x2567, 0x2568, 0x2564, 0x2565, 0x2559, 0x2558, 0x2552, 0x2553, 0x256B, 0x256A, 0x2518, 0x250C,
    0x2588, 0x2584, 0x258C, 0x2590, 0x2580, 0x03B1, 0x00DF, 0x0393, 0x03C0, 0x03A3, 0x03C3, 0x00B5, 0x03C4,
    0x03A6, 0x0398, 0x03A9, 0x03B4, 0x221E, 0x03C6, 0x03B5, 0x2229, 0x2261, 0x00B1, 0x2265, 0x2264, 0x2320,
    0x2321, 0x00F7, 0x2248, 0x00B0, 0x2219, 0x00B7, 0x221A, 0x207F, 0x00B2, 0x25A0, 0x00A0};

span zip_text(span raw) {
    static byte_list text;
    if (is_utf8(raw)) return raw;
    text.size = 0;
    for (uint32_t i = 0; i < raw.size; i++) {
        uint32_t code = raw.data[i] < 0x80 ? raw.data[i] : code_page[raw.data[i] - 0x80];
        uint32_t more = code < 0x80 ? 0 : code < 0x800 ? 1 : 2;
        uint8_t *out = list_extend(&text, 1 + more);
        for (uint32_t at = more; at; at--, code >>= 6) out[at] = 0x80 | (code & 0x3F);
        *out = (uint8_t)(code | (more == 2 ? 0xE0 : more ? 0xC0 : 0));
    }
    return list_span(&text);
}

static uint32_t dos_year(const zip_member *member) {
    return 1980 + (member->dos_time >> 25);
}

/* These seconds have a sign, unless the DOS date shows that they have outgrown it. */
static moment unix_time(const zip_member *member, const uint8_t *at) {
    uint32_t seconds = little32(at);
    bool is_negative = seconds >> 31 && dos_year(member) < 2038;
    return (moment){true, (int64_t)seconds - (is_negative ? INT64_C(1) << 32 : 0), 0};
}

/* A byte says which times there are. The central header's field has the first alone. */
static void read_extended_times(const zip_member *member, span body, additions *found) {
    for (uint32_t i = 0, at = 1; i < 3 && at + 4 <= body.size; i++) {
        if (!(*body.data >> i & 1)) continue;
        found->times[i] = unix_time(member, body.data + at);
        at += 4;
    }
}

/* 4.5.5: tenths of microseconds since 1601. */
static void read_ntfs_times(span body, additions *found) {
    if (body.size < 32 || little16(body.data + 4) != 1) return;
    for (uint32_t i = 0; i < 3; i++) {
        uint64_t ticks = little64(body.data + 8 + 8 * i);
        int64_t seconds = (int64_t)(ticks / 10000000) - INT64_C(11644473600);
        found->ntfs_times[i] = (moment){ticks != 0, seconds, (uint32_t)(ticks % 10000000) * 100};
    }
}

static void read_short_owner(span body, additions *found) {
    if (body.size < 4) return;
    found->has_owner = true;
    found->owner = little16(body.data);
    found->group = little16(body.data + 2);
}

/* A byte with its size, then the number. */
static bool take_identity(span *body, uint64_t *value) {
    if (!body->size || *body->data >= body->size || *body->data > 8) return false;
    *value = 0;
    for (uint32_t at = *body->data; at; at--) *value = *value << 8 | body->data[at];
    *body = span_from(*body, 1 + *body->data);
    return true;
}

/* 4.6.8 and 4.6.9. The CRC shows whether the plain text has been changed since. */
static void read_unicode(span body, span plain, span *text) {
    if (body.size > 5 && *body.data == 1 && little32(body.data + 1) == crc32_add(0, plain) &&
        is_utf8(span_from(body, 5)))
        *text = span_from(body, 5);
}

static void read_fields(const zip_member *member, span fields, additions *found) {
    uint32_t id;
    for (span body; zip_take_field(&fields, &id, &body);) {
        if (id == NTFS_TIMES) read_ntfs_times(body, found);
        if (id == EXTENDED_TIMES) read_extended_times(member, body, found);
        if (id == UNICODE_PATH) read_unicode(body, member->name, &found->name);
        if (id == UNICODE_COMMENT) read_unicode(body, member->comment, &found->comment);
        if (id == SECOND_UNIX) read_short_owner(body, found);
        if (id == FIRST_UNIX && body.size >= 8) {
            found->times[0] = unix_time(member, body.data + 4);
            found->times[1] = unix_time(member, body.data);
            read_short_owner(span_from(body, 8), found);
        }
        if (id == THIRD_UNIX && body.size && *body.data == 1) {
            body = span_from(body, 1);
            found->has_owner = take_identity(&body, &found->owner) && take_identity(&body, &found->group);
        }
    }
}

static bool is_from_unix(const zip_member *member) {
    return member->system == UNIX || member->system == DARWIN;
}

/* Only on Unix can a backslash be a part of a name. */
static span name_of(const zip_member *member, const additions *found) {
    static byte_list name;
    name.size = 0;
    list_add(&name, found->name.size ? found->name : zip_text(member->name));
    if (!is_from_unix(member))
        for (uint32_t i = 0; i < name.size; i++)
            if (name.data[i] == '\\') name.data[i] = '/';
    return list_span(&name);
}

/* Whatever has contents is a file, unless they are a link's target. */
static member_kind kind_of(const zip_member *member, span name) {
    uint32_t unix_kind = is_from_unix(member) ? member->attributes >> 16 & UNIX_KIND : 0;
    if (unix_kind == UNIX_LINK && member->size <= CONTAINER_MAX_RAW_NAME) return MEMBER_SYMBOLIC_LINK;
    bool is_folder = unix_kind ? unix_kind == UNIX_FOLDER : member->attributes & DOS_FOLDER;
    if (name.size && name.data[name.size - 1] == '/') is_folder = true;
    return is_folder && !member->size ? MEMBER_FOLDER : MEMBER_FILE;
}

/* 4.4.6. A writer that has no time leaves zeros, which are no date. */
static void send_local_time(const zip_member *member) {
    uint32_t bits = member->dos_time;
    uint32_t month = bits >> 21 & 15, day = bits >> 16 & 31;
    uint32_t hour = bits >> 11 & 31, minute = bits >> 5 & 63, second = 2 * (bits & 31);
    if (month && month <= 12 && day && hour < 24 && minute < 60 && second <= 60)
        send_numbers(CONTAINER_LOCAL_TIME, (uint32_t[]){dos_year(member), month, day, hour, minute, second},
                     6);
}

static void send_other(const char *name, span contents) {
    if (contents.size) send_part(CONTAINER_OTHER, name, (span){0}, contents);
}

member_kind zip_begin_member(const zip_member *member) {
    static const container_tag time_tags[3] = {CONTAINER_MODIFIED, CONTAINER_ACCESSED, CONTAINER_CREATED};
    additions found = {0};
    read_fields(member, member->extra, &found);
    read_fields(member, member->local_extra, &found);
    if (member->flags & IS_UTF8 && !is_utf8(member->name))
        warn("a name that is marked as UTF-8 is not, and is read in code page 437", member->place);
    span name = name_of(member, &found);
    member_kind kind = kind_of(member, name);
    begin_member(kind, name, member->name);
    for (uint32_t i = 0; i < 3; i++)
        send_moment(time_tags[i], found.ntfs_times[i].known ? found.ntfs_times[i] : found.times[i]);
    send_local_time(member);
    if (is_from_unix(member) && member->attributes >> 16)
        send_numbers(CONTAINER_MODE, &(uint32_t){member->attributes >> 16 & 07777}, 1);
    if (found.has_owner) {
        send_long(CONTAINER_OWNER, found.owner);
        send_long(CONTAINER_GROUP, found.group);
    }
    send_text(CONTAINER_COMMENT, found.comment.size ? found.comment : zip_text(member->comment));
    send_other("ZIP header", member->header);
    send_other("ZIP extra", member->extra);
    if (little32(member->local_header.data + 10) != member->dos_time)
        send_other("ZIP local header", member->local_header);
    send_other("ZIP local extra", member->local_extra);
    if (member->local_name.size != member->name.size ||
        !same_bytes(member->local_name.data, member->name.data, member->name.size))
        send_other("ZIP local name", member->local_name);
    return kind;
}
