/* Compares a view with what a reference library makes of the same file, piece by piece as the view arrives.
 */
#ifndef VT_ARCHIVE_SOUND_CHECK_H
#define VT_ARCHIVE_SOUND_CHECK_H

#include "archive/sound/reference.h"

/* Start with `library` and the reference's input set, and all else zero. {0} may be freed. */
typedef struct {
    const vt_sound_library *library;
    vt_sound_reference reference;
    size_t used;              /* bytes of the reference's frames */
    uint64_t compared;        /* bytes */
    uint64_t part_hash;       /* so far */
    vt_status library_status; /* its first failure, with */
    vt_error library_error;
    bool library_has_ended;
    vt_error difference; /* the first, or empty */
} vt_sound_check;

/* Takes each message once `view` has read it. */
void vt_sound_check_message(vt_sound_check *check, const vt_sound_reader *view, uint32_t type, vt_bytes body);

/* After a whole view: VT_FAILED if the two disagree, VT_REFUSED if the library cannot judge. */
vt_status vt_sound_check_end(vt_sound_check *check, const vt_sound_reader *view, vt_error *error);

/* After the decoder has refused the file: whether the library reads it to the end with no doubts. */
bool vt_sound_check_accepts(vt_sound_check *check, uint64_t max_bytes);

void vt_sound_check_free(vt_sound_check *check);

#endif
