/* Tells apart the versions of PNG, JPEG, TIFF and BMP that PRONOM has identifiers for. */
#include "archive/pronom/probe.h"

/* A PNG file states no version, so PRONOM goes by the latest kind of chunk in it. */
const char *vt_pronom_of_png(vt_probe *probe) {
    bool of_1_1 = false, of_1_2 = false;
    uint64_t at = 8;
    for (size_t i = 0; i < VT_PROBE_MAX_PARTS; i++) {
        vt_bytes chunk = vt_probe_read(probe, at, 8);
        if (chunk.size < 8 || VT_HAS_AT(chunk, 4, "IEND")) break;
        if (VT_HAS_AT(chunk, 4, "acTL")) return "fmt/935";
        of_1_1 |= VT_HAS_AT(chunk, 4, "iCCP") || VT_HAS_AT(chunk, 4, "sPLT") || VT_HAS_AT(chunk, 4, "sRGB");
        of_1_2 |= VT_HAS_AT(chunk, 4, "iTXt");
        at += 12 + vt_number_at(chunk, 0, 4, true);
    }
    return of_1_2 ? "fmt/13" : of_1_1 ? "fmt/12" : "fmt/11";
}

enum {
    PHOTOMETRIC = 262,
    MAKE = 271,
    SUB_DIRECTORIES = 330,
    EXIF_DIRECTORY = 34665,
    GEO_KEYS = 34735,
    EXIF_VERSION = 36864,
    TIFF_EP_VERSION = 37398,
    DNG_VERSION = 50706,
};
enum { ENTRY_SIZE = 12, COUNT_AT = 4, VALUE_AT = 8, COLOUR_FILTER_ARRAY = 32803 };

/* A TIFF structure: a whole file, or the Exif segment of a JPEG. */
typedef struct {
    vt_probe *probe;
    uint64_t start;
    bool big_endian;
} tiff;

static tiff tiff_at(vt_probe *probe, uint64_t start) {
    return (tiff){probe, start, VT_HAS_AT(probe->file->head, (size_t)start, "MM")};
}

static uint64_t number(const tiff *self, uint64_t offset, size_t size) {
    return vt_number_at(vt_probe_read(self->probe, self->start + offset, size), 0, size, self->big_endian);
}

/* Where the directory has its entry for the tag, or 0. */
static uint64_t find_entry(const tiff *self, uint64_t directory, unsigned tag) {
    uint64_t count = directory ? number(self, directory, 2) : 0;
    for (uint64_t entry = directory + 2; count--; entry += ENTRY_SIZE)
        if (number(self, entry, 2) == tag) return entry;
    return 0;
}

static uint64_t first_entry(const tiff *self, unsigned tag) {
    return find_entry(self, number(self, 4, 4), tag);
}

static vt_bytes value_bytes(const tiff *self, uint64_t entry) {
    return vt_probe_read(self->probe, self->start + entry + VALUE_AT, entry ? 4 : 0);
}

static vt_bytes exif_version(const tiff *self) {
    uint64_t pointer = first_entry(self, EXIF_DIRECTORY);
    return value_bytes(self,
                       pointer ? find_entry(self, number(self, pointer + VALUE_AT, 4), EXIF_VERSION) : 0);
}

static const char *exif_jpeg(vt_probe *probe) {
    const tiff segment = tiff_at(probe, 12);
    vt_bytes version = exif_version(&segment);
    if (VT_HAS_AT(version, 0, "0200")) return "x-fmt/398";
    if (VT_HAS_AT(version, 0, "0210")) return "x-fmt/390";
    if (VT_HAS_AT(version, 0, "0220")) return "x-fmt/391";
    if (VT_HAS_AT(version, 0, "0221")) return "fmt/645";
    return VT_HAS_AT(version, 0, "023") ? "fmt/1507" : "fmt/41";
}

