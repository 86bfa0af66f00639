/* Writes the tag files of a new bag. */
#ifndef VT_ARCHIVE_BAG_WRITER_H
#define VT_ARCHIVE_BAG_WRITER_H

#include "archive/bag/examine.h"
#include "archive/bag/premis.h"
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
    vt_growing_tag manifest, views, skipped, attributes;
    vt_premis premis;
    vt_buffer info;            /* the user's lines for bag-info.txt */
    VT_ARRAY(char *) decoders; /* the names of those that made a view */
    VT_ARRAY(char *) tags;     /* the paths of all that were made */
    vt_buffer line, path;
} vt_writer;

/* Touches no file yet. vt_writer_free must follow either way. */
vt_status vt_writer_prepare(vt_writer *writer, vt_job *job, const vt_target *target, vt_error *error);
void vt_writer_free(vt_writer *writer);

/* Writes what every bag holds. */
vt_status vt_writer_begin(vt_writer *writer, vt_error *error);

/* In these three a path is the source's, without "data/". The first takes a file's row of views.tsv. */
vt_status vt_writer_add_file(vt_writer *writer, const char *const row[VT_COLUMN_COUNT], uint64_t size,
                             const char *sha256, vt_error *error);
vt_status vt_writer_add_skipped(vt_writer *writer, const vt_entry *entry, const char *link_target,
                                vt_error *error);
vt_status vt_writer_add_attributes(vt_writer *writer, const vt_entry *root, const vt_tree *tree,
                                   vt_error *error);

/* Keeps the object code of the source with that path. */
vt_status vt_writer_add_object(vt_writer *writer, const char *path, vt_bytes object, vt_error *error);

/* Writes the decoders that the rows name, bag-info.txt from the job's counts, then the tag manifest. */
vt_status vt_writer_end(vt_writer *writer, const vt_examiner *examiner, vt_error *error);

#endif
