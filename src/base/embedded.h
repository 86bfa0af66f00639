/* Files built into the library. vt_embed() in cmake/Embed.cmake defines each set. */
#ifndef VT_BASE_EMBEDDED_H
#define VT_BASE_EMBEDDED_H

#include <vitrine/base.h>

#include <string.h>

/* Each file's bytes are followed by a zero byte that its size leaves out. */
typedef struct {
    const vt_source *files;
    size_t count;
} vt_embedded;

/* The file of that name; its data is NULL if the set has none. */
static inline vt_bytes vt_embedded_find(const vt_embedded *set, const char *name) {
    for (size_t i = 0; i < set->count; i++)
        if (strcmp(set->files[i].name, name) == 0) return set->files[i].bytes;
    return (vt_bytes){0};
}

#endif
