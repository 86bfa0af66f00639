/* Names the variants of TIFF that the decoder lacks. */
#include "tiff.h"

typedef struct {
    uint32_t value;
    const char *name; /* NULL: it is supported */
} variant;

/* In each table, the last row stands for all other values. */
static const variant compressions[] = {
    {CODING_NONE, NULL},
    {CODING_RUNS, NULL},
    {CODING_GROUP_3, NULL},
    {CODING_GROUP_4, NULL},
    {CODING_LZW, NULL},
    {CODING_JPEG, NULL},
    {CODING_DEFLATE, NULL},
    {CODING_PACKBITS, NULL},
    {6, "old-style JPEG compression"},
    {9, "JBIG compression"},
    {10, "T.43 compression"},
    {32766, "NeXT compression"},
    {32771, "CCITT run lengths aligned to words"},
    {32809, "ThunderScan compression"},
    {32909, "PixarLog compression"},
    {33003, "JPEG 2000 compression"},
    {33004, "JPEG 2000 compression"},
    {33005, "JPEG 2000 compression"},
    {34661, "JBIG compression"},
    {34676, "LogLuv compression"},
    {34677, "LogLuv compression"},
    {34712, "JPEG 2000 compression"},
    {34887, "LERC compression"},
    {34925, "LZMA compression"},
    {50000, "ZSTD compression"},
    {50001, "WebP compression"},
    {50002, "JPEG XL compression"},
    {52546, "JPEG XL compression"},
    {UINT32_MAX, "an unknown kind of compression"},
};

static const variant colour_spaces[] = {
    {8, "CIE Lab colour"},     {9, "ICC Lab colour"},    {10, "ITU Lab colour"},
    {32844, "LogL luminance"}, {32845, "LogLuv colour"}, {UINT32_MAX, "an unknown kind of colour"},
};

static const variant sample_formats[] = {
    {1, NULL},
    {2, "signed samples"},
    {3, "floating-point samples"},
    {4, NULL},
    {5, "complex samples"},
    {6, "complex samples"},
    {UINT32_MAX, "an unknown format of samples"},
};

static _Noreturn void refuse(const tiff_directory *directory, uint32_t tag, const char *name) {
    const tiff_entry *entry = tiff_find(directory, tag);
    unsupported(name, entry ? entry->offset : directory->offset);
}

static void look_up(const tiff_directory *directory, uint32_t tag, uint32_t value, const variant *row) {
    while (row->value != value && row->value != UINT32_MAX) row++;
    if (row->name) refuse(directory, tag, row->name);
}

void tiff_refuse_makers_header(const uint8_t after_header[8], uint64_t first_directory) {
    if (first_directory == 16 && same_bytes(after_header, "CR\2", 3))
        unsupported("a camera's raw file (CR2)", 8);
    if (same_bytes(after_header, "IIIICwaR", 8)) unsupported("a camera's raw file (IIQ)", 8);
}

/* Two programs for microscopes may store many pictures after the one that the directory describes. */
void tiff_refuse_stack(const tiff_directory *only_directory) {
    static const char key[] = "\nimages=";
    static byte_list room;
    const tiff_entry *planes = tiff_find(only_directory, METAMORPH_PLANES);
    if (planes && planes->count > 1)
        unsupported("a stack of pictures in MetaMorph's form (STK)", planes->offset);
    const tiff_entry *entry = tiff_find(only_directory, IMAGE_DESCRIPTION);
    if (!entry || !entry->is_sound || entry->size > PICTURE_MAX_PROPERTY) return;
    span text = tiff_values(entry, &room);
    if (text.size < 7 || !same_bytes(text.data, "ImageJ=", 7)) return;
    for (const uint8_t *at = text.data; at + sizeof key < text.data + text.size; at++)
        if (same_bytes(at, key, sizeof key - 1) && !same_bytes(at + sizeof key - 1, "1\n", 2))
            unsupported("a stack of pictures in ImageJ's form, without directories", entry->offset);
}

/* The pictures in such a file that the decoder could read are only previews. */
void tiff_refuse_camera_raw(const tiff_directory *directory) {
    /* Sony, Samsung, Epson, Nikon, Kodak and Pentax */
    static const uint16_t makers_codings[] = {32767, 32770, 32769, 34713, 65000, 65535};
    if (tiff_find(directory, DNG_VERSION)) refuse(directory, DNG_VERSION, "a camera's raw file (DNG)");
    uint32_t photometric = tiff_number(directory, PHOTOMETRIC, 0, 0);
    uint32_t compression = tiff_number(directory, COMPRESSION, 0, 0);
    bool is_raw = photometric == PHOTO_FILTER_ARRAY || photometric == PHOTO_LINEAR_RAW ||
                  tiff_find(directory, CFA_PATTERN);
    for (uint32_t i = 0; i < sizeof makers_codings / sizeof *makers_codings; i++)
        is_raw |= compression == makers_codings[i];
    if (is_raw) unsupported("a camera's raw file (NEF, ARW or the like)", directory->offset);
}

static void refuse_samples(const tiff_page *page) {
    const tiff_directory *directory = &page->directory;
    if (page->samples > MAX_SAMPLES) refuse(directory, SAMPLES_PER_PIXEL, "more than 32 samples in a pixel");
    for (uint32_t i = 0; i < page->samples; i++) {
        look_up(directory, SAMPLE_FORMAT, tiff_number(directory, SAMPLE_FORMAT, i, 1), sample_formats);
        if (tiff_number(directory, BITS_PER_SAMPLE, i, page->depth) != page->depth)
            refuse(directory, BITS_PER_SAMPLE, "samples of different depths");
    }
    if (page->depth > 16) refuse(directory, BITS_PER_SAMPLE, "samples of more than 16 bits");
    if (page->has_predictor && tiff_number(directory, PREDICTOR, 0, 1) != 2)
        refuse(directory, PREDICTOR, "a predictor other than horizontal differences");
}

static void refuse_inks(const tiff_page *page) {
    const tiff_entry *extras = tiff_find(&page->directory, EXTRA_SAMPLES);
    uint64_t inks = page->samples - (extras ? extras->count : 0);
    if (tiff_number(&page->directory, INK_SET, 0, 1) != 1 || page->samples < 4 || (extras && inks > 4))
        refuse(&page->directory, INK_SET, "inks other than CMYK");
}

static void refuse_subsampling(const tiff_page *page) {
    const char *name = page->compression == CODING_JPEG ? "subsampled YCbCr in separate planes of JPEG"
                       : page->has_predictor && !page->is_planar ? "subsampled YCbCr with a predictor"
                       : page->samples > 3                       ? "subsampled YCbCr with extra samples"
                       : page->depth % 8 ? "subsampled YCbCr of other than 8 or 16 bits"
                                         : NULL;
    if (name) refuse(&page->directory, YCBCR_SUBSAMPLING, name);
}

void tiff_refuse_variants(const tiff_page *page) {
    const tiff_directory *directory = &page->directory;
    look_up(directory, COMPRESSION, page->compression, compressions);
    if (page->photometric > PHOTO_YCBCR) look_up(directory, PHOTOMETRIC, page->photometric, colour_spaces);
    refuse_samples(page);
    if (page->photometric == PHOTO_INKS) refuse_inks(page);
    if (page->block_width * page->block_height > 1) refuse_subsampling(page);
    if (tiff_number(directory, IMAGE_DEPTH, 0, 1) > 1)
        refuse(directory, IMAGE_DEPTH, "a volume (ImageDepth)");
}
