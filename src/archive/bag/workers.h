/* Works on many files at once and takes their results in order, in bounded memory. */
#ifndef VT_ARCHIVE_BAG_WORKERS_H
#define VT_ARCHIVE_BAG_WORKERS_H

#include "archive/bag/target.h"

/* A status other than VT_OK from work or collect ends the whole job. */
typedef struct {
    const vt_tree *tree;
    vt_target *target; /* the draft that a cancelled job removes, or NULL */
    size_t result_size;
    void *context;
    /* Which regular files to work on, asked once for each in order; NULL for all. */
    bool (*wants)(void *context, const vt_entry *file);
    /* On any thread. result starts as zeros. */
    vt_status (*work)(void *context, const vt_entry *file, void *result, vt_error *error);
    /* On the caller's thread, in the tree's order. */
    vt_status (*collect)(void *context, const vt_entry *file, const void *result, vt_error *error);
} vt_work;

vt_status vt_workers_run(vt_job *job, const vt_work *work, vt_error *error);

#endif
