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
    const struct vt_view_kind *kind;
    const void
        *reference; /* the field's usual library, in the form that the kind takes; NULL if it has none */
} vt_format;

/* The bundled module of that format. */
vt_bytes vt_format_module(const vt_format *format);

typedef enum {
    VT_RENDER_NOTHING,
    VT_RENDER_PNG,
    VT_RENDER_PAM,
    VT_RENDER_WAV,
    VT_RENDER_XML,
    VT_RENDER_FOLDER,
} vt_rendering;

/* "png", "folder" and so on. */
const char *vt_rendering_name(vt_rendering rendering);

/* Where a rendering goes. What it opens stays its own to close, and is useless after a failure. */
typedef struct {
    void *context;
    /* An empty file for that part of the view, from 1; only pictures have further parts. The file of the part
     * before is whole by then. A descriptor of -1 leaves the part out. */
    vt_status (*open_file)(void *context, uint64_t part, int *descriptor, vt_error *error);
    vt_status (*open_folder)(void *context, int *descriptor, vt_error *error); /* an empty one */
    /* Hears each message once the view's kind, which may be NULL, has accepted it. May be NULL. */
    void (*witness)(void *context, const struct vt_view_kind *kind, const vt_uvc_message *message);
} vt_view_output;

typedef struct {
    const vt_uvc_program *decoder;
    int input;              /* an open regular file, read with pread */
    const char *name;       /* its path, for a rendering that needs a name; the view never depends on it */
    uint64_t max_steps;     /* 0 for a budget that grows with the file and the view */
    uint64_t max_memory;    /* 0 for a limit that grows with the file */
    uint64_t max_output;    /* bytes of the view; 0 for a limit that grows with the file */
    const vt_format *check; /* compare with this format's reference library, or NULL */
    bool any_messages;      /* a view of no known kind is taken too, as it always is for XML */
    vt_rendering rendering;
    vt_view_output output;
    vt_buffer *thumbnail; /* gains a small JPEG of the first picture, if there is one; may be NULL */
    /* Tells the format of a container's member, for the result's `contents`; may be NULL. */
    const vt_format *(*format_of_member)(vt_bytes head);
} vt_view_request;

typedef enum {
    VT_VIEW_MADE, /* and equal to the reference's, if a check was asked for and checked_against is set */
    VT_VIEW_UNSUPPORTED, /* a valid variant that the decoder names and does not decode */
    VT_VIEW_DAMAGED,     /* the decoder refuses the file, or has a doubt that the reference bears out */
    VT_VIEW_DISAGREES,   /* decoder and reference differ, or only one of them accepts the file */
    VT_VIEW_BROKEN,      /* the decoder faulted, or what it sent is not a view */
    VT_VIEW_LIMIT,       /* a limit of steps, memory or size */
    VT_VIEW_IO,          /* the input could not be read, or the rendering written */
    VT_VIEW_OTHER_KIND,  /* the view is of a kind that lacks the rendering that was asked for */
} vt_view_verdict;

typedef struct {
    vt_view_verdict verdict;
    vt_error cause;           /* one line of UTF-8 without control characters, unless the view was made */
    vt_digest digest;         /* SHA-256 of the view, as docs/views.md defines it */
    char checked_against[64]; /* "libpng 1.6.39"; empty if unchecked, and then cause says why if asked */
    bool is_close; /* not equal to the reference's but within the format's tolerance; cause says how */
    vt_uvc_outcome outcome;
    vt_error warning;           /* like cause: what was passed over on the way to a view; usually empty */
    vt_error rendering_warning; /* what the rendering has changed or left out; usually empty */
    const struct vt_view_kind *kind; /* NULL if it is of none that is known */
    uint64_t messages;
    char contents[160]; /* of a view that was made, for people: "768 x 512, RGB, 8 bits" */
} vt_view_result;

/* In `contents`, this leads the formats of a container's members: "3 members, 9000 bytes, with TIFF, WAV". */
#define VT_MEMBERS_FORMATS ", with "

/* Threads may call this at the same time, with the same decoder. */
void vt_view_take(const vt_view_request *request, vt_view_result *result);

#endif
