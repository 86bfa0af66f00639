/* The folder in which compiled modules are kept between runs. */
#ifndef VT_UVC_NATIVE_CACHE_H
#define VT_UVC_NATIVE_CACHE_H

#include "base/digest.h"

/* Puts in path where the code for that module is, or would be, kept. False if there is no folder that this
 * user alone can write to. */
bool vt_cache_locate(const vt_digest *module, vt_buffer *path);

/* Whether the file is there and whole. */
bool vt_cache_holds(const char *path);

/* Keeps a copy of the library under that path if it can, and makes room by removing what was not used for
 * longest. */
void vt_cache_keep(const char *path, const char *library);

#endif
