/* The file or folder that is packed. A single file is a tree of one entry in its folder. */
#ifndef VT_ARCHIVE_BAG_ORIGIN_H
#define VT_ARCHIVE_BAG_ORIGIN_H

#include "archive/bag/tree.h"

/* Start from VT_NO_ORIGIN, and end with vt_origin_close whatever happened. */
typedef struct {
    int folder;     /* that the tree's paths start from */
    vt_buffer name; /* its path, for messages */
    vt_entry root;  /* what the user named */
    vt_tree tree;
    vt_buffer scratch;
} vt_origin;

#define VT_NO_ORIGIN ((vt_origin){.folder = -1})

vt_status vt_origin_open(vt_origin *source, const char *path, vt_error *error);
vt_status vt_origin_list(vt_origin *source, vt_job *job, vt_error *error);
void vt_origin_close(vt_origin *source);

/* The entry's path as the user would write it. It lasts until the next call, and is for the caller's thread.
 */
const char *vt_origin_path(vt_origin *source, vt_job *job, const vt_entry *entry);

/* Reports a problem if the file cannot be stored. */
void vt_origin_check(vt_origin *source, vt_job *job, const vt_entry *file);

/* Lists the source once more, and reports each file that is new or is no longer as the tree has it. */
vt_status vt_origin_recheck(vt_origin *source, vt_job *job, vt_error *error);

#endif
