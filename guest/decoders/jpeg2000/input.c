/* Notes where segments and boxes lie, and reads them when they are wanted. */
#include "codestream.h"

enum { LARGEST_NOTE = 16 << 20 };

note *add_note(note_list *list, uint32_t kind, uint64_t offset, uint64_t size) {
    note *added = allocate(sizeof *added);
    *added = (note){NULL, kind, offset, size};
    *(list->last ? &list->last->next : &list->first) = added;
    return list->last = added;
}

const note *find_note(const note_list *list, uint32_t kind) {
    const note *found = list->first;
    while (found && found->kind != kind) found = found->next;
    return found;
}

/* Turns a reader to another stretch. It reads no further ahead than that, since the decoder jumps about. */
void read_stretch(reader *in, uint64_t start, uint64_t end) {
    if (!in->buffer) reader_open(in, 0, UINT64_MAX);
    in->next = in->end = in->buffer;
    in->end_offset = start;
    in->limit = end;
}

uint32_t read_number(reader *in, uint32_t size) {
    uint32_t value = 0;
    while (size--) value = value << 8 | read_byte(in);
    return value;
}

fields read_note(const note *place) {
    static reader in;
    static byte_list contents;
    if (place->size > LARGEST_NOTE) too_large("a header box has more than 16 MiB", place->offset);
    contents.size = 0;
    read_stretch(&in, place->offset, place->offset + place->size);
    read_bytes(&in, list_extend(&contents, (uint32_t)place->size), (uint32_t)place->size);
    return (fields){list_span(&contents), place->offset};
}

uint32_t take(fields *from, uint32_t size) {
    if (size > from->rest.size) damaged("a marker segment or a box is too short", from->offset);
    uint32_t value = 0;
    for (uint32_t i = 0; i < size; i++) value = value << 8 | from->rest.data[i];
    from->rest = span_from(from->rest, size);
    return value;
}
