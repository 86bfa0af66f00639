/* Compares a view with what a reference library makes of the same file, row by row as the view arrives. */
#ifndef VT_ARCHIVE_PICTURE_CHECK_H
#define VT_ARCHIVE_PICTURE_CHECK_H

#include "archive/picture/reader.h"
#include "archive/picture/reference.h"

/* {0} may be freed. */
typedef struct {
    const vt_reference_library *library;
    char name[64];
    vt_reference reference;
    uint32_t pictures;        /* that the library has been asked for */
    uint32_t rows;            /* of the latest that it has delivered */
    bool is_finished;         /* with the latest */
    bool has_no_more;         /* the latest is not there */
    vt_status library_status; /* its first failure, with */
    vt_error library_error;
    vt_error difference; /* the first, or empty */
    uint32_t peak;       /* the largest difference in a sample that was tolerated */
    double squares;      /* the sum of their squares, in the latest picture */
} vt_picture_check;

void vt_picture_check_start(vt_picture_check *check, const vt_reference_library *library, int input);
void vt_picture_check_free(vt_picture_check *check);

/* Takes the row that the view has just read. A difference is only noted. */
void vt_picture_check_row(vt_picture_check *check, const vt_picture_reader *view, vt_bytes row);

/* After a whole view: VT_FAILED if the two disagree, VT_REFUSED if the library cannot judge. */
vt_status vt_picture_check_end(vt_picture_check *check, const vt_picture_reader *view, vt_error *error);

/* After the decoder has refused the file: whether the library reads it to the end with no doubts. */
bool vt_picture_check_accepts(vt_picture_check *check, vt_budget budget);

vt_opinion vt_picture_check_opinion(const vt_picture_check *check);

#endif
