/* Gathers a page's Exif and GPS directories, which lie anywhere in the file, into a record that stands alone
 * (CIPA DC-008, 4.5.2). It is a small TIFF file in the same byte order, and the values are copied unchanged.
 */
#include "tiff.h"

enum { ENTRY_SIZE = 12, LEVELS = 3 }; /* the page; Exif and GPS; interoperability */

static byte_list record;

static void put(const tiff_file *file, uint32_t at, uint32_t size, uint32_t value) {
    for (uint32_t i = 0; i < size; i++, value >>= 8)
        record.data[at + (file->big_endian ? size - 1 - i : i)] = (uint8_t)value;
}

/* Adds zeros up to an even size, and returns where they start. */
static uint32_t reserve(uint32_t size) {
    uint32_t start = record.size;
    fill_bytes(list_extend(&record, size + size % 2), 0, size + size % 2);
    return start;
}

static bool is_link(const tiff_entry *entry, uint32_t level) {
    bool has_tag = level == 0 ? entry->tag == EXIF_DIRECTORY || entry->tag == GPS_DIRECTORY
                              : level == 1 && entry->tag == INTEROPERABILITY_DIRECTORY;
    return has_tag && tiff_has_integers(entry);
}

/* Of the page's own entries, the record takes those that a camera puts in its first directory. */
static bool belongs(const tiff_entry *entry, uint32_t level) {
    static const uint16_t usual[] = {IMAGE_DESCRIPTION, MAKE,         MODEL,           ORIENTATION,
                                     X_RESOLUTION,      Y_RESOLUTION, RESOLUTION_UNIT, SOFTWARE,
                                     DATE_TIME,         ARTIST,       COPYRIGHT};
    bool is_wanted = level || is_link(entry, level);
    for (uint32_t i = 0; i < sizeof usual / sizeof *usual; i++) is_wanted |= entry->tag == usual[i];
    return is_wanted && entry->is_sound;
}

static bool add_values(const tiff_file *file, const tiff_entry *entry, uint32_t at) {
    if (entry->size + record.size > PICTURE_MAX_PROPERTY) return false;
    uint32_t place = entry->size <= 4 ? at + 8 : reserve((uint32_t)entry->size);
    put(file, at + 2, 2, entry->type);
    put(file, at + 4, 4, (uint32_t)entry->count);
    if (entry->size > 4) put(file, at + 8, 4, place);
    tiff_copy_values(entry, record.data + place);
    return true;
}

/* False if the record grows too large. */
static bool add_directory(const tiff_directory *directory, uint32_t level) {
    static tiff_directory below[LEVELS - 1];
    const tiff_file *file = directory->file;
    uint32_t count = 0;
    for (uint32_t i = 0; i < directory->count; i++) count += belongs(&directory->entries[i], level);
    uint32_t at = reserve(2 + count * ENTRY_SIZE + 4) + 2;
    put(file, at - 2, 2, count);
    for (uint32_t i = 0; i < directory->count; i++) {
        tiff_entry *entry = &directory->entries[i];
        if (level && !entry->is_sound) warn("an Exif tag that cannot be read is left out", entry->offset);
        if (!belongs(entry, level)) continue;
        put(file, at, 2, entry->tag);
        if (is_link(entry, level)) {
            entry->is_used = true;
            put(file, at + 2, 2, TYPE_LONG);
            put(file, at + 4, 4, 1);
            put(file, at + 8, 4, record.size);
            if (tiff_read_directory(&below[level], file, tiff_integer(directory, entry, 0)))
                warn("a directory of Exif data cannot be read, and is left empty", entry->offset);
            if (!add_directory(&below[level], level + 1)) return false;
        } else if (!add_values(file, entry, at)) {
            return false;
        }
        at += ENTRY_SIZE;
    }
    return record.size <= PICTURE_MAX_PROPERTY;
}

void tiff_send_exif(const tiff_directory *directory) {
    if (!tiff_find(directory, EXIF_DIRECTORY) && !tiff_find(directory, GPS_DIRECTORY)) return;
    record.size = 0;
    list_add(&record,
             (span){(const uint8_t *)(directory->file->big_endian ? "MM\0*\0\0\0\10" : "II*\0\10\0\0\0"), 8});
    if (add_directory(directory, 0))
        send_property(TAG_EXIF, list_span(&record), directory->offset);
    else
        leave_out(TAG_EXIF, directory->offset);
}
