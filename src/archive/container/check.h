/* Compares a container's view with what the reference libraries make of the file, as the view arrives. */
#ifndef VT_ARCHIVE_CONTAINER_CHECK_H
#define VT_ARCHIVE_CONTAINER_CHECK_H

#include "archive/container/compare.h"

/* Start from {.viewing = ...}. {0} may be freed. */
typedef struct {
    const vt_viewing *viewing;
    vt_container_library *library;
    char name[64];
    bool is_open;
    vt_comparison comparison;

    vt_status status; /* the first difference or failure that ends the check, with */
    vt_error error;
    vt_error gap; /* why the first member that could not be compared was passed over */

    /* Of the present member. */
    vt_library_member theirs;
    bool is_passed_over, has_run_out;
    uint64_t offset; /* of `bytes`, or of the end once they have run out */
    vt_bytes bytes;  /* the library's next */
} vt_container_check;

/* For each member, once its properties are known. Its contents follow; a piece with no data is zeros. */
void vt_container_check_begin(vt_container_check *check, const vt_member *member);
void vt_container_check_contents(vt_container_check *check, const vt_member *member, uint64_t offset,
                                 vt_bytes piece);
void vt_container_check_end(vt_container_check *check, const vt_member *member);

/* These two are the `judge` and `library_accepts` of a vt_view_kind. */
vt_status vt_container_check_judge(vt_container_check *check, vt_opinion *opinion, vt_error *error);
bool vt_container_check_accepts(vt_container_check *check, const vt_member *last, vt_opinion *opinion);

void vt_container_check_free(vt_container_check *check);

#endif
