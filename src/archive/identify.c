/* Finds the bundled decoder for a file from its first bytes. The name counts only where the content is lost.
 */
#include "archive/identify.h"

#include "archive/bytes.h"
#include "archive/container/reference.h"
#include "archive/container/signs.h"
#include "archive/kind.h"
#include "archive/picture/reference.h"
#include "archive/program/programs.h"
#include "archive/pronom.h"
#include "archive/sound/reference.h"
#include "archive/sound/signature.h"

#include <stdio.h>
#include <strings.h>
#include <sys/stat.h>

extern const vt_embedded vt_bmp_files, vt_flac_files, vt_gif_files, vt_gzip_files, vt_jpeg_files,
    vt_jpeg2000_files, vt_png_files, vt_tar_files, vt_tiff_files, vt_wav_files, vt_zip_files;

typedef struct {
    size_t offset, size;
    const char *bytes;
} mark;

typedef struct {
    vt_format format;
    mark marks[4];          /* any one is enough; the first is the usual signature */
    const char *endings[4]; /* of names that claim the format */
    /* Where marks do not settle it: must hold as well, or alone if there are none. */
    bool (*confirms)(const vt_specimen *file);
} signature;

/* Text can start with "BM" too, but does not go on with the size of a header. */
static bool has_bitmap_header(const vt_specimen *file) {
    uint64_t size = vt_little_at(file->head, 14, 4);
    return size >= 12 && size <= 124;
}

/* The first that fits is taken. */
static const signature signatures[] = {
    /* First, since it starts with a member's name, which may look like any signature. */
    {.format = {"tar", "tar", &vt_tar_files, &vt_container_kind, &vt_tar_reference},
     .endings = {".tar"},
     .confirms = vt_is_tar},

    {.format = {"gzip", "gzip", &vt_gzip_files, &vt_container_kind, &vt_gzip_reference},
     .marks = {{0, 3, "\x1F\x8B\x08"}},
     .endings = {".gz", ".tgz"}},

    {.format = {"PNG", "png", &vt_png_files, &vt_picture_kind, &vt_libpng},
     .marks = {{0, 4, "\x89PNG"}, {8, 8, "\0\0\0\rIHDR"}},
     .endings = {".png"}},

    {.format = {"GIF", "gif", &vt_gif_files, &vt_picture_kind, &vt_giflib},
     .marks = {{0, 6, "GIF89a"}, {0, 6, "GIF87a"}},
     .endings = {".gif"}},

    {.format = {"BMP", "bmp", &vt_bmp_files, &vt_picture_kind, NULL},
     .marks = {{0, 2, "BM"}},
     .endings = {".bmp"},
     .confirms = has_bitmap_header},

    {.format = {"TIFF", "tiff", &vt_tiff_files, &vt_picture_kind, &vt_libtiff},
     .marks = {{0, 4, "II*\0"}, {0, 4, "MM\0*"}, {0, 4, "II+\0"}, {0, 4, "MM\0+"}},
     .endings = {".tif", ".tiff"}},

    {.format = {"JPEG", "jpeg", &vt_jpeg_files, &vt_picture_kind, &vt_libjpeg},
     .marks = {{0, 3, "\xFF\xD8\xFF"}, {4, 7, "\0\x10JFIF\0"}},
     .endings = {".jpg", ".jpeg", ".jpe", ".jfif"}},

    {.format = {"JPEG 2000", "jpeg2000", &vt_jpeg2000_files, &vt_picture_kind, &vt_openjpeg},
     .marks = {{0, 8, "\0\0\0\x0CjP  "}, {0, 4, "\xFF\x4F\xFF\x51"}, {16, 8, "ftypjp2 "}},
     .endings = {".jp2", ".jpf", ".j2k", ".j2c"}},

    {.format = {"WAV", "wav", &vt_wav_files, &vt_sound_kind, &vt_libsndfile},
     .marks = {{0, 4, "RIFF"}, {0, 3, "ID3"}, {8, 4, "WAVE"}, {24, 4, "wave"}},
     .endings = {".wav", ".bwf", ".rf64"},
     .confirms = vt_is_wav},

    {.format = {"FLAC", "flac", &vt_flac_files, &vt_sound_kind, &vt_libflac},
     .marks = {{0, 4, "fLaC"}, {0, 3, "ID3"}, {0, 4, "OggS"}},
     .endings = {".flac"},
     .confirms = vt_is_flac},

    /* Last, since it may be joined to the end of any other file. */
    {.format = {"ZIP", "zip", &vt_zip_files, &vt_container_kind, &vt_zip_reference},
     .endings = {".zip"},
     .confirms = vt_is_zip},
};

