/* Tells what a file is by its content. */
#ifndef VT_ARCHIVE_IDENTIFY_H
#define VT_ARCHIVE_IDENTIFY_H

#include "archive/view.h"

enum { VT_HEAD_SIZE = 4096 };

/* A file that is being identified. */
typedef struct {
    int descriptor;
    const char *path; /* may be NULL */
    uint64_t size;
    vt_bytes head; /* its first VT_HEAD_SIZE bytes, or all of them */
} vt_specimen;

typedef struct {
    const vt_format *format; /* NULL if no decoder is bundled for it */
    const char *name;        /* "PNG", "PDF"; NULL if it is unknown */
    const char *pronom;      /* "fmt/11"; NULL if PRONOM has none for it, or it is not certain */
    bool is_used_whole;      /* people want the file itself, as with a program or a document that is a ZIP */
} vt_identity;

/* A file whose signature is damaged but recognisable, or of which nothing is left but a name that claims a
 * format, may be given that format, so that the damage is reported. The texts are static. */
vt_identity vt_identify(int descriptor, const char *path);

/* The bundled format that a container's member has, going by its first bytes alone; or NULL. */
const vt_format *vt_format_of_member(vt_bytes head);

/* Whether a view's `contents` names that format among those of a container's members. */
bool vt_contents_name(const char *contents, const vt_format *format);

/* The format of the bundled decoder with that name, or NULL. */
const vt_format *vt_format_of_decoder(const char *decoder);

/* The bundled formats, from 0; NULL past the last. */
const vt_format *vt_format_at(size_t index);

#endif
