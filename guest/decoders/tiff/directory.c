/* Reads the header, a directory and the values of its entries (section 2), in TIFF and in BigTIFF. */
#include "tiff.h"

#include <uvc.h>

enum { MAX_ENTRIES = 4096, MAX_ROOM = 1 << 30, SPARE_BYTES = 16 };

uint8_t *tiff_room(byte_list *list, uint64_t size) {
    if (size > MAX_ROOM) too_large("a row, a row of tiles or a table needs more than 1 GiB", 0);
    list->size = 0;
    return list_extend(list, (uint32_t)size + SPARE_BYTES);
}

uint64_t tiff_get(const tiff_file *file, const uint8_t *bytes, uint32_t size) {
    uint64_t value = 0;
    for (uint32_t i = 0; i < size; i++) value = value << 8 | bytes[file->big_endian ? i : size - 1 - i];
    return value;
}

static uint64_t number_at(const tiff_file *file, uint64_t offset, uint32_t size) {
    uint8_t bytes[8];
    read_input_at(offset, bytes, size);
    return tiff_get(file, bytes, size);
}

static bool is_inside(const tiff_file *file, uint64_t offset, uint64_t size) {
    return offset <= file->size && size <= file->size - offset;
}

uint64_t tiff_read_header(tiff_file *file) {
    uint8_t head[8];
    file->size = input_size();
    read_input_at(0, head, sizeof head);
    file->big_endian = head[0] == 'M';
    uint64_t version = tiff_get(file, head + 2, 2);
    if ((head[0] != 'I' && head[0] != 'M') || head[1] != head[0] || (version != 42 && version != 43))
        damaged("the file does not begin as TIFF does", 0);
    file->word = version == 42 ? 4 : 8;
    if (version == 43 && (tiff_get(file, head + 4, 2) != 8 || head[6] || head[7]))
        damaged("the BigTIFF header is wrong", 4);
    uint64_t first = number_at(file, file->word, file->word);
    if (version == 42 && file->size >= 16) {
        read_input_at(8, head, sizeof head);
        tiff_refuse_makers_header(head, first);
    }
    return first;
}

uint32_t tiff_type_size(uint32_t type) {
    static const uint8_t sizes[] = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};
    return type < sizeof sizes ? sizes[type] : 0;
}

static tiff_entry parse_entry(const tiff_file *file, const uint8_t *bytes, uint64_t offset) {
    tiff_entry entry = {.tag = (uint32_t)tiff_get(file, bytes, 2),
                        .type = (uint32_t)tiff_get(file, bytes + 2, 2),
                        .count = tiff_get(file, bytes + 4, file->word),
                        .offset = offset};
    const uint8_t *value = bytes + 4 + file->word;
    if (entry.count >> 60) return entry;
    entry.size = entry.count * tiff_type_size(entry.type);
    entry.held = entry.size <= file->word ? value : NULL;
    entry.place = entry.held ? offset + 4 + file->word : tiff_get(file, value, file->word);
    entry.is_sound = tiff_type_size(entry.type) && is_inside(file, entry.place, entry.size);
    return entry;
}

const char *tiff_read_directory(tiff_directory *directory, const tiff_file *file, uint64_t offset) {
    uint32_t count_size = file->word == 4 ? 2 : 8, entry_size = 4 + 2 * file->word;
    directory->file = file;
    directory->offset = offset;
    directory->count = 0;
    if (offset < 8) return "a directory's offset lies in the header";
    if (!is_inside(file, offset, count_size)) return "a directory lies past the end of the file";
    uint64_t count = number_at(file, offset, count_size), first = offset + count_size;
    if (count > MAX_ENTRIES) return "a directory has more than 4096 entries";
    uint32_t size = (uint32_t)count * entry_size;
    if (!is_inside(file, first, size)) return "a directory runs past the end of the file";

    /* Some writers end the file without the last directory's link to the next. */
    uint32_t link_size = is_inside(file, first + size, file->word) ? file->word : 0;
    uint8_t *stored = tiff_room(&directory->stored, size + link_size);
    read_input_at(first, stored, size + link_size);
    directory->next = tiff_get(file, stored + size, link_size);
    directory->entries = (tiff_entry *)tiff_room(&directory->parsed, count * sizeof(tiff_entry));
    for (uint32_t at = 0; at < size; at += entry_size)
        directory->entries[directory->count++] = parse_entry(file, stored + at, first + at);
    return NULL;
}

