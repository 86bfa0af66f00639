/* The results that the shards of verify leave in a folder outside the bag, and their merging. */
#ifndef VT_ARCHIVE_BAG_AUDIT_H
#define VT_ARCHIVE_BAG_AUDIT_H

#include "archive/bag/journal.h"
#include "archive/bag/reader.h"

/* Start from VT_NO_AUDIT, and end with vt_audit_close whatever happened. */
typedef struct {
    vt_bag *bag;
    int folder;
    vt_journal journal;
    const vt_entry *file; /* whose findings are being reported */
} vt_audit;

#define VT_NO_AUDIT ((vt_audit){.folder = -1, .journal = VT_NO_JOURNAL})

/* Opens the folder that the job's options name. A shard makes it, and wipes out its own earlier result. */
vt_status vt_audit_open(vt_audit *audit, vt_bag *bag, vt_error *error);
void vt_audit_close(vt_audit *audit);

/* For a shard, once the bag is read: records the job's findings from begin to end, then its counts. */
void vt_audit_begin(vt_audit *audit);
vt_status vt_audit_end(vt_audit *audit, vt_error *error);

/* Gives the job the findings and counts of all shards. VT_REFUSED, after that, unless all have finished. */
vt_status vt_audit_merge(vt_audit *audit, vt_error *error);

#endif
