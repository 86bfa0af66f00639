/* Brings one file of the source into the draft, doing only what no earlier run has done. */
#ifndef VT_ARCHIVE_BAG_STORE_H
#define VT_ARCHIVE_BAG_STORE_H

#include "archive/bag/examine.h"
#include "archive/bag/ledger.h"

typedef struct {
    vt_job *job;
    int source;
    vt_ledger *ledger;
    vt_examiner *examiner;
} vt_store;

/* Starts as zeros, and must not be moved: the record points into it. */
typedef struct {
    /* If the source would not give the file: a finding's kind and cause. The rest is then of no use. */
    const char *trouble, *cause;
    vt_entry original; /* as it was when it was read */
    vt_record record;
    bool copied, decoded; /* by this run */
    vt_digest digest;
    vt_examined examined;
} vt_stored;

/* Any thread may call this. It fails only for what would stop the other files too, such as a full disk. */
vt_status vt_store_file(const vt_store *store, const vt_entry *file, vt_stored *stored, vt_error *error);

#endif
