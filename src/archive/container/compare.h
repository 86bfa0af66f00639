/* Compares the kind, name and properties that a member has in the view and in a reference library. */
#ifndef VT_ARCHIVE_CONTAINER_COMPARE_H
#define VT_ARCHIVE_CONTAINER_COMPARE_H

#include "archive/container/reference.h"

/* What the view's Others and Asides show of the things that libarchive reads in another way, or not at all.
 */
typedef struct {
    vt_container_format format;
    bool has_global_records; /* of pax, which libarchive passes over */
    bool has_trailer;        /* after a tar archive's end mark, in which libarchive may find stale headers */
    bool has_access_list;    /* of the present member, from which libarchive takes its mode */
    /* Of the present member of a ZIP file, whose local header libarchive prefers. */
    bool is_from_unix, has_unix_time, has_other_time;
    vt_buffer local_name;
} vt_comparison;

/* Takes an Other or an Aside. */
void vt_comparison_note(vt_comparison *self, uint32_t type, vt_bytes body);

/* Forgets the member. */
void vt_comparison_next(vt_comparison *self);

/* VT_FAILED if they differ, and VT_REFUSED if the library cannot judge. */
vt_status vt_compare_member(const vt_comparison *self, const vt_member *ours, const vt_library_member *theirs,
                            const char *library, vt_error *error);

#endif
