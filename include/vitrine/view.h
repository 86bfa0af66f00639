/* Renders one file through a decoder that runs on the UVC. docs/views.md describes the result. */
#ifndef VITRINE_VIEW_H
#define VITRINE_VIEW_H

#include <vitrine/uvc.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    const char *decoder; /* the path of a module; NULL for the bundled decoder of the file's format */
    vt_uvc_engine engine;
    uint64_t max_steps;  /* 0 for a budget that grows with the file and the view */
    uint64_t max_memory; /* bytes; 0 for a limit that grows with the file */
    /* Told, in one line, what was passed over on the way to a view that was made. May be NULL. */
    void (*warn)(void *context, const char *line);
    void *warn_context;
    uint64_t max_output; /* bytes of the view; 0 for a limit that grows with the file */
    uint64_t page;       /* the picture to render as PNG or PAM, from 1; 0 for the first */
} vt_view_options;

/* Writes the view of `input` to `output`, whole or not at all, as PNG, PAM, WAV or XML according to its
 * ending. With any other name, that of a container becomes a new folder.
 * VT_FAILED for a damaged file or a faulty decoder, VT_REFUSED for an unknown format or an unsupported
 * variant. options and outcome may be NULL. */
vt_status vt_view_file(const char *input, const char *output, const vt_view_options *options,
                       vt_uvc_outcome *outcome, vt_error *error);

#ifdef __cplusplus
}
#endif
#endif
