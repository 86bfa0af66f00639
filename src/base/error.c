/* Formats error messages. */
#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void vt_error_set(vt_error *error, const char *format, ...) {
    if (!error) return;
    vt_error fresh; /* an argument may be the old message */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *error = fresh;
}

void vt_error_prefix(vt_error *error, const char *format, ...) {
    if (!error) return;
    char prefix[sizeof error->message * 2 / 3]; /* a long path must leave room for the cause */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(prefix, sizeof prefix, format, arguments);
    va_end(arguments);
    vt_error_set(error, "%s: %s", prefix, error->message);
}
