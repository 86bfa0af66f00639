/* Loads libtiff, lets it read a file, and hears its complaints. */
#include "archive/picture/reference_tiff.h"

#include "reference_files.h"

#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

enum { LARGEST_ALLOCATION = 96 << 20 };

vt_status vt_tiff_load(const vt_tiff_functions **call, vt_error *error) {
    static vt_tiff_functions functions;
    static const char *const names[] = {VT_TIFF_FUNCTIONS(VT_AS_NAME) NULL};
    static vt_shared_library library = {VT_LIBTIFF, names, &functions, false};
    *call = &functions;
    return vt_shared_library_load(&library, error);
}

static tmsize_t on_read(thandle_t context, void *into, tmsize_t size) {
    vt_tiff_handle *handle = context;
    size_t got = 0;
    if (handle->position >= handle->file->size) return 0;
    if (!vt_read_at(handle->file->input, handle->position, into, (size_t)size, &got)) return -1;
    handle->position += got;
    return (tmsize_t)got;
}

static tmsize_t on_write(thandle_t context, void *from, tmsize_t size) {
    (void)context, (void)from, (void)size;
    return -1;
}

static toff_t on_seek(thandle_t context, toff_t offset, int whence) {
    vt_tiff_handle *handle = context;
    uint64_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? handle->position : handle->file->size;
    return handle->position = base + offset;
}

static int on_close(thandle_t context) {
    (void)context;
    return 0;
}

static toff_t on_size(thandle_t context) {
    return ((vt_tiff_handle *)context)->file->size;
}

/* Without a mapping, libtiff reads a whole strip into memory before it gives the first row. */
static int on_map(thandle_t context, void **start, toff_t *size) {
    vt_tiff_file *file = ((vt_tiff_handle *)context)->file;
    if (!file->mapping && file->size <= SIZE_MAX / 2) {
        void *mapping = mmap(NULL, (size_t)file->size, PROT_READ, MAP_SHARED, file->input, 0);
        if (mapping != MAP_FAILED) file->mapping = mapping;
    }
    *start = file->mapping;
    *size = file->size;
    return file->mapping != NULL;
}

static void on_unmap(thandle_t context, void *start, toff_t size) {
    (void)context, (void)start, (void)size;
}

void vt_tiff_drop_pages(vt_tiff_file *file) {
    if (file->mapping) madvise(file->mapping, (size_t)file->size, MADV_DONTNEED);
}

void vt_tiff_unmap(vt_tiff_file *file) {
    if (file->mapping) munmap(file->mapping, (size_t)file->size);
    file->mapping = NULL;
}

__attribute__((format(printf, 4, 0))) static int on_error(TIFF *tiff, void *context, const char *module,
                                                          const char *format, va_list arguments) {
    (void)tiff, (void)module;
    vt_tiff_file *file = context;
    file->has_warned = true;
    if (!*file->complaint) vsnprintf(file->complaint, sizeof file->complaint, format, arguments);
    return 1;
}

static int on_warning(TIFF *tiff, void *context, const char *module, const char *format, va_list arguments) {
    (void)tiff, (void)module, (void)arguments;
    vt_tiff_file *file = context;
    file->has_warned |= !strstr(format, "Old-style LZW");
    file->has_ignored_tag |= strcasestr(format, "ignor") != NULL;
    file->has_guessed_sizes |= strstr(format, "calculating from imagelength") != NULL;
    file->has_ignored_palette |= strstr(format, "BitsPerSample tag was not read before") != NULL;
    return 1;
}

static const char *complaint(const vt_tiff_file *file) {
    return *file->complaint ? file->complaint : "it gives no reason";
}

/* libtiff's errors have no codes, only words. */
vt_status vt_tiff_failure(const vt_tiff_file *file, vt_error *error) {
    static const char *const beyond[] = {"memory",      "no space",  "support",  "not configured",
                                         "implemented", "precision", "sampling", "too large"};
    if (file->has_guessed_sizes)
        return VT_FAIL(error, VT_REFUSED, "it guesses the sizes of the strips, and then: %s",
                       complaint(file));
    for (size_t i = 0; i < VT_COUNT(beyond); i++)
        if (strcasestr(file->complaint, beyond[i])) return VT_FAIL(error, VT_REFUSED, "%s", file->complaint);
    return VT_FAIL(error, VT_FAILED, "%s", complaint(file));
}

/* libtiff is stricter about directories than real writers are, so its refusal does not prove damage. */
vt_status vt_tiff_open(vt_tiff_handle *handle, vt_tiff_file *file, uint64_t directory, bool is_mapped,
                       vt_error *error) {
    static const char *const modes[2][2] = {{"rm", "rmh"}, {"r", "rh"}}; /* m: no mapping; h: header only */
    const vt_tiff_functions *call = file->call;
    vt_tiff_close(handle);
    *handle = (vt_tiff_handle){.file = file};
    TIFFOpenOptions *options = call->TIFFOpenOptionsAlloc();
    if (!options) return VT_FAIL_MEMORY(error);
    call->TIFFOpenOptionsSetMaxSingleMemAlloc(options, LARGEST_ALLOCATION);
    call->TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, file);
    call->TIFFOpenOptionsSetWarningHandlerExtR(options, on_warning, file);
    *file->complaint = 0;
    handle->tiff = call->TIFFClientOpenExt("file", modes[is_mapped][directory != 0], handle, on_read,
                                           on_write, on_seek, on_close, on_size, on_map, on_unmap, options);
    call->TIFFOpenOptionsFree(options);
    if (handle->tiff && (!directory || call->TIFFSetSubDirectory(handle->tiff, directory))) return VT_OK;
    return VT_FAIL(error, VT_REFUSED, "%s", complaint(file));
}

void vt_tiff_close(vt_tiff_handle *handle) {
    if (handle->tiff) handle->file->call->TIFFClose(handle->tiff);
    handle->tiff = NULL;
}
