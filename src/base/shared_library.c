/* Finds a library's functions by their names. */
#include "base/shared_library.h"

#include "base/error.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

static vt_status load(vt_shared_library *library, vt_error *error) {
    void *handle = dlopen(library->file, RTLD_LAZY | RTLD_LOCAL);
    if (!handle) return VT_FAIL(error, VT_REFUSED, "%s", dlerror());
    for (size_t i = 0; library->names[i]; i++) {
        void *address = dlsym(handle, library->names[i]);
        if (!address)
            return VT_FAIL(error, VT_REFUSED, "%s is too old: it has no %s", library->file,
                           library->names[i]);
        memcpy((char *)library->functions + i * sizeof address, (const void *)&address, sizeof address);
    }
    library->loaded = true;
    return VT_OK;
}

vt_status vt_shared_library_load(vt_shared_library *library, vt_error *error) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    vt_status status = library->loaded ? VT_OK : load(library, error);
    pthread_mutex_unlock(&lock);
    return status;
}
