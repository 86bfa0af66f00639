/* The records of pax's extended headers, "LENGTH KEY=VALUE\n", among them GNU's for sparse files. */
#include "tar.h"

typedef struct {
    span key, value;
} record;

static _Noreturn void malformed(void) {
    damaged("an extended header is malformed", tar_place());
}

static bool starts_with_digit(span text) {
    return text.size && *text.data >= '0' && *text.data <= '9';
}

static bool take_byte(span *text, uint8_t byte) {
    if (!text->size || *text->data != byte) return false;
    *text = span_from(*text, 1);
    return true;
}

uint64_t pax_take_number(span *text) {
    if (!starts_with_digit(*text)) malformed();
    uint64_t value = 0;
    for (; starts_with_digit(*text); *text = span_from(*text, 1)) {
        if (value > INT64_MAX / 10) malformed();
        value = value * 10 + (*text->data - '0');
    }
    if (value > INT64_MAX) malformed();
    return value;
}

/* False at the end, which some writers pad with zeros. */
static bool take_record(span *records, record *next) {
    if (!records->size || !*records->data) return false;
    span rest = *records;
    uint64_t length = pax_take_number(&rest);
    if (!take_byte(&rest, ' ') || length > records->size) malformed();
    uint32_t start = records->size - rest.size, end = (uint32_t)length - 1, equals = start;
    if (length <= start || records->data[end] != '\n') malformed();
    while (equals < end && records->data[equals] && records->data[equals] != '=') equals++;
    if (records->data[equals] != '=') malformed();
    *next = (record){{rest.data, equals - start}, {records->data + equals + 1, end - equals - 1}};
    *records = span_from(*records, end + 1);
    return true;
}

static bool is(span key, const char *name) {
    uint32_t i = 0;
    while (i < key.size && key.data[i] == (uint8_t)name[i]) i++;
    return i == key.size && !name[i];
}

static tar_number number_of(span value) {
    if (!value.size) return (tar_number){0};
    tar_number number = {true, pax_take_number(&value)};
    if (value.size) malformed();
    return number;
}

/* Some systems call nobody -1 or -2, which the header's own field says well enough. */
static tar_number identity_of(span value) {
    return starts_with_digit(value) ? number_of(value) : (tar_number){0};
}

static moment moment_of(span value) {
    bool is_negative = take_byte(&value, '-');
    if (!starts_with_digit(value)) return (moment){0};
    moment time = {true, (int64_t)pax_take_number(&value), 0};
    if (take_byte(&value, '.'))
        for (uint32_t unit = 100000000; starts_with_digit(value); unit /= 10, value = span_from(value, 1))
            time.nanoseconds += unit * (*value.data - '0');
    if (!is_negative) return time;
    if (!time.nanoseconds) return (moment){true, -time.seconds, 0};
    return (moment){true, -time.seconds - 1, 1000000000 - time.nanoseconds};
}

/* What a global header can say of all later members. */
static bool apply_shared(record it, tar_member *member) {
    if (is(it.key, "mtime"))
        member->modified = moment_of(it.value);
    else if (is(it.key, "atime"))
        member->accessed = moment_of(it.value);
    else if (is(it.key, "ctime"))
        member->changed = moment_of(it.value);
    else if (is(it.key, "uid"))
        member->owner = identity_of(it.value);
    else if (is(it.key, "gid"))
        member->group = identity_of(it.value);
    else if (is(it.key, "uname"))
        member->owner_name = it.value;
    else if (is(it.key, "gname"))
        member->group_name = it.value;
    else
        return false;
    return true;
}

static bool apply_own(record it, tar_member *member) {
    if (is(it.key, "path"))
        member->name = it.value;
    else if (is(it.key, "linkpath"))
        member->target = it.value;
    else if (is(it.key, "size"))
        member->size = number_of(it.value);
    else if (is(it.key, "comment"))
        member->comment = it.value;
    else if (is(it.key, "LIBARCHIVE.creationtime"))
        member->created = moment_of(it.value);
    else if (is(it.key, "GNU.sparse.name"))
        member->sparse_name = it.value;
    else if (is(it.key, "GNU.sparse.size") || is(it.key, "GNU.sparse.realsize"))
        member->sparse_size = number_of(it.value);
    else
        return apply_shared(it, member);
    return true;
}

/* GNU's versions 0.0 and 0.1 have the map here, and 1.0 has it before the data. */
static bool is_of_map(span key) {
    return is(key, "GNU.sparse.offset") || is(key, "GNU.sparse.numbytes") || is(key, "GNU.sparse.map");
}

void pax_apply(span records, tar_member *member) {
    for (record it; take_record(&records, &it);) {
        if (apply_own(it, member)) continue;
        if (is_of_map(it.key)) {
            do tar_add_to_map(pax_take_number(&it.value));
            while (take_byte(&it.value, ','));
        } else if (is(it.key, "GNU.sparse.major")) {
            uint64_t version = number_of(it.value).value;
            if (version > 1) unsupported("a sparse file of a version after GNU's 1.0", tar_place());
            member->map_is_in_data = version == 1;
        } else if (is(it.key, "SUN.holesdata")) {
            unsupported("a sparse file in the form of Solaris", tar_place());
        }
    }
}

void pax_send_others(span records) {
    tar_member unused;
    for (record it; take_record(&records, &it);)
        if (!apply_own(it, &unused) && !is_of_map(it.key))
            send_part(CONTAINER_OTHER, "pax ", it.key, it.value);
}

void pax_apply_global(span records, tar_member *defaults) {
    for (record it; take_record(&records, &it);) {
        if (is(it.key, "GNU.volume.filename")) unsupported("a later volume of a split archive", tar_place());
        apply_shared(it, defaults);
        send_part(CONTAINER_ASIDE, "pax ", it.key, it.value);
    }
}