static bool has_mark(vt_bytes head, const mark *wanted) {
    return wanted->size &&
           vt_has_at(head, wanted->offset, (vt_bytes){(const uint8_t *)wanted->bytes, wanted->size});
}

static bool fits(const signature *row, const vt_specimen *file) {
    bool marked = !row->marks[0].size;
    for (size_t i = 0; i < VT_COUNT(row->marks); i++) marked |= has_mark(file->head, &row->marks[i]);
    return marked && (!row->confirms || row->confirms(file));
}

/* What a failed copy leaves behind: nothing, a part of the signature, or zeros. */
static bool is_remnant(vt_bytes head, const mark *usual) {
    if (head.size < usual->size && memcmp(head.data, usual->bytes, head.size) == 0) return true;
    for (size_t i = 0; i < head.size && i < 64; i++)
        if (head.data[i]) return false;
    return true;
}

static bool is_claimed(const signature *row, const vt_specimen *file) {
    const char *ending = file->path ? strrchr(file->path, '.') : NULL;
    for (size_t i = 0; ending && i < VT_COUNT(row->endings) && row->endings[i]; i++)
        if (strcasecmp(ending, row->endings[i]) == 0) return is_remnant(file->head, row->marks);
    return false;
}

static const vt_format *find_format(const vt_specimen *file) {
    for (size_t i = 0; i < VT_COUNT(signatures); i++)
        if (fits(&signatures[i], file)) return &signatures[i].format;
    for (size_t i = 0; i < VT_COUNT(signatures); i++)
        if (is_claimed(&signatures[i], file)) return &signatures[i].format;
    return NULL;
}

const vt_format *vt_format_of_member(vt_bytes head) {
    return find_format(&(vt_specimen){.descriptor = -1, .path = "", .size = head.size, .head = head});
}

bool vt_contents_name(const char *contents, const vt_format *format) {
    size_t length = strlen(format->name);
    for (const char *at = strstr(contents, VT_MEMBERS_FORMATS); at && (at = strstr(at, format->name));
         at += length)
        if (!at[length] || at[length] == ',') return true;
    return false;
}

vt_identity vt_identify(int descriptor, const char *path) {
    uint8_t first[VT_HEAD_SIZE];
    vt_specimen file = {descriptor, path, .head = {first, 0}};
    vt_identity identity = {0};
    struct stat info;
    if (fstat(descriptor, &info) != 0 || !vt_read_at(descriptor, 0, first, sizeof first, &file.head.size))
        return identity;
    file.size = (uint64_t)info.st_size;
    identity.format = find_format(&file);
    if (identity.format) identity.name = identity.format->name;
    if (!identity.format) vt_identify_program(&file, &identity);
    vt_pronom_refine(&file, &identity);
    return identity;
}

const vt_format *vt_format_of_decoder(const char *decoder) {
    for (size_t i = 0; i < VT_COUNT(signatures); i++)
        if (strcmp(signatures[i].format.decoder, decoder) == 0) return &signatures[i].format;
    return vt_emulator_of(decoder);
}

const vt_format *vt_format_at(size_t index) {
    if (index < VT_COUNT(signatures)) return &signatures[index].format;
    return index - VT_COUNT(signatures) < VT_EMULATOR_COUNT ? &vt_emulators[index - VT_COUNT(signatures)]
                                                            : NULL;
}

vt_bytes vt_format_module(const vt_format *format) {
    char name[64];
    snprintf(name, sizeof name, "%s.uvc", format->decoder);
    return vt_embedded_find(format->files, name);
}
