/* Fills a vt_error and hands back the status, so that a failure is one return statement. */
#ifndef VT_BASE_ERROR_H
#define VT_BASE_ERROR_H

#include <vitrine/base.h>

#define VT_PRINTF(format_at, arguments_at) __attribute__((format(printf, format_at, arguments_at)))

void vt_error_set(vt_error *error, const char *format, ...) VT_PRINTF(2, 3);

/* Puts "<formatted text>: " before the message that error holds. */
void vt_error_prefix(vt_error *error, const char *format, ...) VT_PRINTF(2, 3);

/* Macros, so that the static analyser sees which status comes back. */
#define VT_FAIL(error, status, ...) (vt_error_set(error, __VA_ARGS__), (vt_status)(status))
#define VT_FAIL_MEMORY(error) VT_FAIL(error, VT_LIMIT, "this computer has no more memory to give")

#endif
