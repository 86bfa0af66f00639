/* Finds the decoder for each file that is packed, takes and checks its view, and words its row of views.tsv.
 */
#ifndef VT_ARCHIVE_BAG_EXAMINE_H
#define VT_ARCHIVE_BAG_EXAMINE_H

#include "archive/bag/job.h"
#include "archive/bag/layout.h"
#include "archive/identify.h"
#include "archive/kit.h"

typedef struct vt_examiner vt_examiner;

/* Reads the user's own decoders, if the job has any. */
vt_status vt_examiner_open(vt_job *job, vt_examiner **examiner, vt_error *error);
void vt_examiner_free(vt_examiner *examiner);

/* A digest of all that decides a row besides the file: the release, the decoders and the job's limits. */
vt_digest vt_examiner_digest(const vt_examiner *examiner);

typedef struct {
    vt_identity identity;
    const char *decoder; /* the name of the one that `view` tells of; NULL if none took the file on */
    vt_view_result view;
    char restored_as[16];
    vt_error note;
} vt_examined;

/* Any thread may call this. path is the file's, within the payload. Fails only if the
 * file cannot be read or an engine cannot be had. */
vt_status vt_examine(vt_examiner *examiner, int input, const char *path, vt_examined *examined,
                     vt_error *error);

/* For source that its emulator cannot build alone: builds it in the open folder that is being packed, and
 * examines the object code in its place. Given the file's row so far, with its path in that folder. Leaves
 * examined->decoder NULL if that row stands; else the bag must keep the object, unless it is empty. */
vt_status vt_examine_object(vt_examiner *examiner, int folder, const char *const row[VT_COLUMN_COUNT],
                            vt_examined *examined, vt_buffer *object, vt_error *error);

/* Fills all columns but the path, with "" for an empty one. They last as long as `examined` and the examiner.
 */
void vt_examined_row(const vt_examined *examined, const char *row[VT_COLUMN_COUNT]);

/* Reports what there is to say of a row, fresh or recorded earlier, under that path. */
void vt_report_row(vt_job *job, const char *path, const char *const row[VT_COLUMN_COUNT]);

/* Reports each of the user's decoders that is not among those named, which made a view. */
void vt_examiner_report_idle(const vt_examiner *examiner, vt_job *job, const char *const *used, size_t count);

/* Hands over what a bag keeps of the decoder with that name, by paths relative to uvc/decoders/. Decoders may
 * share a path, which then has the same bytes. */
vt_status vt_examiner_files(const vt_examiner *examiner, const char *decoder, vt_kit_taker take,
                            void *context, vt_error *error);

#endif