/* The first segment decides, so a file with both JFIF and Exif is of the one that comes first. */
const char *vt_pronom_of_jpeg(vt_probe *probe) {
    static const char *const jfif[] = {"fmt/42", "fmt/43", "fmt/44"};
    vt_bytes head = probe->file->head;
    uint64_t minor = vt_little_at(head, 12, 1), units = vt_little_at(head, 13, 1);
    if (VT_HAS_AT(head, 3, "\xE0") && VT_HAS_AT(head, 6, "JFIF\0\1") && head.size > 13 &&
        minor < VT_COUNT(jfif) && units <= 2)
        return jfif[minor];
    if (VT_HAS_AT(head, 3, "\xE1") && VT_HAS_AT(head, 6, "Exif\0\0")) return exif_jpeg(probe);
    return VT_HAS_AT(head, 3, "\xE8\0\x20SPIFF\0\1\0") ? "fmt/112" : "fmt/41";
}

static bool is_made_by(const tiff *self, vt_bytes maker) {
    uint64_t entry = first_entry(self, MAKE);
    return entry &&
           vt_has_at(vt_probe_read(self->probe, number(self, entry + VALUE_AT, 4), maker.size), 0, maker);
}

/* Whether the first picture stands in for a sensor's data beneath it. */
static bool has_sensor_data(const tiff *self) {
    uint64_t list = first_entry(self, SUB_DIRECTORIES), count = list ? number(self, list + COUNT_AT, 4) : 0;
    uint64_t offsets = count > 1 ? number(self, list + VALUE_AT, 4) : list + VALUE_AT;
    for (uint64_t i = 0; i < count && i < 8; i++) {
        uint64_t entry = find_entry(self, number(self, offsets + 4 * i, 4), PHOTOMETRIC);
        if (entry && number(self, entry + VALUE_AT, 2) == COLOUR_FILTER_ARRAY) return true;
    }
    return false;
}

static const char *camera_raw(const tiff *self) {
    static const char *const dng[] = {"fmt/436", "fmt/152",  "fmt/437",  "fmt/438",
                                      "fmt/730", "fmt/1841", "fmt/1842", "fmt/1943"};
    vt_bytes version = value_bytes(self, first_entry(self, DNG_VERSION));
    uint64_t minor = vt_little_at(version, 1, 1);
    if (VT_HAS_AT(version, 0, "\1") && minor < VT_COUNT(dng)) return dng[minor];
    if (is_made_by(self, VT_MARK("NIKON")) && has_sensor_data(self)) return "fmt/202";
    if (is_made_by(self, VT_MARK("SONY"))) {
        vt_bytes file_format = vt_after(self->probe->file->head, VT_MARK("\0\xB0\1\0\4\0\0\0"));
        if (VT_HAS_AT(file_format, 0, "\2")) return "fmt/191";
        if (VT_HAS_AT(file_format, 0, "\3")) return "fmt/1127";
    }
    return first_entry(self, TIFF_EP_VERSION) ? "fmt/154" : NULL;
}

const char *vt_pronom_of_tiff(vt_probe *probe) {
    const tiff whole = tiff_at(probe, 0);
    const char *raw = camera_raw(&whole);
    if (raw) return raw;
    if (first_entry(&whole, GEO_KEYS)) return "fmt/155";
    vt_bytes version = exif_version(&whole);
    if (VT_HAS_AT(version, 0, "0200")) return "x-fmt/399";
    if (VT_HAS_AT(version, 0, "0210")) return "x-fmt/388";
    return VT_HAS_AT(version, 0, "0220") ? "x-fmt/387" : "fmt/353";
}

/* The size of the header gives the version. PRONOM has none for Adobe's headers of 52 and 56 bytes. */
const char *vt_pronom_of_bmp(vt_probe *probe) {
    vt_bytes head = probe->file->head;
    uint64_t size = vt_little_at(head, 14, 4), depth = vt_little_at(head, 28, 2);
    uint64_t compression = vt_little_at(head, 30, 4);
    if (vt_little_at(head, size == 12 ? 22 : 26, 2) != 1) return NULL; /* the number of planes */
    switch (size) {
    case 12: return "fmt/115";
    case 16:
    case 48:
    case 64: return "x-fmt/270";
    case 40:
        if ((depth == 1 && compression == 3) || (depth == 24 && compression == 4)) return "x-fmt/270";
        return compression < 3 ? "fmt/116" : compression == 3 ? "fmt/117" : NULL;
    case 108: return "fmt/118";
    case 124: return "fmt/119";
    default: return NULL;
    }
}
