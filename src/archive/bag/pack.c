/* Seals a file or a folder. A whole pack, a resumed one, a shard and a merge are one walk through the source:
 * they differ in which files they take, how much of the work they find done, and whether they write the tags.
 */
#include "archive/bag/origin.h"
#include "archive/bag/store.h"
#include "archive/bag/workers.h"
#include "archive/bag/writer.h"
#include "archive/wording.h"

#include <inttypes.h>
#include <limits.h>
#include <unistd.h>

typedef struct {
    vt_job job;
    vt_shard shard;
    bool seals; /* false for a shard */
    vt_origin source;
    vt_target target;
    vt_workspace space;
    bool is_first_run; /* the workspace was found without journals */
    vt_ledger ledger;
    vt_store store;
    vt_writer writer;
    uint64_t unstored, copied, decoded; /* files */
} packing;

static const char *source_path(packing *pack, const vt_entry *entry) {
    return vt_origin_path(&pack->source, &pack->job, entry);
}

static bool in_shard(void *context, const vt_entry *entry) {
    const vt_shard *shard = &((const packing *)context)->shard;
    return shard->count == 1 || vt_shard_of_path(entry->path, shard->count) == shard->number;
}

static vt_status refuse_unstored(const packing *pack, uint64_t count, vt_error *error) {
    if (!count) return VT_OK;
    return VT_FAIL(error, VT_REFUSED, "%s was not made: %" PRIu64 " file%s cannot be stored",
                   pack->target.path, count, vt_plural(count));
}

/* Names every file that cannot be stored, before any work is spent on the others. */
static vt_status check_source(packing *pack, vt_error *error) {
    for (size_t i = 0; i < pack->source.tree.count; i++) {
        vt_status status = vt_job_poll(&pack->job, error);
        if (status != VT_OK) return status;
        const vt_entry *entry = &pack->source.tree.items[i];
        if (S_ISREG(entry->mode) && in_shard(pack, entry)) vt_origin_check(&pack->source, &pack->job, entry);
    }
    return refuse_unstored(pack, pack->job.summary.problems, error);
}

static vt_status choose_target(packing *pack, const char *source, const char *bag, vt_error *error) {
    int folder = S_ISDIR(pack->source.root.mode) ? pack->source.folder : -1;
    vt_status status = vt_target_choose(&pack->target, bag, folder, source, error);
    if (status != VT_OK && pack->target.parent >= 0 && !vt_lies_within(pack->target.parent, folder))
        vt_workspace_tidy(&pack->target);
    return status;
}

/* All that can be refused without writing anything. */
static vt_status prepare(packing *pack, const char *source, const char *bag, vt_error *error) {
    vt_status status = vt_writer_prepare(&pack->writer, &pack->job, &pack->target, error);
    if (status == VT_OK) status = vt_shard_check_options(&pack->job.options, VT_MAX_SHARDS, error);
    if (status == VT_OK) status = vt_origin_open(&pack->source, source, error);
    if (status == VT_OK) status = choose_target(pack, source, bag, error);
    if (status == VT_OK) status = vt_examiner_open(&pack->job, &pack->store.examiner, error);
    if (status == VT_OK) status = vt_origin_list(&pack->source, &pack->job, error);
    return status == VT_OK ? check_source(pack, error) : status;
}

static vt_status read_earlier_work(packing *pack, vt_error *error) {
    vt_status status = vt_workspace_open(&pack->space, &pack->job, &pack->target, pack->source.folder, error);
    if (status != VT_OK) return status;
    pack->store.job = &pack->job;
    pack->store.source = pack->source.folder;
    pack->store.ledger = &pack->ledger;
    pack->ledger.space = &pack->space;
    pack->ledger.source = &pack->source.tree;
    pack->ledger.settings = vt_examiner_digest(pack->store.examiner);
    pack->ledger.has_info = pack->job.options.info_count > 0;
    status = vt_ledger_read(&pack->ledger, &pack->job, error);
    pack->is_first_run = status == VT_OK && !pack->ledger.shards.count;
    return status;
}

/* A shard that has finished no longer fits if one of its files is not as it saw it. */
static void find_outdated_shards(packing *pack, uint64_t count) {
    static const char outdated[] = "its part of the source has changed since it was run";
    for (size_t i = 0; i < pack->source.tree.count; i++) {
        const vt_entry *file = &pack->source.tree.items[i];
        const vt_earlier *earlier = vt_ledger_find(&pack->ledger, file);
        if (!S_ISREG(file->mode) || (earlier && earlier->record.source_stamp == file->stamp)) continue;
        vt_shard *shard = vt_shards_find(&pack->ledger.shards, vt_shard_of_path(file->path, count), count);
        if (!shard || !shard->finished || (shard->mismatch && shard->mismatch != outdated)) continue;
        shard->mismatch = outdated;
        vt_job_problem(&pack->job, source_path(pack, file), "changed",
                       "%s since shard %" PRIu64 "/%" PRIu64 " was run",
                       earlier ? "it has changed" : "it is new", shard->number, count);
    }
}

