/* Finds the orientation and the resolution in the first directory of an Exif record (CIPA DC-008, 4.6). */
#include "picture.h"

enum { ORIENTATION = 274, X_RESOLUTION = 282, Y_RESOLUTION = 283, RESOLUTION_UNIT = 296 };
enum { SHORT = 3, LONG = 4, RATIONAL = 5, ENTRY_SIZE = 12 };

/* A number of `size` bytes in the record's byte order; 0 if it lies outside the record. */
static uint32_t number_at(span exif, uint64_t at, uint32_t size) {
    if (at + size > exif.size) return 0;
    uint32_t value = 0;
    for (uint32_t i = 0; i < size; i++)
        value = value << 8 | exif.data[at + (exif.data[0] == 'M' ? i : size - 1 - i)];
    return value;
}

/* Where the value of a field is, if it is one value of that type; else a place outside the record. */
static uint64_t find_field(span exif, uint32_t field, uint32_t type) {
    uint64_t at = number_at(exif, 4, 4);
    uint32_t count = number_at(exif, 2, 2) == 42 ? number_at(exif, at, 2) : 0;
    for (at += 2; count && at < exif.size; count--, at += ENTRY_SIZE)
        if (number_at(exif, at, 2) == field && number_at(exif, at + 2, 2) == type &&
            number_at(exif, at + 4, 4) == 1)
            return type == RATIONAL ? number_at(exif, at + 8, 4) : at + 8;
    return exif.size;
}

/* 0 if the field is absent. Some writers use a long where the standard has a short. */
static uint32_t small_field(span exif, uint32_t field) {
    uint32_t value = number_at(exif, find_field(exif, field, SHORT), 2);
    return value ? value : number_at(exif, find_field(exif, field, LONG), 4);
}

static bool rational_field(span exif, uint32_t field, uint32_t fraction[2]) {
    uint64_t at = find_field(exif, field, RATIONAL);
    fraction[0] = number_at(exif, at, 4);
    fraction[1] = number_at(exif, at + 4, 4);
    return fraction[0] && fraction[1];
}

bool send_exif(span exif, uint64_t offset, uint32_t resolution[5]) {
    send_property(TAG_EXIF, exif, offset);
    uint32_t orientation = small_field(exif, ORIENTATION), unit = small_field(exif, RESOLUTION_UNIT);
    if (orientation >= 1 && orientation <= 8) send_numbers(TAG_ORIENTATION, &orientation, 1);
    resolution[0] = unit == 0 || unit == 2 ? UNIT_INCH : unit == 3 ? UNIT_CENTIMETRE : UNIT_UNKNOWN;
    return rational_field(exif, X_RESOLUTION, resolution + 1) &&
           rational_field(exif, Y_RESOLUTION, resolution + 3);
}
