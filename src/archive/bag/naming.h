/* Names what `restore` makes. A name depends on the bag alone, so workers need not agree on anything. */
#ifndef VT_ARCHIVE_BAG_NAMING_H
#define VT_ARCHIVE_BAG_NAMING_H

#include "archive/bag/reader.h"

typedef struct {
    const vt_bag *bag;
    size_t longest_name; /* that the file system takes */
} vt_naming;

/* Puts in `path` that of a part of the file's rendering, from 1, or with part 0 that of its copy; still under
 * "data/". Returns NULL, or why it is not the usual one. */
const char *vt_choose_name(const vt_naming *naming, const vt_entry *file, uint64_t part, vt_buffer *path);

#endif
