/* Runs a decoder on one file and takes its logical view: digests it, checks it, renders it. */
#ifndef VT_ARCHIVE_VIEW_H
#define VT_ARCHIVE_VIEW_H

#include "base/digest.h"
#include "base/embedded.h"

#include <vitrine/uvc.h>

/* A format for which a decoder is bundled. */
typedef struct {
    const char *name;    /* "PNG" */
    const char *decoder; /* "png" */
    /* What a bag keeps in uvc/decoders/, by relative path: the module "png.uvc", its schema, all its source.
     * A path that two decoders share has the same bytes in both. */
    const vt_embedded *files;
    const struct vt_reference_library *reference; /* the field's usual library for the format */
} vt_format;

/* Identifies the open file by its content. A file whose signature is damaged but recognisable, or whose
 * name alone claims the format, may be given it, so that the damage is reported. NULL if it is unknown. */
const vt_format *vt_identify(int descriptor, const char *name);

/* The bundled module of that format. */
vt_bytes vt_format_module(const vt_format *format);

typedef enum { VT_RENDER_NOTHING, VT_RENDER_PNG, VT_RENDER_PAM, VT_RENDER_XML } vt_rendering;

typedef struct {
    const vt_uvc_program *decoder;
    int input;              /* an open regular file, read with pread */
    uint64_t max_steps;     /* 0 for a budget that grows with the file and the picture */
    uint64_t max_memory;    /* 0 for a limit that grows with the file */
    const vt_format *check; /* compare with this format's reference library, or NULL */
    vt_rendering rendering;
    int output; /* an open file for the rendering; after a failure its contents are useless */
} vt_view_request;

typedef enum {
    VT_VIEW_MADE, /* and equal to the reference's, if a check was asked for and checked_against is set */
    VT_VIEW_UNSUPPORTED, /* a valid variant that the decoder names and does not decode */
    VT_VIEW_DAMAGED,     /* the decoder refuses the file, or has a doubt that the reference bears out */
    VT_VIEW_DISAGREES,   /* decoder and reference differ, or only one of them accepts the file */
    VT_VIEW_BROKEN,      /* the decoder faulted, or what it sent is not a view */
    VT_VIEW_LIMIT,       /* a limit of steps, memory or size */
    VT_VIEW_IO,          /* the input could not be read or the output written */
} vt_view_verdict;

typedef struct {
    vt_view_verdict verdict;
    vt_error cause;           /* one line of UTF-8 without control characters, unless the view was made */
    vt_digest digest;         /* SHA-256 of the view, as docs/views.md defines it */
    char checked_against[64]; /* "libpng 1.6.39"; empty if unchecked, and then cause says why if asked */
    vt_uvc_outcome outcome;
    vt_error warning; /* like cause: what was passed over on the way to a view; usually empty */
} vt_view_result;

/* Threads may call this at the same time, with the same decoder. */
void vt_view_take(const vt_view_request *request, vt_view_result *result);

#endif
