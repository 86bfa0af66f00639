/* Tells tar and ZIP files, which need not start with a signature. */
#ifndef VT_ARCHIVE_CONTAINER_SIGNS_H
#define VT_ARCHIVE_CONTAINER_SIGNS_H

#include "archive/identify.h"

bool vt_is_tar(const vt_specimen *file);
bool vt_is_zip(const vt_specimen *file);

#endif
