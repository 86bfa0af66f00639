/* The decoders that the user brings to `pack` (docs/own-decoder.md). */
#ifndef VT_ARCHIVE_BAG_OWN_DECODERS_H
#define VT_ARCHIVE_BAG_OWN_DECODERS_H

#include "base/buffer.h"

#include <vitrine/bag.h>

typedef struct {
    char *path; /* relative to uvc/decoders/ */
    vt_buffer bytes;
} vt_own_file;

typedef struct {
    char *name;
    const char *pattern; /* NULL if it is offered each file that has no other decoder */
    vt_uvc_program *program;
    VT_ARRAY(vt_own_file) files; /* the module, then what goes into the bag with it */
} vt_own_decoder;

typedef VT_ARRAY(vt_own_decoder) vt_own_decoders;

/* Refuses what users give in a module's place by mistake, and says what to give. */
vt_status vt_check_module_path(const char *path, vt_error *error);

/* Start from {0}, and free them either way. */
vt_status vt_own_decoders_load(vt_own_decoders *decoders, const vt_bag_options *options, vt_error *error);
void vt_own_decoders_free(vt_own_decoders *decoders);

/* The first whose pattern fits the path, or the first with that name; or NULL. */
const vt_own_decoder *vt_own_decoder_for(const vt_own_decoders *decoders, const char *path);
const vt_own_decoder *vt_own_decoder_named(const vt_own_decoders *decoders, const char *name);

#endif
