/* Compares a view with what a reference library makes of the same file, row by row as the view arrives. */
#ifndef VT_ARCHIVE_PICTURE_CHECK_H
#define VT_ARCHIVE_PICTURE_CHECK_H

#include "archive/picture/reader.h"
#include "archive/picture/reference.h"
#include "archive/view_budget.h"

/* {0} may be freed. */
typedef struct {
    const vt_reference_library *library;
    char name[64];
    vt_reference reference;
    bool opened;
    uint32_t rows;            /* that the library has delivered */
    vt_status library_status; /* its first failure, with */
    vt_error library_error;
    vt_error difference; /* the first, or empty */
} vt_picture_check;

void vt_picture_check_start(vt_picture_check *check, const vt_reference_library *library, int input);
void vt_picture_check_free(vt_picture_check *check);

/* A difference is only noted: the decoder may yet find the damage that explains it. */
void vt_picture_check_row(vt_picture_check *check, const vt_picture *picture, vt_bytes row);

/* After a whole view: VT_FAILED if the two disagree, VT_REFUSED if the library cannot judge. */
vt_status vt_picture_check_end(vt_picture_check *check, const vt_picture_reader *view, vt_error *error);

/* After the decoder has refused the file: whether the library reads it to the end with no doubts. */
bool vt_picture_check_accepts(vt_picture_check *check, const vt_budget *budget);

#endif
