/* Tells a file's format from its first bytes. The name counts only where the content has been lost. */
#include "archive/picture/reference.h"
#include "archive/view.h"

#include <stdio.h>
#include <strings.h>

extern const vt_embedded vt_png_files, vt_jpeg_files;

typedef struct {
    size_t offset, size;
    const char *bytes;
} mark;

static const struct {
    vt_format format;
    mark marks[2]; /* any one is enough: the signature, then what shows the format if that is damaged */
    const char *endings[4];
} formats[] = {
    {{"PNG", "png", &vt_png_files, &vt_libpng}, {{0, 4, "\x89PNG"}, {8, 8, "\0\0\0\rIHDR"}}, {".png"}},
    {{"JPEG", "jpeg", &vt_jpeg_files, &vt_libjpeg},
     {{0, 3, "\xFF\xD8\xFF"}, {4, 7, "\0\x10JFIF\0"}},
     {".jpg", ".jpeg", ".jpe", ".jfif"}},
};

static bool has_mark(vt_bytes head, const mark *wanted) {
    return head.size >= wanted->offset + wanted->size &&
           memcmp(head.data + wanted->offset, wanted->bytes, wanted->size) == 0;
}

/* What a failed copy leaves behind: nothing, a part of the signature, or zeros. */
static bool is_remnant(vt_bytes head, const mark *signature) {
    if (head.size < signature->size && memcmp(head.data, signature->bytes, head.size) == 0) return true;
    for (size_t i = 0; i < head.size; i++)
        if (head.data[i]) return false;
    return true;
}

const vt_format *vt_identify(int descriptor, const char *name) {
    uint8_t first[64];
    vt_bytes head = {first, 0};
    if (!vt_read_at(descriptor, 0, first, sizeof first, &head.size)) return NULL;
    for (size_t i = 0; i < VT_COUNT(formats); i++)
        for (size_t m = 0; m < VT_COUNT(formats[i].marks); m++)
            if (has_mark(head, &formats[i].marks[m])) return &formats[i].format;
    const char *ending = name ? strrchr(name, '.') : NULL;
    for (size_t i = 0; ending && i < VT_COUNT(formats); i++)
        for (size_t e = 0; e < VT_COUNT(formats[i].endings) && formats[i].endings[e]; e++)
            if (strcasecmp(ending, formats[i].endings[e]) == 0 && is_remnant(head, formats[i].marks))
                return &formats[i].format;
    return NULL;
}

vt_bytes vt_format_module(const vt_format *format) {
    char name[64];
    snprintf(name, sizeof name, "%s.uvc", format->decoder);
    return vt_embedded_find(format->files, name);
}
