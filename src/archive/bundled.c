/* Loads a bundled decoder when the first file needs it. */
#include "archive/bundled.h"

#include "base/error.h"

#include <stdlib.h>

static vt_status find_or_load(vt_bundled *bundled, const vt_format *format, vt_uvc_program **program,
                              vt_error *error) {
    for (size_t i = 0; i < bundled->loaded.count; i++) {
        if (bundled->loaded.items[i].format != format) continue;
        *program = bundled->loaded.items[i].program;
        return VT_OK;
    }
    vt_status status = vt_uvc_load(vt_format_module(format), bundled->engine, program, error);
    if (status != VT_OK || VT_PUSH(bundled->loaded, (vt_loaded_decoder){format, *program})) return status;
    vt_uvc_free(*program);
    return VT_FAIL_MEMORY(error);
}

vt_status vt_bundled_get(vt_bundled *bundled, const vt_format *format, const vt_uvc_program **program,
                         vt_error *error) {
    vt_uvc_program *found = NULL;
    pthread_mutex_lock(&bundled->lock);
    vt_status status = find_or_load(bundled, format, &found, error);
    pthread_mutex_unlock(&bundled->lock);
    if (status == VT_OK) *program = found;
    return status;
}

void vt_bundled_free(vt_bundled *bundled) {
    for (size_t i = 0; i < bundled->loaded.count; i++) vt_uvc_free(bundled->loaded.items[i].program);
    free(bundled->loaded.items);
}
