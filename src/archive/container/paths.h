/* Turns what a container says of its members into paths that stay within one folder. */
#ifndef VT_ARCHIVE_CONTAINER_PATHS_H
#define VT_ARCHIVE_CONTAINER_PATHS_H

#include "base/buffer.h"

enum { VT_MAX_MEMBER_DEPTH = 1024 }; /* parts of a path; any more are joined to the last */

/* Sets `path` to one with no part that is empty, "." or "..", or longer than `longest` bytes. It may be
 * empty. Returns NULL, or why it means something else than the name, as in "its path is absolute". */
const char *vt_member_path(vt_bytes name, size_t longest, vt_buffer *path);

/* Appends one part of a path with `mark` before its ending, and cut to fit. */
void vt_append_marked(vt_buffer *path, vt_bytes part, const char *mark, size_t longest);

/* Whether a symbolic link with this target, so many folders down, is sure to lead to a place inside. That
 * holds if the target only climbs at its start, and all other links have passed this test. */
bool vt_link_stays_inside(vt_bytes target, size_t depth);

/* Appends the name for a file that has none: the container's own, less ".gz". */
void vt_append_unpacked_name(vt_buffer *name, const char *container);

#endif
