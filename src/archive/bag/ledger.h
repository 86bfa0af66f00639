/* What pack has stored so far: the records of earlier runs, and the journal to which this one adds its own.
 */
#ifndef VT_ARCHIVE_BAG_LEDGER_H
#define VT_ARCHIVE_BAG_LEDGER_H

#include "archive/bag/journal.h"
#include "archive/bag/layout.h"
#include "archive/bag/workspace.h"

/* One file, copied and examined. */
typedef struct {
    uint64_t source_stamp, copy_stamp;
    const char *sha256;
    vt_uvc_engine engine;             /* that made its view */
    const char *row[VT_COLUMN_COUNT]; /* the path is without "data/" */
} vt_record;

typedef struct {
    bool same_settings;    /* as this run's, so its rows still hold */
    uint64_t synced_lines; /* whose copies are known to have reached the disk */
} vt_earlier_run;

typedef struct {
    vt_record record;
    const vt_earlier_run *run;
    uint64_t line; /* from 1, within that run */
} vt_earlier;

/* Start from VT_NO_LEDGER and fill in the first four fields. vt_ledger_free must follow. */
typedef struct {
    const vt_workspace *space;
    const vt_tree *source;
    vt_digest settings; /* of all that decides a row besides the file */
    bool has_info;      /* this run was given elements for bag-info.txt */

    vt_shards shards;           /* that have journals */
    const vt_earlier **earlier; /* the best for each entry of the source, or NULL */
    vt_arena arena;
    uint64_t own_size; /* of the whole lines in this shard's journal */

    vt_journal journal;
    atomic_bool has_records; /* of this run */
    atomic_int sync_failure; /* errno */
    pthread_t syncer;
    bool is_syncing, stops_syncing;
    pthread_mutex_t lock; /* guards stops_syncing */
    pthread_cond_t stop;
} vt_ledger;

#define VT_NO_LEDGER \
    ((vt_ledger){    \
        .journal = VT_NO_JOURNAL, .lock = PTHREAD_MUTEX_INITIALIZER, .stop = PTHREAD_COND_INITIALIZER})

/* Reads every journal that may tell of the files of the job's shard. */
vt_status vt_ledger_read(vt_ledger *ledger, vt_job *job, vt_error *error);

static inline const vt_earlier *vt_ledger_find(const vt_ledger *ledger, const vt_entry *file) {
    return ledger->earlier[file - ledger->source->items];
}

/* Begins a run in the shard's journal. From now on the draft is synced every few seconds. */
vt_status vt_ledger_begin(vt_ledger *ledger, const vt_shard *shard, vt_error *error);

/* Any thread may call this. A ledger that was not begun keeps nothing. */
vt_status vt_ledger_add(vt_ledger *ledger, const vt_record *record, vt_error *error);

/* Stops the syncing, and tells whether any of it failed. */
vt_status vt_ledger_stop(vt_ledger *ledger, vt_error *error);

/* Then syncs once more and, if the shard is finished, says so in its journal. */
vt_status vt_ledger_settle(vt_ledger *ledger, bool finished, vt_error *error);

void vt_ledger_free(vt_ledger *ledger);

#endif
