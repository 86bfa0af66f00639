/* Keeps the bundled decoders that have been loaded, so that each is loaded once. */
#ifndef VT_ARCHIVE_BUNDLED_H
#define VT_ARCHIVE_BUNDLED_H

#include "archive/view.h"
#include "base/buffer.h"

#include <pthread.h>

typedef struct {
    const vt_format *format;
    vt_uvc_program *program;
} vt_loaded_decoder;

typedef struct {
    vt_uvc_engine engine;
    pthread_mutex_t lock; /* over the next */
    VT_ARRAY(vt_loaded_decoder) loaded;
} vt_bundled;

#define VT_BUNDLED_FOR(engine_) ((vt_bundled){.engine = (engine_), .lock = PTHREAD_MUTEX_INITIALIZER})

/* Any thread may call this. The program lasts until vt_bundled_free. */
vt_status vt_bundled_get(vt_bundled *bundled, const vt_format *format, const vt_uvc_program **program,
                         vt_error *error);
void vt_bundled_free(vt_bundled *bundled);

#endif
