/* Gives meaning to the lines of verify's journals. They hold only what was found in the payload: the merge
 * reads the tag files for itself, and so reports their faults once. */
#include "archive/bag/audit.h"

#include "archive/bag/shards.h"
#include "base/file.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>

#define COMMAND "verify"

enum { FOUND_PLACE = 1, FOUND_PATH, FOUND_KIND, FOUND_CAUSE };
enum { END_FILES = 1, END_BYTES, END_VIEWS, END_ENGINE };

static const char *results_of(const vt_audit *audit) {
    return audit->bag->job->options.results;
}

static int open_folder(const char *path) {
    return open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

static vt_status refuse_inside(const vt_audit *audit, vt_error *error) {
    return VT_FAIL(error, VT_REFUSED, "%s: lies inside %s, which is never changed; choose a place outside it",
                   results_of(audit), audit->bag->name);
}

static vt_status make_folder(const vt_audit *audit, vt_error *error) {
    char *copy = strdup(results_of(audit));
    if (!copy) return VT_FAIL_MEMORY(error);
    int parent = open(dirname(copy), O_PATH | O_DIRECTORY | O_CLOEXEC);
    bool inside = parent >= 0 && vt_lies_within(parent, audit->bag->root);
    vt_close_quietly(parent);
    free(copy);
    if (inside) return refuse_inside(audit, error);
    return mkdir(results_of(audit), 0777) == 0 || errno == EEXIST ? VT_OK
                                                                  : VT_FAIL_ERRNO(error, results_of(audit));
}

vt_status vt_audit_open(vt_audit *audit, vt_bag *bag, vt_error *error) {
    audit->bag = bag;
    const vt_bag_options *options = &bag->job->options;
    audit->folder = open_folder(options->results);
    if (audit->folder < 0 && errno == ENOENT && !options->merge) {
        vt_status status = make_folder(audit, error);
        if (status != VT_OK) return status;
        audit->folder = open_folder(options->results);
    }
    if (audit->folder < 0) return VT_FAIL_ERRNO(error, options->results);
    if (vt_lies_within(audit->folder, bag->root)) return refuse_inside(audit, error);
    if (options->merge) return VT_OK;
    vt_shard shard = vt_shard_chosen(options);
    vt_buffer name = {0};
    bool opened =
        vt_journal_open(&audit->journal, audit->folder, vt_shard_journal(&name, "", COMMAND, &shard), 0);
    vt_status status = opened ? VT_OK : VT_FAIL_AT(error, options->results, vt_buffer_text(&name));
    vt_buffer_free(&name);
    return status;
}

void vt_audit_close(vt_audit *audit) {
    vt_journal_close(&audit->journal);
    vt_close_quietly(audit->folder);
}

/* Stands for this very copy of the bag as it is now, since a result says nothing of any other. */
static vt_digest identify_bag(const vt_bag *bag) {
    vt_hasher hasher;
    (void)vt_hasher_begin(&hasher, "sha256");
    for (size_t i = 0; i < bag->tree.count; i++) {
        const vt_entry *entry = &bag->tree.items[i];
        vt_hasher_add(&hasher, (vt_bytes){(const uint8_t *)entry->path, strlen(entry->path) + 1});
        if (S_ISREG(entry->mode)) vt_hasher_add(&hasher, vt_text_bytes(vt_numeral_of(entry->stamp).text));
    }
    return vt_hasher_end(&hasher);
}

/* A line that cannot be written stops the journal, which vt_audit_end then reports. */
static void record_finding(void *context, const vt_bag_finding *finding) {
    vt_audit *audit = context;
    vt_numeral place = vt_numeral_of((uint64_t)(audit->file - audit->bag->tree.items));
    const char *const fields[] = {finding->problem ? "problem" : "note", place.text, finding->path,
                                  finding->kind, finding->cause};
    vt_journal_add(&audit->journal, fields, VT_COUNT(fields));
}

void vt_audit_begin(vt_audit *audit) {
    vt_digest bag = identify_bag(audit->bag);
    vt_journal_add(&audit->journal, (const char *[]){"run", bag.text}, 2);
    audit->bag->job->witness = record_finding;
    audit->bag->job->witness_context = audit;
}

vt_status vt_audit_end(vt_audit *audit, vt_error *error) {
    vt_job *job = audit->bag->job;
    job->witness = NULL;
    if (job->out_of_memory) return VT_FAIL_MEMORY(error);
    vt_numeral files = vt_numeral_of(job->summary.files), bytes = vt_numeral_of(job->summary.bytes),
               views = vt_numeral_of(job->summary.views);
    const char *const fields[] = {"end", files.text, bytes.text, views.text,
                                  vt_uvc_engine_name(job->summary.engine)};
    return vt_journal_finish(&audit->journal, fields, VT_COUNT(fields))
               ? VT_OK
               : VT_FAIL_ERRNO(error, results_of(audit));
}

typedef struct {
    uint64_t place; /* of its file in the bag's tree */
    size_t order;
    vt_bag_finding finding;
} found;

typedef struct {
    vt_audit *audit;
    vt_job *job;
    vt_digest bag;
    VT_ARRAY(found) findings;
    vt_arena texts;
} merging;

static void take_finding(merging *merge, const vt_journal_reader *reader) {
    found item = {.place = vt_journal_number(reader, FOUND_PLACE),
                  .order = merge->findings.count,
                  .finding = {vt_journal_keep(reader, FOUND_PATH, &merge->texts),
                              vt_journal_keep(reader, FOUND_KIND, &merge->texts),
                              vt_journal_keep(reader, FOUND_CAUSE, &merge->texts),
                              vt_journal_says(reader, "problem")}};
    if (!item.finding.path || !item.finding.kind || !item.finding.cause || !VT_PUSH(merge->findings, item))
        merge->job->out_of_memory = true;
}

static void take_counts(vt_job *job, const vt_journal_reader *reader) {
    job->summary.files += vt_journal_number(reader, END_FILES);
    job->summary.bytes += vt_journal_number(reader, END_BYTES);
    vt_job_count_views(job, vt_journal_number(reader, END_VIEWS), vt_journal_engine(reader, END_ENGINE));
}

/* Learns how the shard ended and, if it `counts`, what it found. */
static vt_status read_result(merging *merge, vt_shard *shard, bool counts, vt_error *error) {
    vt_journal_reader reader = {0};
    vt_buffer path = {0};
    vt_shard_journal(&path, results_of(merge->audit), COMMAND, shard);
    vt_status status = vt_journal_begin_reading(&reader, merge->audit->folder, vt_buffer_text(&path), error);
    shard->finished = false;
    while (status == VT_OK && vt_journal_next(&reader)) {
        if (vt_journal_says(&reader, "run")) {
            if (strcmp(reader.fields[1], merge->bag.text) != 0)
                shard->mismatch = "it checked another bag, or this one before it was changed";
        } else if (vt_journal_says(&reader, "end")) {
            shard->finished = true;
            if (counts && !shard->mismatch) take_counts(merge->job, &reader);
        } else if (counts && !shard->mismatch) {
            take_finding(merge, &reader);
        }
    }
    status = vt_journal_end_reading(&reader, status, error);
    vt_buffer_free(&path);
    return status == VT_OK ? vt_job_poll(merge->job, error) : status;
}

static int compare_found(const void *left, const void *right) {
    const found *a = left, *b = right;
    if (a->place != b->place) return a->place < b->place ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

static void replay(merging *merge) {
    if (merge->findings.count)
        qsort(merge->findings.items, merge->findings.count, sizeof(found), compare_found);
    for (size_t i = 0; i < merge->findings.count; i++) {
        const vt_bag_finding *finding = &merge->findings.items[i].finding;
        (finding->problem ? vt_job_problem : vt_job_note)(merge->job, finding->path, finding->kind, "%s",
                                                          finding->cause);
    }
}

static vt_status merge_shards(merging *merge, vt_shards *shards, vt_error *error) {
    const char *results = results_of(merge->audit);
    vt_status status = vt_shards_list(merge->audit->folder, results, COMMAND, shards, error);
    if (status != VT_OK) return status;
    if (!shards->count) return VT_FAIL(error, VT_REFUSED, "%s: holds the result of no shard", results);
    for (size_t i = 0; i < shards->count && status == VT_OK; i++)
        status = read_result(merge, &shards->items[i], false, error);
    uint64_t count = merge->job->summary.shards = vt_shards_split(shards);
    for (size_t i = 0; i < shards->count && status == VT_OK; i++)
        if (shards->items[i].count == count) status = read_result(merge, &shards->items[i], true, error);
    if (status != VT_OK) return status;
    replay(merge);
    /* Another split is no leftover to pass over: it may be a later check, which found what this did not. */
    bool complete = !vt_shards_report(shards, count, merge->job);
    if (complete && shards->count == count) return VT_OK;
    return VT_FAIL(error, VT_REFUSED,
                   complete
                       ? "%s is not fully checked: %s mixes several splits; give each check its own folder"
                       : "%s is not fully checked: not every shard has its result in %s",
                   merge->audit->bag->name, results);
}

vt_status vt_audit_merge(vt_audit *audit, vt_error *error) {
    merging merge = {.audit = audit, .job = audit->bag->job, .bag = identify_bag(audit->bag)};
    vt_shards shards = {0};
    vt_status status = *merge.bag.text ? merge_shards(&merge, &shards, error) : VT_FAIL_MEMORY(error);
    free(shards.items);
    free(merge.findings.items);
    vt_arena_free(&merge.texts);
    return status;
}
