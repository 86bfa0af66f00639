/* The arithmetic of shards, the names of their journals, and the roll call before a merge. */
#include "archive/bag/shards.h"

#include "archive/bag/tree.h"
#include "base/hash.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

vt_status vt_shard_check_options(const vt_bag_options *options, uint64_t most, vt_error *error) {
    if (options->shard > options->shards || (options->shards && !options->shard))
        return VT_FAIL(error, VT_REFUSED, "the shard must be from 1 to the number of shards");
    if (options->shards > most)
        return VT_FAIL(error, VT_REFUSED, "no more than %" PRIu64 " shards can be merged", most);
    if (options->shards && options->merge)
        return VT_FAIL(error, VT_REFUSED, "merging is a step of its own, after all the shards");
    return VT_OK;
}

vt_shard vt_shard_chosen(const vt_bag_options *options) {
    if (!options->shards) return (vt_shard){.number = 1, .count = 1};
    return (vt_shard){.number = options->shard, .count = options->shards};
}

static uint64_t first_place(uint64_t shards_before, uint64_t count) {
    return (shards_before * VT_SHARD_PLACES + count - 1) / count;
}

uint64_t vt_shard_start(const vt_shard *shard) {
    return first_place(shard->number - 1, shard->count);
}

uint64_t vt_shard_end(const vt_shard *shard) {
    return first_place(shard->number, shard->count);
}

uint64_t vt_shard_of_path(const char *path, uint64_t count) {
    /* The last bytes hardly reach the top bits of FNV, and numbered files differ in just those. */
    const uint64_t golden_ratio = UINT64_C(0x9E3779B97F4A7C15);
    uint64_t hash = vt_hash64(VT_HASH64_START, path, strlen(path));
    for (int round = 0; round < 2; round++) hash = (hash ^ hash >> 32) * golden_ratio;
    uint64_t place = (hash >> 32) % VT_SHARD_PLACES;
    return place * count / VT_SHARD_PLACES + 1;
}

const char *vt_shard_journal(vt_buffer *path, const char *folder, const char *command,
                             const vt_shard *shard) {
    char name[96];
    snprintf(name, sizeof name, "%s-%" PRIu64 "-of-%" PRIu64 ".journal", command, shard->number,
             shard->count);
    return vt_path_join(path, folder, name);
}

static bool parse_name(const char *name, const char *command, vt_shard *shard) {
    const char *first = strchr(name, '-'), *last = strrchr(name, '-');
    if (!first) return false;
    *shard = (vt_shard){.number = strtoull(first + 1, NULL, 10), .count = strtoull(last + 1, NULL, 10)};
    vt_buffer proper = {0};
    bool same = strcmp(name, vt_shard_journal(&proper, "", command, shard)) == 0;
    vt_buffer_free(&proper);
    return same && shard->number && shard->number <= shard->count && shard->count <= VT_MAX_SHARDS;
}

static int compare_shards(const void *left, const void *right) {
    const vt_shard *a = left, *b = right;
    if (a->count != b->count) return a->count < b->count ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

vt_status vt_shards_list(int folder, const char *name, const char *command, vt_shards *shards,
                         vt_error *error) {
    vt_tree names = {0};
    vt_status status = vt_tree_list_names(folder, name, &names, error);
    vt_shard shard;
    for (size_t i = 0; i < names.count; i++)
        if (parse_name(names.items[i].path, command, &shard)) (void)VT_PUSH(*shards, shard);
    vt_tree_free(&names);
    if (shards->count) qsort(shards->items, shards->count, sizeof shard, compare_shards);
    return shards->failed ? VT_FAIL_MEMORY(error) : status;
}

static bool is_done(const vt_shard *shard) {
    return shard->finished && !shard->mismatch;
}

uint64_t vt_shards_split(const vt_shards *shards) {
    uint64_t best = 0, most = 0, present = 0, done = 0;
    for (size_t i = 0; i < shards->count; i++) {
        const vt_shard *shard = &shards->items[i];
        if (i && shard[-1].count != shard->count) present = done = 0;
        done += is_done(shard);
        if (done == shard->count) return done;
        if (++present <= most) continue;
        most = present;
        best = shard->count;
    }
    return best;
}

static void report(vt_job *job, const vt_shard *shard, const char *kind, const char *cause) {
    char name[64];
    snprintf(name, sizeof name, "shard %" PRIu64 "/%" PRIu64, shard->number, shard->count);
    vt_job_problem(job, name, kind, "%s", cause);
}

vt_shard *vt_shards_find(const vt_shards *shards, uint64_t number, uint64_t count) {
    const vt_shard key = {.number = number, .count = count};
    return shards->count ? bsearch(&key, shards->items, shards->count, sizeof key, compare_shards) : NULL;
}

bool vt_shards_report(const vt_shards *shards, uint64_t count, vt_job *job) {
    uint64_t before = job->summary.problems;
    for (vt_shard wanted = {.number = 1, .count = count}; wanted.number <= count; wanted.number++) {
        const vt_shard *shard = vt_shards_find(shards, wanted.number, count);
        if (!shard)
            report(job, &wanted, "missing", "it has not been run");
        else if (!shard->finished)
            report(job, shard, "unfinished", "it was stopped, or failed, before its end");
        else if (shard->mismatch)
            report(job, shard, "mismatched", shard->mismatch);
    }
    /* Beside a complete set, journals of another split are only what an earlier attempt left. */
    for (size_t i = 0; i < shards->count && job->summary.problems > before; i++)
        if (shards->items[i].count != count)
            report(job, &shards->items[i], "mismatched", "it was run with another number of shards");
    return job->summary.problems > before;
}
