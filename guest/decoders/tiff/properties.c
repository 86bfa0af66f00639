/* Turns a directory's entries into properties. One for which the view has no tag is kept in an Other, under a
 * name such as "TIFF 33723 LONG II": its tag, its type, and the order of the bytes in each value. */
#include "tiff.h"

static byte_list values, body;

static void add_text(byte_list *list, const char *text) {
    while (*text) *list_extend(list, 1) = (uint8_t)*text++;
}

static void add_number(byte_list *list, uint32_t number) {
    uint32_t power = 1;
    while (number / power >= 10) power *= 10;
    for (; power; power /= 10) *list_extend(list, 1) = (uint8_t)('0' + number / power % 10);
}

static void begin_text(const char *keyword) {
    body.size = 0;
    add_text(&body, keyword);
    fill_bytes(list_extend(&body, 3), 0, 3);
}

/* The map has all the reds, then the greens, then the blues. Early writers gave them from 0 to 255. */
span tiff_palette(const tiff_page *page) {
    static byte_list room;
    const tiff_entry *entry = tiff_take(&page->directory, COLOUR_MAP);
    uint32_t count = 1u << page->depth, size = tiff_type_size(entry->type), all = 0;
    const uint8_t *map = tiff_values(entry, &values).data;
    uint8_t *palette = tiff_room(&room, UINT64_C(8) * count);
    fill_bytes(palette, 0xFF, (size_t)8 * count);
    for (uint32_t i = 0; i < 3 * count; i++) {
        uint32_t value = (uint32_t)tiff_get(page->directory.file, map + (size_t)i * size, size);
        tiff_set_sample(palette, i % count * 4 + i / count, true, value);
        all |= value;
    }
    if (all && all < 256) {
        warn("the colour map is taken to have 8 bits, not 16", entry->offset);
        for (uint32_t at = 0; at < 8 * count; at += 2) palette[at] = palette[at + 1];
    }
    return (span){palette, 8 * count};
}

/* The value of an entry that has one small integer, which is then used; or else 0. */
static uint32_t take_choice(const tiff_directory *directory, uint32_t tag, uint32_t most) {
    tiff_entry *entry = tiff_find(directory, tag);
    if (!entry || entry->count != 1 || !tiff_has_integers(entry)) return 0;
    uint64_t value = tiff_integer(directory, entry, 0);
    entry->is_used = value >= 1 && value <= most;
    return entry->is_used ? (uint32_t)value : 0;
}

void tiff_send_geometry(const tiff_directory *directory) {
    static const uint8_t units[] = {UNIT_INCH, UNIT_UNKNOWN, UNIT_INCH, UNIT_CENTIMETRE};
    tiff_entry *across = tiff_find(directory, X_RESOLUTION), *down = tiff_find(directory, Y_RESOLUTION);
    uint32_t numbers[5];
    if (tiff_fraction(directory, across, 0, numbers + 1) && tiff_fraction(directory, down, 0, numbers + 3) &&
        numbers[1] && numbers[3] && across->count == 1 && down->count == 1) {
        numbers[0] = units[take_choice(directory, RESOLUTION_UNIT, 3)];
        send_numbers(TAG_RESOLUTION, numbers, 5);
        across->is_used = down->is_used = true;
    }
    numbers[0] = take_choice(directory, ORIENTATION, 8);
    if (numbers[0]) send_numbers(TAG_ORIENTATION, numbers, 1);
}

/* The entry with that tag, if it has bytes, and few enough for a property. */
static tiff_entry *find_bytes(const tiff_directory *directory, uint32_t tag, picture_tag property) {
    tiff_entry *entry = tiff_find(directory, tag);
    bool has_bytes = entry && entry->is_sound && entry->count && tiff_type_size(entry->type) == 1;
    return has_bytes && entry->size <= property_room(property) ? entry : NULL;
}

static void send_record(const tiff_directory *directory, uint32_t tag, picture_tag property) {
    tiff_entry *entry = find_bytes(directory, tag, property);
    if (!entry) return;
    send_property(property, tiff_values(entry, &values), entry->offset);
    entry->is_used = true;
}

/* An entry may have several strings. The first is the Text, and the whole is then kept as an Other too. */
static void send_text(const tiff_directory *directory, uint32_t tag, const char *keyword) {
    tiff_entry *entry = find_bytes(directory, tag, TAG_TEXT);
    if (!entry) return;
    span all = tiff_values(entry, &values), first = {all.data, 0};
    while (first.size < all.size && all.data[first.size]) first.size++;
    while (all.size && !all.data[all.size - 1]) all.size--;
    if (!first.size) return;
    begin_text(keyword);
    add_utf8(&body, first);
    send_property(TAG_TEXT, list_span(&body), entry->offset);
    entry->is_used = all.size == first.size;
}

static void keep_entry(const tiff_directory *directory, const tiff_entry *entry) {
    static const char *const types[] = {
        "",          "BYTE",  "ASCII",  "SHORT", "LONG", "RATIONAL", "SBYTE", "UNDEFINED", "SSHORT", "SLONG",
        "SRATIONAL", "FLOAT", "DOUBLE", "IFD",   "",     "",         "LONG8", "SLONG8",    "IFD8"};
    if (!entry->is_sound) {
        warn("a tag of an unknown type, or past the end of the file, is left out", entry->offset);
        return;
    }
    if (entry->size > property_room(TAG_OTHER)) {
        leave_out(TAG_OTHER, entry->offset);
        return;
    }
    body.size = 0;
    add_text(&body, "TIFF ");
    add_number(&body, entry->tag);
    add_text(&body, " ");
    add_text(&body, types[entry->type]);
    if (tiff_type_size(entry->type) > 1) add_text(&body, directory->file->big_endian ? " MM" : " II");
    *list_extend(&body, 1) = 0;
    tiff_copy_values(entry, list_extend(&body, (uint32_t)entry->size));
    send_property(TAG_OTHER, list_span(&body), entry->offset);
}

void tiff_send_properties(const tiff_page *page) {
    static const struct {
        uint32_t tag;
        const char *keyword;
    } texts[] = {
        {DOCUMENT_NAME, "DocumentName"},
        {IMAGE_DESCRIPTION, "ImageDescription"},
        {MAKE, "Make"},
        {MODEL, "Model"},
        {PAGE_NAME, "PageName"},
        {SOFTWARE, "Software"},
        {DATE_TIME, "DateTime"},
        {ARTIST, "Artist"},
        {HOST_COMPUTER, "HostComputer"},
        {COPYRIGHT, "Copyright"},
    };
    const tiff_directory *directory = &page->directory;
    tiff_send_geometry(directory);
    send_record(directory, ICC_PROFILE, TAG_PROFILE);
    send_record(directory, XMP_PACKET, TAG_XMP);
    tiff_send_exif(directory);
    for (uint32_t i = 0; i < sizeof texts / sizeof *texts; i++)
        send_text(directory, texts[i].tag, texts[i].keyword);
    for (uint32_t i = 0; i < directory->count; i++)
        if (!directory->entries[i].is_used) keep_entry(directory, &directory->entries[i]);
}

void tiff_send_sample_label(const tiff_page *page, uint32_t page_number, uint32_t sample) {
    begin_text("Title");
    add_text(&body, "Sample ");
    add_number(&body, sample + 1);
    add_text(&body, " of picture ");
    add_number(&body, page_number);
    send_property(TAG_TEXT, list_span(&body), page->directory.offset);
}
