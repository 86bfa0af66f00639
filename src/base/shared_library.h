/* Loads a library when it is first wanted. Linking it would slow the start of every command, and would keep
 * Vitrine from starting where the library is missing. */
#ifndef VT_BASE_SHARED_LIBRARY_H
#define VT_BASE_SHARED_LIBRARY_H

#include <vitrine/base.h>

typedef struct {
    const char *file;
    const char *const *names; /* NULL follows the last */
    void *functions;          /* a struct with a pointer for each name, in that order */
    bool loaded;
} vt_shared_library;

/* VT_REFUSED if the library or one of its functions is missing. Any thread may call this, and need not keep
 * count. The library stays until the process ends. */
vt_status vt_shared_library_load(vt_shared_library *library, vt_error *error);

/* Defines the struct `name`, with a pointer for each function that LIST(X) passes to X, and the function
 * `load_name(error)` that fills it:
 *
 *     #define GIF_FUNCTIONS(X) X(DGifOpen) X(DGifCloseFile)
 *     VT_SHARED_LIBRARY(giflib, VT_LIBGIF, GIF_FUNCTIONS)      and then      giflib.DGifOpen(...)
 *
 * The build writes the names of the reference libraries' files to "reference_files.h". */
/* NOLINTBEGIN(bugprone-macro-parentheses): `name` is a declarator */
#define VT_SHARED_LIBRARY(name, file, LIST)                               \
    static struct { LIST(VT_AS_POINTER) } name;                           \
    static vt_status load_##name(vt_error *error) {                       \
        static const char *const names[] = {LIST(VT_AS_NAME) NULL};       \
        static vt_shared_library library = {file, names, &(name), false}; \
        return vt_shared_library_load(&library, error);                   \
    }
/* NOLINTEND(bugprone-macro-parentheses) */
#define VT_AS_POINTER(function) __typeof__(function) *(function);
#define VT_AS_NAME(function) #function,

#endif
