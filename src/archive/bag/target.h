/* A new folder that is built under a temporary name and takes its own only once it is whole and on disk. */
#ifndef VT_ARCHIVE_BAG_TARGET_H
#define VT_ARCHIVE_BAG_TARGET_H

#include "archive/bag/tree.h"

/* Start from VT_NO_TARGET, and end with vt_target_close whatever happened. */
typedef struct {
    const char *path; /* as the user gave it */
    int parent, draft;
    vt_buffer name;
    char draft_name[48]; /* empty unless vt_target_begin has a draft on disk */
} vt_target;

#define VT_NO_TARGET ((vt_target){.parent = -1, .draft = -1})

/* Makes nothing yet. Refuses a path that exists, or that lies within the open folder `source` (-1 for none).
 */
vt_status vt_target_choose(vt_target *target, const char *path, int source, const char *source_name,
                           vt_error *error);

/* Refuses a target that exists by now. */
vt_status vt_target_check_name(const vt_target *target, vt_error *error);

/* Makes the draft, with these permissions less the umask. Removes one that a killed run has left. */
vt_status vt_target_begin(vt_target *target, mode_t mode, vt_error *error);

/* Makes in `copy` each folder of the tree whose path starts with prefix, without that prefix. */
vt_status vt_target_make_folders(const vt_target *target, int copy, const vt_tree *tree, const char *prefix,
                                 vt_error *error);

/* Sets "<target>: cannot write <path>: <errno's text>" and returns VT_REFUSED. */
#define VT_FAIL_WRITE(error, target, path) (vt_target_error(target, path, error), (vt_status)VT_REFUSED)
void vt_target_error(const vt_target *target, const char *path, vt_error *error);

/* Syncs the open draft, which is `name` in `folder`, and gives it the target's name. */
vt_status vt_target_publish(vt_target *target, vt_job *job, int folder, const char *name, vt_error *error);

/* Removes the draft, if there is one. */
void vt_target_discard(vt_target *target);

/* Names the draft if status is VT_OK, else removes it. Returns status, or what then went wrong. */
vt_status vt_target_close(vt_target *target, vt_job *job, vt_status status, vt_error *error);

#endif
