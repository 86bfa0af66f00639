/* The folder beside a bag's place in which its draft and its journals outlast a run of pack. */
#ifndef VT_ARCHIVE_BAG_WORKSPACE_H
#define VT_ARCHIVE_BAG_WORKSPACE_H

#include "archive/bag/shards.h"
#include "archive/bag/target.h"

/* Start from VT_NO_WORKSPACE, and end with vt_workspace_close whatever happened. */
typedef struct {
    vt_target *target;
    vt_buffer path; /* for messages; its last part is its name in the target's parent */
    int folder, lock;
    int payload;    /* the draft's data/ */
    mode_t allowed; /* the permissions that the umask leaves to a new folder */
} vt_workspace;

#define VT_NO_WORKSPACE ((vt_workspace){.folder = -1, .lock = -1, .payload = -1})

/* Finds the workspace of a chosen target, or makes it unless the job is a merge, and locks the part of it
 * that belongs to the job's shard. Opens the draft as target->draft. source is an open folder of the source.
 */
vt_status vt_workspace_open(vt_workspace *space, vt_job *job, vt_target *target, int source, vt_error *error);

/* Makes the folders of the source in the draft, or puts right those that are there. */
vt_status vt_workspace_make_folders(vt_workspace *space, mode_t root_mode, const vt_tree *source,
                                    vt_error *error);

/* The rest is not for a shard, since it needs the whole lock. */

/* Removes the draft's tag files, and all of its payload that the source lacks. Notes each such file. */
vt_status vt_workspace_prune(vt_workspace *space, vt_job *job, const vt_tree *source, const char *source_name,
                             vt_error *error);

/* Gives the draft's folders their times, once nothing more will be put in them. */
vt_status vt_workspace_date_folders(const vt_workspace *space, const vt_entry *root, const vt_tree *source,
                                    vt_error *error);

/* Gives the draft its name, and removes the workspace. */
vt_status vt_workspace_publish(vt_workspace *space, vt_job *job, vt_error *error);
void vt_workspace_remove(vt_workspace *space);

/* Removes what a run left that was killed after it had named the bag. */
void vt_workspace_tidy(vt_target *target);

/* For a bag that could not be opened: says so in the error if it is still a draft. */
void vt_workspace_explain(const char *bag, vt_error *error);

void vt_workspace_close(vt_workspace *space);

#endif
