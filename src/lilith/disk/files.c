/* Reads the directories and the files of a Medos disk. */
#include "lilith/disk/files.h"

#include "base/numbers.h"
#include "lilith/disk/layout.h"

#include <string.h>

/* Medos holds so many entries of an open file's page table in memory. */
enum { HELD_PAGES = 12 };

const vt_system_file vt_system_files[VT_DISK_SYSTEM_FILES] = {
    {"FS.FileDirectory", 2256, 96, false}, {"FS.FileDirectory.Back", 4596, 96, true},
    {"FS.NameDirectory", 2352, 12, false}, {"FS.NameDirectory.Back", 4692, 12, true},
    {"FS.BadPages", 0, 0, true},           {VT_DISK_BOOT_FILE, 0, 24, false},
    {"PC.BootFile.Back", 156, 24, false},  {"PC.DumpFile", 24, 64, true},
    {"PC.Dump1File", 88, 64, true},
};

unsigned vt_descriptor_pages(const uint8_t *descriptor) {
    unsigned count = 0;
    while (count < FILE_PAGES && vt_word_at(descriptor, FD_PAGES + count) < NO_PAGE) count++;
    return count;
}

/* When a file that is being written outgrows the entries in memory, Medos stores them with a length that
 * already counts the next sector. Until the file is closed, that sector cannot be found. */
size_t vt_descriptor_size(const uint8_t *descriptor) {
    size_t size =
        (size_t)vt_word_at(descriptor, FD_SECTORS) * VT_DISK_SECTOR_SIZE + vt_word_at(descriptor, FD_BYTES);
    size_t stored = size / VT_DISK_PAGE_SIZE / HELD_PAGES * HELD_PAGES * VT_DISK_PAGE_SIZE;
    bool is_open = stored && stored < VT_DISK_LARGEST_FILE && size - stored <= VT_DISK_SECTOR_SIZE &&
                   vt_descriptor_pages(descriptor) == pages_for(stored);
    return is_open ? stored : size;
}

void vt_name_of_entry(const uint8_t *entry, char name[VT_DISK_NAME_SIZE + 1]) {
    size_t size = VT_DISK_NAME_SIZE;
    while (size && entry[size - 1] == ' ') size--;
    memcpy(name, entry, size);
    name[size] = 0;
}

static vt_disk_time time_at(const uint8_t *descriptor, size_t word) {
    return (vt_disk_time){vt_word_at(descriptor, word), vt_word_at(descriptor, word + 1)};
}

bool vt_disk_file_at(const uint8_t *image, unsigned number, vt_disk_file *file) {
    if (number >= VT_DISK_FILES) return false;
    const uint8_t *descriptor = image + descriptor_offset(number), *entry = image + name_offset(number);
    if (vt_word_at(entry, NAME_KIND) != KIND_USED || !is_permanent(descriptor)) return false;
    *file = (vt_disk_file){
        .number = number,
        .size = vt_descriptor_size(descriptor),
        .is_protected = vt_word_at(descriptor, FD_PROTECTED) != 0,
        .created = time_at(descriptor, FD_CREATED),
        .modified = time_at(descriptor, FD_MODIFIED),
    };
    vt_name_of_entry(entry, file->name);
    return true;
}

bool vt_disk_find(const uint8_t *image, const char *name, vt_disk_file *file) {
    size_t size = strlen(name);
    for (unsigned number = 0; number < VT_DISK_FILES && size <= VT_DISK_NAME_SIZE; number++)
        if (memcmp(image + name_offset(number), name, size) == 0 && vt_disk_file_at(image, number, file) &&
            strcmp(file->name, name) == 0)
            return true;
    return false;
}

vt_status vt_disk_read(const uint8_t *image, const vt_disk_file *file, vt_buffer *contents, vt_error *error) {
    const uint8_t *descriptor = image + descriptor_offset(file->number);
    if (pages_for(file->size) > vt_descriptor_pages(descriptor))
        return VT_FAIL(error, VT_FAILED, "%s is damaged: it has too few pages for its length", file->name);
    for (size_t done = 0; done < file->size; done += VT_DISK_SECTOR_SIZE) {
        unsigned pointer = vt_word_at(descriptor, FD_PAGES + done / VT_DISK_PAGE_SIZE);
        if (pointer % PAGE_FACTOR)
            return VT_FAIL(error, VT_FAILED, "%s is damaged: its page table holds %u", file->name, pointer);
        unsigned sector = pointer / PAGE_FACTOR * PAGE_SECTORS + done / VT_DISK_SECTOR_SIZE % PAGE_SECTORS;
        vt_buffer_append(contents, image + vt_disk_logical_offset(sector),
                         (size_t)vt_least(file->size - done, VT_DISK_SECTOR_SIZE));
    }
    return contents->failed ? VT_FAIL_MEMORY(error) : VT_OK;
}

vt_status vt_disk_check_name(const char *name, vt_error *error) {
    bool starts_part = true;
    for (const char *c = name; *c; starts_part = *c++ == '.') {
        bool is_letter = (*c >= 'A' && *c <= 'Z') || (*c >= 'a' && *c <= 'z');
        if (!is_letter && *c != '.' && (*c < '0' || *c > '9'))
            return VT_FAIL(error, VT_REFUSED, "a Medos name has only the letters A to Z, digits and dots");
        if (starts_part && !is_letter) break;
    }
    if (starts_part) return VT_FAIL(error, VT_REFUSED, "each part of a Medos name starts with a letter");
    if (strlen(name) > VT_DISK_NAME_SIZE)
        return VT_FAIL(error, VT_REFUSED, "a Medos name has at most %d characters", VT_DISK_NAME_SIZE);
    return VT_OK;
}

bool vt_disk_is_reserved(const char *name) {
    for (unsigned number = 0; number < VT_DISK_SYSTEM_FILES; number++)
        if (strcmp(name, vt_system_files[number].name) == 0)
            return number != BOOT_FILE && number != SPARE_BOOT_FILE;
    return false;
}

/* ---- Dates ---- */

enum { FIRST_YEAR = 72, YEARS = 128 }; /* counted from 1900 */

vt_disk_time vt_disk_time_of(const struct tm *moment) {
    if (moment->tm_year < FIRST_YEAR || moment->tm_year >= FIRST_YEAR + YEARS) return VT_DISK_FIXED_TIME;
    return (vt_disk_time){
        (uint16_t)(moment->tm_year % YEARS * 512 + (moment->tm_mon + 1) * 32 + moment->tm_mday),
        (uint16_t)(moment->tm_hour * 60 + moment->tm_min)};
}

/* A day of 0 was never set. */
int vt_disk_year(vt_disk_time time) {
    int year = time.day / 512;
    return 1900 + year + (time.day && year < FIRST_YEAR ? YEARS : 0);
}
