/* Shares a collection out among shards, and judges from their journals whether all have done their part. */
#ifndef VT_ARCHIVE_BAG_SHARDS_H
#define VT_ARCHIVE_BAG_SHARDS_H

#include "archive/bag/job.h"

enum { VT_MAX_SHARDS = 100000, VT_SHARD_PLACES = 1 << 30 };

typedef struct {
    uint64_t number, count;
    /* What its journal tells of its last run. */
    bool finished;
    const char *mismatch; /* why that run does not go with this one, or NULL */
} vt_shard;

/* Refuses options that name no shard, or that ask to merge as well. */
vt_status vt_shard_check_options(const vt_bag_options *options, uint64_t most, vt_error *error);

/* Work that is not sharded is that of shard 1/1. */
vt_shard vt_shard_chosen(const vt_bag_options *options);

/* When packing, each path has a place that depends on nothing else, and each shard has a range of places. So
 * shards agree on their files even if the source changes between their starts. */
uint64_t vt_shard_start(const vt_shard *shard);
uint64_t vt_shard_end(const vt_shard *shard);
uint64_t vt_shard_of_path(const char *path, uint64_t count);

/* Appends folder/command-K-of-N.journal and returns the text. */
const char *vt_shard_journal(vt_buffer *path, const char *folder, const char *command, const vt_shard *shard);

/* By count, then by number. */
typedef VT_ARRAY(vt_shard) vt_shards;

/* Lists the shards that have a journal of this command in the open folder, which messages call `name`. */
vt_status vt_shards_list(int folder, const char *name, const char *command, vt_shards *shards,
                         vt_error *error);

/* The number of shards that the work was split into: that of a complete set, else that of the fullest. */
uint64_t vt_shards_split(const vt_shards *shards);

/* NULL if it has no journal. */
vt_shard *vt_shards_find(const vt_shards *shards, uint64_t number, uint64_t count);

/* Reports as a problem each of `count` shards that is missing, unfinished or mismatched. False if none is. */
bool vt_shards_report(const vt_shards *shards, uint64_t count, vt_job *job);

#endif