static vt_status call_the_roll(packing *pack, vt_error *error) {
    uint64_t count = pack->job.summary.shards = vt_shards_split(&pack->ledger.shards);
    if (!count) return VT_FAIL(error, VT_REFUSED, "%s: no shard has been packed", pack->target.path);
    find_outdated_shards(pack, count);
    if (!vt_shards_report(&pack->ledger.shards, count, &pack->job)) return VT_OK;
    return VT_FAIL(
        error, VT_REFUSED,
        "%s was not made: not every shard is ready; run those again, or leave out --merge to do the "
        "rest here",
        pack->target.path);
}

static vt_status begin_draft(packing *pack, vt_error *error) {
    const vt_origin *source = &pack->source;
    vt_status status = VT_OK;
    /* First, since it makes room on a disk that was full. */
    if (pack->seals)
        status =
            vt_workspace_prune(&pack->space, &pack->job, &source->tree, vt_buffer_text(&source->name), error);
    if (status == VT_OK && !pack->job.options.merge)
        status = vt_ledger_begin(&pack->ledger, &pack->shard, error);
    mode_t mode = S_ISDIR(source->root.mode) ? source->root.mode : 0777;
    if (status == VT_OK) status = vt_workspace_make_folders(&pack->space, mode, &source->tree, error);
    return status == VT_OK && pack->seals ? vt_writer_begin(&pack->writer, error) : status;
}

static vt_status skip(packing *pack, const vt_entry *entry, vt_error *error) {
    char link_target[PATH_MAX + 1] = "";
    if (S_ISLNK(entry->mode)) {
        const char *name;
        int parent = vt_open_parent(pack->source.folder, entry->path, &name);
        bool read = parent >= 0 && readlinkat(parent, name, link_target, PATH_MAX) >= 0;
        vt_close_quietly(parent);
        if (!read) return VT_FAIL_AT(error, vt_buffer_text(&pack->source.name), entry->path);
        vt_job_note(&pack->job, source_path(pack, entry), "skipped", "a symbolic link to %s, not followed",
                    link_target);
    } else {
        vt_job_note(&pack->job, source_path(pack, entry), "skipped", "a %s, not read", vt_entry_kind(entry));
    }
    pack->job.summary.skipped++;
    return pack->seals ? vt_writer_add_skipped(&pack->writer, entry, link_target, error) : VT_OK;
}

static vt_status skip_special_files(packing *pack, vt_error *error) {
    vt_status status = VT_OK;
    for (size_t i = 0; i < pack->source.tree.count && status == VT_OK; i++) {
        const vt_entry *entry = &pack->source.tree.items[i];
        if (!S_ISREG(entry->mode) && !S_ISDIR(entry->mode) && in_shard(pack, entry))
            status = skip(pack, entry, error);
    }
    return status;
}

static vt_status store_file(void *context, const vt_entry *file, void *result, vt_error *error) {
    return vt_store_file(&((const packing *)context)->store, file, result, error);
}

static void count_file(packing *pack, const vt_stored *stored, const vt_record *record) {
    vt_bag_summary *summary = &pack->job.summary;
    const char *result = record->row[VT_COLUMN_RESULT];
    vt_job_count(&pack->job, stored->original.size, NULL);
    vt_job_count_views(&pack->job, vt_result_has_view(result), record->engine);
    summary->exact += strcmp(result, "exact") == 0;
    summary->close += strcmp(result, "close") == 0;
    summary->reused += !stored->copied && !stored->decoded;
    pack->copied += stored->copied;
    pack->decoded += stored->decoded;
}

/* Object code depends on other files than its source, so it is made anew in every run and never recorded. */
static vt_status add_object(packing *pack, vt_record *record, vt_examined *examined, vt_error *error) {
    vt_buffer object = {0};
    vt_status status =
        vt_examine_object(pack->store.examiner, pack->source.folder, record->row, examined, &object, error);
    if (status == VT_OK && examined->decoder) {
        vt_examined_row(examined, record->row);
        record->engine = examined->view.outcome.engine;
    }
    if (status == VT_OK && object.size && pack->seals)
        status =
            vt_writer_add_object(&pack->writer, record->row[VT_COLUMN_PATH], vt_buffer_bytes(&object), error);
    vt_buffer_free(&object);
    return status;
}

static vt_status list_file(void *context, const vt_entry *file, const void *result, vt_error *error) {
    packing *pack = context;
    const vt_stored *stored = result;
    if (stored->trouble) {
        vt_job_problem(&pack->job, source_path(pack, file), stored->trouble, "%s", stored->cause);
        pack->unstored++;
        return VT_OK;
    }
    vt_entry *listed = &pack->source.tree.items[file - pack->source.tree.items];
    listed->modified = stored->original.modified;
    listed->size = stored->original.size;
    listed->mode = stored->original.mode;
    vt_record record = stored->record;
    vt_examined object;
    vt_status status = add_object(pack, &record, &object, error);
    if (status != VT_OK) return status;
    vt_report_row(&pack->job, source_path(pack, file), record.row);
    count_file(pack, stored, &record);
    if (!pack->seals) return VT_OK;
    return vt_writer_add_file(&pack->writer, record.row, stored->original.size, record.sha256, error);
}

