/* Looks into a file to tell its format. Each family of formats gives a PRONOM identifier, or NULL. */
#ifndef VT_ARCHIVE_PRONOM_PROBE_H
#define VT_ARCHIVE_PRONOM_PROBE_H

#include "archive/bytes.h"
#include "archive/identify.h"
#include "base/buffer.h"

enum { VT_PROBE_WINDOW = 4096, VT_PROBE_MAX_PARTS = 1 << 20 }; /* parts: chunks, members and the like */

/* Start with the file and all else zero; free the span at the end. */
typedef struct {
    const vt_specimen *file;
    uint64_t window_at;
    size_t window_size;
    uint8_t window[VT_PROBE_WINDOW];
    vt_buffer span;
    bool is_document; /* set for a ZIP that is one work and no bundle of files */
} vt_probe;

/* Up to count bytes from there, valid until the next such call; fewer if the file ends or cannot be read. */
vt_bytes vt_probe_read(vt_probe *probe, uint64_t offset, size_t count);

/* What follows the first occurrence of the mark; its data is NULL if there is none. */
vt_bytes vt_after(vt_bytes bytes, vt_bytes mark);
bool vt_mentions(vt_bytes bytes, const char *text);

/* pictures.c */
const char *vt_pronom_of_png(vt_probe *probe);
const char *vt_pronom_of_jpeg(vt_probe *probe);
const char *vt_pronom_of_tiff(vt_probe *probe);
const char *vt_pronom_of_bmp(vt_probe *probe);

/* media.c */
const char *vt_pronom_of_wave(vt_probe *probe);
const char *vt_pronom_of_frames(vt_probe *probe);
const char *vt_pronom_of_mp4(vt_probe *probe);
const char *vt_pronom_of_matroska(vt_probe *probe);

/* documents.c */
const char *vt_pronom_of_pdf(vt_probe *probe);
const char *vt_pronom_of_rtf(vt_probe *probe);
const char *vt_pronom_of_markup(vt_probe *probe);

/* containers.c */
const char *vt_pronom_of_zip(vt_probe *probe);
const char *vt_pronom_of_tar(vt_probe *probe);

#endif