tiff_entry *tiff_find(const tiff_directory *directory, uint32_t tag) {
    for (uint32_t i = 0; i < directory->count; i++)
        if (directory->entries[i].tag == tag) return &directory->entries[i];
    return NULL;
}

tiff_entry *tiff_take(const tiff_directory *directory, uint32_t tag) {
    tiff_entry *entry = tiff_find(directory, tag);
    if (entry) entry->is_used = true;
    return entry;
}

void tiff_copy_values(const tiff_entry *entry, uint8_t *into) {
    if (entry->held)
        copy_bytes(into, entry->held, (uint32_t)entry->size);
    else
        read_input_at(entry->place, into, (uint32_t)entry->size);
}

span tiff_values(const tiff_entry *entry, byte_list *room) {
    uint8_t *values = tiff_room(room, entry->size);
    tiff_copy_values(entry, values);
    return (span){values, (uint32_t)entry->size};
}

bool tiff_has_integers(const tiff_entry *entry) {
    uint32_t type = entry->type;
    return entry->is_sound && entry->count && type != TYPE_ASCII && type != TYPE_RATIONAL &&
           (type < TYPE_SRATIONAL || type > TYPE_DOUBLE);
}

static uint64_t piece(const tiff_file *file, const tiff_entry *entry, uint32_t index, uint32_t size) {
    return entry->held ? tiff_get(file, entry->held + (size_t)index * size, size)
                       : number_at(file, entry->place + (uint64_t)index * size, size);
}

uint64_t tiff_integer(const tiff_directory *directory, const tiff_entry *entry, uint32_t index) {
    if (!tiff_has_integers(entry))
        damaged("a tag that the picture needs has a wrong type, or lies past the end of the file",
                entry->offset);
    return piece(directory->file, entry, index, tiff_type_size(entry->type));
}

uint32_t tiff_number(const tiff_directory *directory, uint32_t tag, uint32_t index, uint32_t usual) {
    const tiff_entry *entry = tiff_find(directory, tag);
    if (!entry || index >= entry->count) return usual;
    uint64_t value = tiff_integer(directory, entry, index);
    return value > UINT32_MAX ? UINT32_MAX : (uint32_t)value;
}

/* IEEE 754, from 2^-8 to 2^24, cut to 24 significant bits. */
static bool float_fraction(uint64_t bits, bool is_double, uint32_t fraction[2]) {
    uint32_t point = is_double ? 52 : 23,
             halvings = (is_double ? 1023u : 127u) + 23 - (uint32_t)(bits >> point);
    bool is_zero = !bits;
    fraction[0] = is_zero ? 0 : (uint32_t)(bits >> (point - 23)) % (1 << 23) + (1 << 23);
    fraction[1] = 1u << halvings % 32;
    while (fraction[0] % 2 == 0 && fraction[1] > 1) fraction[0] /= 2, fraction[1] /= 2;
    return is_zero || halvings < 32;
}

bool tiff_fraction(const tiff_directory *directory, const tiff_entry *entry, uint32_t index,
                   uint32_t fraction[2]) {
    const tiff_file *file = directory->file;
    if (!entry || !entry->is_sound || index >= entry->count || entry->type == TYPE_ASCII) return false;
    if (entry->type == TYPE_RATIONAL || entry->type == TYPE_SRATIONAL) {
        for (uint32_t i = 0; i < 2; i++) fraction[i] = (uint32_t)piece(file, entry, 2 * index + i, 4);
        return fraction[1];
    }
    uint64_t value = piece(file, entry, index, tiff_type_size(entry->type));
    if (!tiff_has_integers(entry)) return float_fraction(value, entry->type == TYPE_DOUBLE, fraction);
    fraction[0] = (uint32_t)value;
    fraction[1] = 1;
    return value <= UINT32_MAX;
}