/* Shards meet each other's journals on a first run too. */
static bool has_earlier_work(packing *pack) {
    for (size_t i = 0; i < pack->source.tree.count; i++)
        if (pack->ledger.earlier[i] && in_shard(pack, &pack->source.tree.items[i])) return true;
    return false;
}

static vt_status store_files(packing *pack, vt_error *error) {
    const vt_work work = {.tree = &pack->source.tree,
                          .result_size = sizeof(vt_stored),
                          .context = pack,
                          .wants = in_shard,
                          .work = store_file,
                          .collect = list_file};
    vt_status status = vt_workers_run(&pack->job, &work, error);
    if (status != VT_OK) return status;
    const vt_bag_summary *summary = &pack->job.summary;
    if (has_earlier_work(pack) && !(pack->job.options.merge && summary->reused == summary->files))
        vt_job_note(&pack->job, pack->target.path, "resumed",
                    "reused %" PRIu64 " of %" PRIu64 " file%s from earlier work; copied %" PRIu64
                    " and examined %" PRIu64 " now",
                    summary->reused, summary->files, vt_plural(summary->files), pack->copied, pack->decoded);
    status = vt_ledger_stop(&pack->ledger, error);
    return status == VT_OK ? refuse_unstored(pack, pack->unstored, error) : status;
}

static vt_status seal(packing *pack, vt_error *error) {
    const vt_origin *source = &pack->source;
    vt_status status = vt_workspace_date_folders(&pack->space, &source->root, &source->tree, error);
    if (status == VT_OK)
        status = vt_writer_add_attributes(&pack->writer, &source->root, &source->tree, error);
    if (status == VT_OK) status = vt_writer_end(&pack->writer, pack->store.examiner, error);
    /* A merge has only just listed the source. */
    if (status == VT_OK && !pack->job.options.merge)
        status = vt_origin_recheck(&pack->source, &pack->job, error);
    if (status != VT_OK) return status;
    vt_journal_close(&pack->ledger.journal); /* NFS cannot remove an open file */
    return vt_workspace_publish(&pack->space, &pack->job, error);
}

static vt_status finish_shard(packing *pack, vt_error *error) {
    vt_job_show(&pack->job, (vt_bag_progress){.stage = VT_BAG_SYNCING});
    return vt_ledger_settle(&pack->ledger, true, error);
}

/* After a failure the draft stays, unless there is nothing in it to resume from. */
static void leave_draft(packing *pack) {
    if (pack->space.lock < 0 || !pack->ledger.earlier) return;
    (void)vt_ledger_stop(&pack->ledger, NULL);
    if (pack->is_first_run && !pack->ledger.has_records && pack->seals) {
        vt_journal_close(&pack->ledger.journal);
        vt_workspace_remove(&pack->space);
    } else if (pack->ledger.journal.file >= 0) {
        if (vt_job_poll(&pack->job, NULL) == VT_OK) (void)vt_ledger_settle(&pack->ledger, false, NULL);
        vt_job_note(&pack->job, vt_buffer_text(&pack->space.path), "kept",
                    "holds the work so far; run the same command to resume, or delete it to give up");
    }
}

static vt_status run(packing *pack, const char *source, const char *bag, vt_error *error) {
    vt_status status = prepare(pack, source, bag, error);
    if (status == VT_OK) status = read_earlier_work(pack, error);
    if (status == VT_OK && pack->job.options.merge) status = call_the_roll(pack, error);
    if (status == VT_OK) status = begin_draft(pack, error);
    if (status == VT_OK) status = skip_special_files(pack, error);
    if (status == VT_OK) status = store_files(pack, error);
    if (status != VT_OK) return status;
    return pack->seals ? seal(pack, error) : finish_shard(pack, error);
}

vt_status vt_bag_pack(const char *source, const char *bag, const vt_bag_options *options,
                      vt_bag_summary *summary, vt_error *error) {
    packing pack = {
        .source = VT_NO_ORIGIN, .target = VT_NO_TARGET, .space = VT_NO_WORKSPACE, .ledger = VT_NO_LEDGER};
    vt_job_begin(&pack.job, options);
    pack.job.summary.vitrine_bag = true;
    pack.shard = vt_shard_chosen(&pack.job.options);
    pack.seals = !pack.job.options.shards;
    vt_status status = run(&pack, source, bag, error);
    vt_writer_free(&pack.writer);
    if (status != VT_OK) leave_draft(&pack);
    vt_ledger_free(&pack.ledger);
    vt_workspace_close(&pack.space);
    vt_examiner_free(pack.store.examiner);
    vt_origin_close(&pack.source);
    status = vt_target_close(&pack.target, &pack.job, status, error);
    return vt_job_end(&pack.job, status, summary, error);
}
