/* What the page lends to src/archive in place of files and libraries (web/src/machines/uvc/host.ts). */
#ifndef VT_WEB_UVC_HOST_H
#define VT_WEB_UVC_HOST_H

#include "web/call.h"

/* Reads from the item of the request's "files" with that index. Returns the count, or -1. */
VT_WEB_IMPORT("archive", "read") int vt_page_read(size_t file, double offset, void *into, size_t capacity);

/* A digest under way has a number, which is 0 for an unknown algorithm. It ends as hexadecimal digits. */
VT_WEB_IMPORT("archive", "digestBegin") uintptr_t vt_page_digest_begin(const char *algorithm, size_t size);
VT_WEB_IMPORT("archive", "digestAdd")
void vt_page_digest_add(uintptr_t digest, const void *from, size_t size);
VT_WEB_IMPORT("archive", "digestEnd") void vt_page_digest_end(uintptr_t digest, char *into, size_t capacity);

/* Each returns the size of its result, which it cuts to fit. */
VT_WEB_IMPORT("archive", "compress")
size_t vt_page_compress(const void *from, size_t size, void *into, size_t capacity);
VT_WEB_IMPORT("archive", "inflate")
size_t vt_page_inflate(const void *from, size_t size, void *into, size_t capacity);
VT_WEB_IMPORT("archive", "normalise")
size_t vt_page_normalise(const void *from, size_t size, void *into, size_t capacity, bool fold_case);

#endif
