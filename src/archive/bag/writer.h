/* Writes the tag files of a new bag. */
#ifndef VT_ARCHIVE_BAG_WRITER_H
#define VT_ARCHIVE_BAG_WRITER_H

#include "archive/bag/layout.h"
#include "archive/bag/target.h"

#include <stdio.h>

/* A tag file that grows a line at a time; it is made when its first line comes. */
typedef struct {
    const char *path;
    FILE *stream;
} vt_growing_tag;

typedef struct {
    vt_job *job;
    const vt_target *target;
    char date[16];
    vt_growing_tag manifest, views, skipped;
    VT_ARRAY(char *) tags; /* the paths of all that were made */
    vt_buffer line;
} vt_writer;

/* Touches no file yet. vt_writer_free must follow either way. */
vt_status vt_writer_prepare(vt_writer *writer, vt_job *job, const vt_target *target, vt_error *error);
void vt_writer_free(vt_writer *writer);

/* Writes what every bag holds. */
vt_status vt_writer_begin(vt_writer *writer, vt_error *error);

/* Lists one payload file, given its row of views.tsv. */
vt_status vt_writer_add_file(vt_writer *writer, const char *digest, const char *const row[VT_COLUMN_COUNT],
                             vt_error *error);
vt_status vt_writer_add_skipped(vt_writer *writer, const char *path, const char *kind,
                                const char *link_target, vt_error *error);

/* A vt_kit_taker, for a path relative to uvc/decoders/. */
vt_status vt_writer_add_decoder_file(void *writer, const char *path, vt_bytes bytes, vt_error *error);

/* Writes bag-info.txt from the job's counts, then the tag manifest. */
vt_status vt_writer_end(vt_writer *writer, vt_error *error);

#endif
