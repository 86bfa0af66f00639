/* Looks through the header boxes (ITU-T T.800, I.5.3) and the marker segments (A.6) of a JPEG 2000 file. */
#include "archive/picture/reference_jpeg2000_survey.h"

#include "archive/bytes.h"
#include "archive/view_io.h"

enum { SOC = 0xFF4F, COD = 0xFF52, COC = 0xFF53, PPM = 0xFF60, PPT = 0xFF61 };
enum { SOT = 0xFF90, SOD = 0xFF93, EOC = 0xFFD9 };
enum { COD_WAVELET_AT = 13, COC_WAVELET_AT = 10 };

#define NAME(text) vt_get_number(VT_MARK(text), 0)

/* Bytes past the file's end count as zeros. */
static uint64_t number_at(int input, uint64_t offset, size_t size) {
    uint8_t bytes[8] = {0};
    size_t got;
    if (!vt_read_at(input, offset, bytes, size, &got)) return 0;
    return vt_number_at((vt_bytes){bytes, size}, 0, size, true);
}

static void read_segments(vt_jpeg2000_survey *self, int input, uint64_t at) {
    for (uint64_t part_end = 0, marker; (marker = number_at(input, at, 2)) >= 0xFF00 && marker != EOC;) {
        if (marker == COD) self->is_irreversible |= number_at(input, at + COD_WAVELET_AT, 1) == 0;
        if (marker == COC) self->is_irreversible |= number_at(input, at + COC_WAVELET_AT, 1) == 0;
        self->has_ppm |= marker == PPM;
        self->has_ppt |= marker == PPT;
        if (marker == SOT) part_end = at + number_at(input, at + 6, 4);
        if (marker == SOD && part_end <= at) break;
        bool is_bare = marker == SOC || marker < 0xFF40;
        at = marker == SOD ? part_end : at + 2 + (is_bare ? 0 : number_at(input, at + 2, 2));
    }
}

static uint32_t colour_in(int input, uint64_t at) {
    uint64_t method = number_at(input, at, 1), listed = method == 1 ? number_at(input, at + 3, 4) : 0;
    uint64_t profiled = method == 2 || method == 3 ? number_at(input, at + 19, 4) : 0;
    if (listed == 15 || listed == 17 || profiled == NAME("GRAY")) return COLOUR_GREY;
    if (listed == 16 || listed == 21 || profiled == NAME("RGB ")) return COLOUR_RGB;
    if (listed == 12 || profiled == NAME("CMYK")) return COLOUR_CMYK;
    return listed == 18 ? COLOUR_YCBCR : 0;
}

static void read_palette(vt_jpeg2000_survey *self, int input, uint64_t at, uint64_t mapping,
                         uint64_t mapped) {
    uint64_t entries = number_at(input, at, 2), columns = number_at(input, at + 2, 1), depths[3];
    if ((columns != 1 && columns != 3) || mapped != columns) return;
    for (size_t i = 0; i < columns; i++) {
        depths[i] = number_at(input, at + 3 + i, 1) + 1;
        if (depths[i] > 16 || number_at(input, mapping + 4 * i, 4) != 0x100 + i) return;
    }
    self->columns = (uint32_t)columns;
    for (at += 3 + columns; entries; entries--) {
        uint8_t entry[8] = {[6] = 0xFF, 0xFF};
        for (size_t i = 0, value = 0; i < 3; i++) {
            if (i < columns) {
                size_t size = depths[i] > 8 ? 2 : 1, largest = ((size_t)1 << depths[i]) - 1;
                value = ((number_at(input, at, size) & largest) * 0xFFFF + largest / 2) / largest;
                at += size;
            }
            entry[2 * i] = (uint8_t)(value >> 8);
            entry[2 * i + 1] = (uint8_t)value;
        }
        vt_buffer_append(&self->palette, entry, sizeof entry);
    }
}

/* Returns where the codestream begins. The boxes inside the header box are taken as if they followed it. */
static uint64_t read_boxes(vt_jpeg2000_survey *self, int input, uint64_t size) {
    uint64_t at = 0, palette = 0, mapping = 0, mapped = 0;
    while (at < size) {
        uint64_t length = number_at(input, at, 4), type = number_at(input, at + 4, 4), contents = at + 8;
        if (length == 1) {
            length = number_at(input, contents, 8);
            contents += 8;
        }
        if (type == NAME("jp2c") || length < contents - at || length > size - at) {
            at = contents;
            break;
        }
        if (type == NAME("colr") && !self->colour) self->colour = colour_in(input, contents);
        if (type == NAME("pclr")) palette = contents;
        if (type == NAME("cmap")) {
            mapping = contents;
            mapped = (at + length - contents) / 4;
        }
        self->has_definitions |= type == NAME("cdef");
        self->has_header_box |= type == NAME("jp2h");
        at = type == NAME("jp2h") ? contents : at + length;
    }
    self->has_palette = palette && mapping;
    if (self->has_palette) read_palette(self, input, palette, mapping, mapped);
    return at;
}

vt_jpeg2000_survey vt_survey_jpeg2000(int input, uint64_t size) {
    vt_jpeg2000_survey self = {.is_boxed = number_at(input, 0, 2) != SOC};
    read_segments(&self, input, self.is_boxed ? read_boxes(&self, input, size) : 0);
    return self;
}
