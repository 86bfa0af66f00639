/* Formats a Medos disk, and adds and removes its files. */
#include "lilith/disk/change.h"

#include "base/numbers.h"
#include "lilith/disk/layout.h"

#include <string.h>

enum { PROTECTION = 0100000, NO_FILE = 0177777, VERSIONS = 077777 };

static void set_time(uint8_t *descriptor, size_t word, vt_disk_time time) {
    vt_set_word(descriptor, word, time.day);
    vt_set_word(descriptor, word + 1, time.minute);
}

/* The descriptor keeps its version, so that the next file to take it gets another. */
static void free_entries(uint8_t *image, unsigned number) {
    uint8_t *descriptor = image + descriptor_offset(number), *entry = image + name_offset(number);
    for (size_t word = FD_KIND; word < VT_DISK_SECTOR_WORDS; word++)
        vt_set_word(descriptor, word, word < FD_PAGES ? 0 : NO_PAGE);
    memset(entry, 0, NAME_ENTRY_SIZE);
    memset(entry, ' ', VT_DISK_NAME_SIZE);
}

/* Turns free entries into those of a file that has no pages yet. Returns its descriptor. */
static uint8_t *fill_entries(uint8_t *image, unsigned number, const char *name, size_t size,
                             vt_disk_time time) {
    uint8_t *descriptor = image + descriptor_offset(number), *entry = image + name_offset(number);
    unsigned version =
        number < VT_DISK_SYSTEM_FILES ? ANY_VERSION : vt_word_at(descriptor, FD_VERSION) % VERSIONS + 1U;
    free_entries(image, number);
    vt_set_word(descriptor, FD_VERSION, version);
    vt_set_word(descriptor, FD_KIND, KIND_USED);
    vt_set_word(descriptor, FD_SECTORS, size / VT_DISK_SECTOR_SIZE);
    vt_set_word(descriptor, FD_BYTES, size % VT_DISK_SECTOR_SIZE);
    vt_set_word(descriptor, FD_PERMANENT, 1);
    set_time(descriptor, FD_CREATED, time);
    set_time(descriptor, FD_MODIFIED, time);
    for (size_t word = FD_EXTENSIONS; word < FD_PAGES; word++) vt_set_word(descriptor, word, NO_FILE);
    for (size_t i = 0; name[i]; i++) entry[i] = (uint8_t)name[i];
    vt_set_word(entry, NAME_KIND, KIND_USED);
    vt_set_word(entry, NAME_NUMBER, number);
    vt_set_word(entry, NAME_VERSION, version);
    return descriptor;
}

static void make_system_file(uint8_t *image, unsigned number, vt_disk_time time) {
    const vt_system_file *file = &vt_system_files[number];
    uint8_t *descriptor =
        fill_entries(image, number, file->name, (size_t)file->pages * VT_DISK_PAGE_SIZE, time);
    vt_set_word(descriptor, FD_PROTECTED, file->is_protected ? PROTECTION : 0);
    for (size_t i = 0; i < file->pages; i++)
        vt_set_word(descriptor, FD_PAGES + i, (file->first_page + i) * PAGE_FACTOR);
}

void vt_disk_format(uint8_t *image) {
    for (unsigned number = 0; number < VT_DISK_FILES; number++) {
        vt_set_word(image + descriptor_offset(number), FD_NUMBER, number);
        vt_set_word(image + descriptor_offset(number), FD_VERSION, ANY_VERSION);
        free_entries(image, number);
    }
    for (unsigned number = 0; number < VT_DISK_SYSTEM_FILES; number++)
        make_system_file(image, number, VT_DISK_FIXED_TIME);
}

/* Writes the index-th page of the contents, with zeros after their end. */
static void write_page(uint8_t *image, unsigned page, vt_bytes contents, size_t index) {
    for (unsigned i = 0; i < PAGE_SECTORS; i++) {
        uint8_t *sector = image + vt_disk_logical_offset(page * PAGE_SECTORS + i);
        size_t from = (index * PAGE_SECTORS + i) * VT_DISK_SECTOR_SIZE;
        size_t size = from < contents.size ? (size_t)vt_least(contents.size - from, VT_DISK_SECTOR_SIZE) : 0;
        if (size) memcpy(sector, contents.data + from, size);
        memset(sector + size, 0, VT_DISK_SECTOR_SIZE - size);
    }
}

/* What is free once the scratch files and the file of that number, if there is one, are gone. */
static void survey(const uint8_t *image, unsigned leaving, vt_disk_space *space) {
    *space = (vt_disk_space){0};
    for (unsigned number = 0; number < VT_DISK_FILES; number++) {
        const uint8_t *descriptor = image + descriptor_offset(number);
        if (number == leaving || !is_permanent(descriptor)) {
            space->room.entries += number >= VT_DISK_SYSTEM_FILES;
            continue;
        }
        for (unsigned i = vt_descriptor_pages(descriptor); i--;)
            space->is_taken[vt_word_at(descriptor, FD_PAGES + i) / PAGE_FACTOR] = true;
    }
    for (unsigned page = 0; page < PAGES; page++)
        space->room.pages += is_open_page(page) && !space->is_taken[page];
}

