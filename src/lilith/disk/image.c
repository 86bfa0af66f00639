/* The order of an image's sectors, and how an image is told from other files. */
#include "lilith/disk/image.h"

#include "base/names.h"
#include "base/numbers.h"
#include "base/text.h"
#include "lilith/code/boot.h"
#include "lilith/disk/layout.h"
#include "lilith/disk/text.h"
#include "machine/machine.h"

/* The tracks that the microcode reads and writes are interleaved more tightly than those that Medos does. */
enum { SYSTEM_TRACKS = 30, SYSTEM_STRIDE = 3, STRIDE = 12 };

/* The spare boot file starts here, so no boot file goes on for longer. */
enum { BOOT_TRACKS = 26 };

/* Other machines call their tiny images .img too. Theirs is the better claim to a small one that is damaged,
 * unless one of the Lilith's settings is given. */
enum { SCORE_OF_A_SMALL_IMAGE = 5, SCORE_OF_A_LARGE_IMAGE = 12 };

size_t vt_disk_logical_offset(unsigned sector) {
    unsigned track = sector / VT_DISK_TRACK_SECTORS;
    unsigned distance = sector % VT_DISK_TRACK_SECTORS * (track < SYSTEM_TRACKS ? SYSTEM_STRIDE : STRIDE);
    return vt_disk_physical_offset(track,
                                   distance % VT_DISK_TRACK_SECTORS + distance / VT_DISK_TRACK_SECTORS);
}

static void append_tracks(const uint8_t *image, size_t first, size_t end, vt_buffer *sectors) {
    for (size_t sector = first * VT_DISK_TRACK_SECTORS; sector < end * VT_DISK_TRACK_SECTORS; sector++)
        vt_buffer_append(sectors, image + vt_disk_logical_offset((unsigned)sector), VT_DISK_SECTOR_SIZE);
}

void vt_disk_boot_sectors(const uint8_t *image, unsigned track, vt_buffer *sectors) {
    if (track < VT_DISK_TRACKS)
        append_tracks(image, track, (size_t)vt_least(track + BOOT_TRACKS, VT_DISK_TRACKS), sectors);
}

/* Every descriptor holds its own number. Most of a track's worth is proof enough. */
static bool has_directory(vt_bytes image) {
    unsigned numbered = 0;
    for (unsigned number = 1; number <= VT_DISK_TRACK_SECTORS; number++) {
        size_t at = descriptor_offset(number);
        numbered +=
            at + VT_DISK_SECTOR_SIZE <= image.size && vt_word_at(image.data + at, FD_NUMBER) == number;
    }
    return numbered > VT_DISK_TRACK_SECTORS / 2;
}

static bool has_boot_file(vt_bytes image) {
    size_t tracks = image.size / vt_disk_physical_offset(1, 0);
    if (image.size <= (size_t)vt_system_files[BOOT_FILE].pages * VT_DISK_PAGE_SIZE) return false;
    vt_buffer sectors = {0};
    append_tracks(image.data, 0, (size_t)vt_least(tracks, BOOT_TRACKS / 2), &sectors);
    bool found = vt_boot_recognise(&(vt_source){"", vt_buffer_bytes(&sectors)}) == VT_SURELY;
    vt_buffer_free(&sectors);
    return found;
}

unsigned vt_disk_recognise(const vt_source *file) {
    if (has_directory(file->bytes)) return VT_SURELY;
    if (has_boot_file(file->bytes)) return file->bytes.size == VT_DISK_SIZE ? VT_SURELY : VT_SURELY - 1;
    if (file->bytes.size == VT_DISK_SIZE) return SCORE_OF_A_LARGE_IMAGE;
    if (!vt_has_extension(file->name, "img"))
        return vt_has_extension(file->name, "dsk") || vt_has_extension(file->name, "disk");
    if (vt_is_utf8(file->bytes) && !(file->bytes.size && memchr(file->bytes.data, 0, file->bytes.size)))
        return 1;
    return file->bytes.size > VT_DISK_PAGE_SIZE ? SCORE_OF_A_LARGE_IMAGE : SCORE_OF_A_SMALL_IMAGE;
}

vt_status vt_disk_check_size(vt_bytes image, vt_error *error) {
    if (image.size == VT_DISK_SIZE) return VT_OK;
    return VT_FAIL(error, VT_REFUSED, "wrong size: a Lilith disk image has %d bytes, and this file has %zu",
                   VT_DISK_SIZE, image.size);
}
