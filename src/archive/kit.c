/* Walks the files that cmake/BagFiles.cmake builds into the library. */
#include "archive/kit.h"

#include "base/embedded.h"

extern const vt_embedded vt_kit_files;

vt_status vt_kit_each(vt_kit_taker take, void *context, vt_error *error) {
    vt_status status = VT_OK;
    for (size_t i = 0; i < vt_kit_files.count && status == VT_OK; i++)
        status = take(context, vt_kit_files.files[i].name, vt_kit_files.files[i].bytes, error);
    return status;
}