void vt_disk_survey(const uint8_t *image, vt_disk_space *space) {
    survey(image, VT_DISK_FILES, space);
}

vt_disk_room vt_disk_free_room(const uint8_t *image) {
    vt_disk_space space;
    vt_disk_survey(image, &space);
    return space.room;
}

/* The number of the boot file that has this name, or 0. */
static unsigned boot_file_named(const char *name) {
    if (strcmp(name, vt_system_files[BOOT_FILE].name) == 0) return BOOT_FILE;
    return strcmp(name, vt_system_files[SPARE_BOOT_FILE].name) == 0 ? SPARE_BOOT_FILE : 0;
}

vt_status vt_disk_check_file(const char *name, size_t size, vt_error *error) {
    unsigned boot = boot_file_named(name);
    size_t most = boot ? (size_t)vt_system_files[boot].pages * VT_DISK_PAGE_SIZE : VT_DISK_LARGEST_FILE;
    if (vt_disk_is_reserved(name)) return VT_FAIL(error, VT_REFUSED, "Medos keeps that file itself");
    if (size > most)
        return VT_FAIL(error, VT_REFUSED, "too large: %s holds at most %zu bytes",
                       boot ? name : "a Medos file", most);
    return vt_disk_check_name(name, error);
}

vt_disk_room vt_disk_room_for(const char *name, size_t size) {
    return boot_file_named(name) ? (vt_disk_room){0} : (vt_disk_room){1, pages_for(size)};
}

void vt_disk_add(uint8_t *image, vt_disk_space *space, const char *name, vt_bytes contents,
                 vt_disk_time time) {
    unsigned boot = boot_file_named(name);
    if (boot) {
        make_system_file(image, boot, time);
        for (unsigned i = 0; i < vt_system_files[boot].pages; i++)
            write_page(image, vt_system_files[boot].first_page + i, contents, i);
        return;
    }
    while (space->number < VT_DISK_SYSTEM_FILES || is_permanent(image + descriptor_offset(space->number)))
        space->number++;
    uint8_t *descriptor = fill_entries(image, space->number, name, contents.size, time);
    for (size_t i = 0; i < pages_for(contents.size); i++) {
        while (!is_open_page(space->page) || space->is_taken[space->page]) space->page++;
        space->is_taken[space->page] = true;
        vt_set_word(descriptor, FD_PAGES + i, (size_t)space->page * PAGE_FACTOR);
        write_page(image, space->page, contents, i);
    }
    space->room.entries--;
    space->room.pages -= pages_for(contents.size);
}

/* As Medos does when it boots. */
static void delete_scratch_files(uint8_t *image) {
    for (unsigned number = VT_DISK_SYSTEM_FILES; number < VT_DISK_FILES; number++) {
        const uint8_t *descriptor = image + descriptor_offset(number);
        if (vt_word_at(descriptor, FD_KIND) == KIND_USED && !is_permanent(descriptor))
            free_entries(image, number);
    }
}

vt_status vt_disk_put(uint8_t *image, const char *name, vt_bytes contents, vt_disk_time time,
                      vt_error *error) {
    vt_status status = vt_disk_check_file(name, contents.size, error);
    if (status != VT_OK) return status;
    vt_disk_file old;
    vt_disk_room need = vt_disk_room_for(name, contents.size);
    bool replaces = need.entries && vt_disk_find(image, name, &old);
    vt_disk_space space;
    survey(image, replaces ? old.number : VT_DISK_FILES, &space);
    if (need.entries > space.room.entries)
        return VT_FAIL(error, VT_REFUSED,
                       "the directory is full: a disk holds %d files besides the system's %d",
                       VT_DISK_FILES - VT_DISK_SYSTEM_FILES, VT_DISK_SYSTEM_FILES);
    if (need.pages > space.room.pages)
        return VT_FAIL(error, VT_REFUSED, "the disk is full: the file takes %u bytes, and %u are free",
                       need.pages * VT_DISK_PAGE_SIZE, space.room.pages * VT_DISK_PAGE_SIZE);
    delete_scratch_files(image);
    if (replaces) free_entries(image, old.number);
    vt_disk_add(image, &space, name, contents, time);
    return VT_OK;
}

vt_status vt_disk_remove(uint8_t *image, const vt_disk_file *file, vt_error *error) {
    if (file->number < VT_DISK_SYSTEM_FILES)
        return VT_FAIL(error, VT_REFUSED, "%s is part of every disk and cannot be removed", file->name);
    free_entries(image, file->number);
    return VT_OK;
}
