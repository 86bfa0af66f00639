/* The files that every bag keeps under uvc/, whatever it holds: "README.txt", "LICENSE.txt", "emulator.c" and
 * the conformance suite, "tests/...". */
#ifndef VT_ARCHIVE_KIT_H
#define VT_ARCHIVE_KIT_H

#include <vitrine/base.h>

/* path is relative to uvc/. Both it and the bytes are valid during the call. */
typedef vt_status (*vt_kit_taker)(void *context, const char *path, vt_bytes bytes, vt_error *error);

/* Hands over each file, in the same order every time, and stops at the first status that is not VT_OK. */
vt_status vt_kit_each(vt_kit_taker take, void *context, vt_error *error);

#endif
