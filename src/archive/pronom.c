/* Chooses the PRONOM identifier by a file's first bytes, and looks further where versions differ. Unlike
 * PRONOM's signatures, it does not ask for a proper end, so a file that is cut short keeps its identifier. */
#include "archive/pronom.h"

#include "archive/pronom/probe.h"

typedef struct {
    size_t offset;
    vt_bytes bytes;
} mark;

#define AT(offset, literal)                                 \
    {                                                       \
        offset, {                                           \
            (const uint8_t *)(literal), sizeof(literal) - 1 \
        }                                                   \
    }
#define JP2 AT(0, "\0\0\0\x0CjP  \r\n\x87\n")
#define OGG AT(0, "OggS\0\2")

/* The first row that gives an identifier is taken. */
static const struct {
    const char *identifier;
    const char *(*look)(vt_probe *probe); /* in place of the identifier */
    mark marks[2];                        /* all must be there */
} signatures[] = {
    {.look = vt_pronom_of_tar}, /* first, since it starts with a name that may look like anything */
    {NULL, vt_pronom_of_png, {AT(0, "\x89PNG\r\n\x1A\n\0\0\0\rIHDR")}},
    {NULL, vt_pronom_of_jpeg, {AT(0, "\xFF\xD8\xFF")}},
    {"fmt/3", NULL, {AT(0, "GIF87a")}},
    {"fmt/4", NULL, {AT(0, "GIF89a")}},
    {NULL, vt_pronom_of_bmp, {AT(0, "BM")}},
    {"fmt/592", NULL, {AT(0, "II*\0\x10\0\0\0CR\2\0")}},
    {NULL, vt_pronom_of_tiff, {AT(0, "II*\0")}},
    {NULL, vt_pronom_of_tiff, {AT(0, "MM\0*")}},
    {"fmt/1917", NULL, {AT(0, "II+\0\x08\0\0\0")}},
    {"fmt/1917", NULL, {AT(0, "MM\0+\0\x08\0\0")}},
    {"x-fmt/392", NULL, {JP2, AT(16, "ftypjp2")}},
    {"fmt/151", NULL, {JP2, AT(16, "ftypjpx")}},
    {"fmt/463", NULL, {JP2, AT(16, "ftypjpm")}},
    {"fmt/1964", NULL, {JP2, AT(16, "ftypjph ")}},
    {"fmt/337", NULL, {JP2, AT(16, "ftypmjp2")}},
    {"fmt/1794", NULL, {AT(0, "\xFF\x4F\xFF\x51")}},
    {"fmt/1485", NULL, {AT(0, "\0\0\0\x0CJXL \r\n\x87\n")}},
    {"fmt/566", NULL, {AT(0, "RIFF"), AT(8, "WEBPVP8 ")}},
    {"fmt/567", NULL, {AT(0, "RIFF"), AT(8, "WEBPVP8L")}},
    {"fmt/568", NULL, {AT(0, "RIFF"), AT(8, "WEBPVP8X")}},
    {"x-fmt/92", NULL, {AT(0, "8BPS\0\1\0\0\0\0\0\0\0")}},

    {NULL, vt_pronom_of_wave, {AT(0, "RIFF"), AT(8, "WAVE")}},
    {NULL, vt_pronom_of_wave, {AT(0, "RF64"), AT(8, "WAVEds64")}},
    {"fmt/414", NULL, {AT(0, "FORM"), AT(8, "AIFF")}},
    {"x-fmt/136", NULL, {AT(0, "FORM"), AT(8, "AIFC")}},
    {"x-fmt/230", NULL, {AT(0, "MThd\0\0\0\6\0"), AT(14, "MTrk")}},
    {"fmt/203", NULL, {OGG, AT(28, "\1vorbis")}},
    {"fmt/945", NULL, {OGG, AT(28, "\x80theora")}},
    {"fmt/946", NULL, {OGG, AT(28, "OpusHead")}},
    {"fmt/947", NULL, {OGG, AT(29, "FLAC")}},
    {"fmt/944", NULL, {OGG}},
    {"fmt/5", NULL, {AT(0, "RIFF"), AT(8, "AVI ")}},
    {"x-fmt/384", NULL, {AT(4, "ftypqt  ")}},
    {"fmt/1595", NULL, {AT(4, "ftypcrx ")}},
    {NULL, vt_pronom_of_mp4, {AT(4, "ftyp")}},
    {NULL, vt_pronom_of_matroska, {AT(0, "\x1A\x45\xDF\xA3")}},

    {"x-fmt/266", NULL, {AT(0, "\x1F\x8B\x08")}},
    {NULL, vt_pronom_of_zip, {AT(0, "PK\3\4")}},
    {NULL, vt_pronom_of_zip, {AT(0, "PK"), AT(4, "PK\3\4")}},
    {"x-fmt/263", NULL, {AT(0, "PK\5\6\0\0")}},
    {"x-fmt/268", NULL, {AT(0, "BZh"), AT(4, "1AY&SY")}},
    {"fmt/1098", NULL, {AT(0, "\xFD"), AT(1, "7zXZ\0")}},
    {"fmt/484", NULL, {AT(0, "7z\xBC\xAF\x27\x1C")}},
    {"fmt/613", NULL, {AT(0, "Rar!\x1A\7\1\0")}},
    {"fmt/1355", NULL, {AT(0, "WARC/1.0\r\n")}},
    {"fmt/1281", NULL, {AT(0, "WARC/1.1\r\n")}},

    {NULL, vt_pronom_of_pdf, {AT(0, "%PDF-")}},
    {NULL, vt_pronom_of_rtf, {AT(0, "{\\rtf1\\")}},
    {"fmt/124", NULL, {AT(0, "%!PS-Adobe-3."), AT(14, " EPSF-3.0")}},
    {"x-fmt/408", NULL, {AT(0, "%!PS-Adobe-3.0")}},
    {"fmt/111", NULL, {AT(0, "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"), AT(28, "\xFE\xFF")}},
    {"fmt/729", NULL, {AT(0, "SQLite format 3\0")}},
    {.look = vt_pronom_of_frames},
    {.look = vt_pronom_of_markup},
};

static const char *find_identifier(vt_probe *probe) {
    for (size_t i = 0; i < VT_COUNT(signatures); i++) {
        const mark *marks = signatures[i].marks;
        if (!vt_has_at(probe->file->head, marks[0].offset, marks[0].bytes) ||
            !vt_has_at(probe->file->head, marks[1].offset, marks[1].bytes))
            continue;
        const char *identifier = signatures[i].look ? signatures[i].look(probe) : signatures[i].identifier;
        if (identifier) return identifier;
    }
    return NULL;
}

void vt_pronom_refine(const vt_specimen *file, vt_identity *identity) {
    vt_probe probe = {.file = file};
    const char *identifier = find_identifier(&probe);
    vt_buffer_free(&probe.span);
    const vt_pronom *known = identifier ? vt_pronom_find(identifier) : NULL;
    if (!known) return;
    identity->pronom = known->identifier;
    identity->is_used_whole |= probe.is_document;
    if (!identity->name || probe.is_document) identity->name = known->short_name;
}
