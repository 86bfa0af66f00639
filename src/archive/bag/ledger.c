/* Gives meaning to the lines of pack's journals. A record is written as soon as its file is done, so that a
 * kill loses nothing, but only a later `synced` line vouches that the copy would outlast a power cut. */
#include "archive/bag/ledger.h"

#include <errno.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#define COMMAND "pack"

enum { SECONDS_BETWEEN_SYNCS = 5, LINES_BETWEEN_POLLS = 1024 };
enum { RUN_SETTINGS = 1, RUN_INFO };
enum { FILE_SOURCE_STAMP = 1, FILE_COPY_STAMP, FILE_SHA256, FILE_ENGINE, FILE_ROW };

static int worth(const vt_earlier *earlier, const vt_entry *file) {
    return 2 * (earlier->record.source_stamp == file->stamp) + earlier->run->same_settings;
}

/* False if memory ran out. */
static bool take_record(vt_ledger *ledger, const vt_journal_reader *reader, const vt_earlier_run *run,
                        uint64_t line) {
    const vt_entry *file = vt_tree_find(ledger->source, reader->fields[FILE_ROW + VT_COLUMN_PATH]);
    if (!file) return true;
    vt_earlier found = {.record = {.source_stamp = vt_journal_number(reader, FILE_SOURCE_STAMP),
                                   .copy_stamp = vt_journal_number(reader, FILE_COPY_STAMP),
                                   .engine = vt_journal_engine(reader, FILE_ENGINE)},
                        .run = run,
                        .line = line};
    const vt_earlier **best = &ledger->earlier[file - ledger->source->items];
    if (*best && worth(*best, file) > worth(&found, file)) return true;
    for (size_t i = 0; i < VT_COLUMN_COUNT; i++) {
        found.record.row[i] =
            i == VT_COLUMN_PATH ? file->path : vt_journal_keep(reader, FILE_ROW + i, &ledger->arena);
        if (!found.record.row[i]) return false;
    }
    vt_earlier *kept = vt_arena_take(&ledger->arena, sizeof *kept);
    if (!kept || !(found.record.sha256 = vt_journal_keep(reader, FILE_SHA256, &ledger->arena))) return false;
    *kept = found;
    *best = kept;
    return true;
}

static vt_earlier_run *take_run(vt_ledger *ledger, const vt_journal_reader *reader, vt_shard *shard) {
    vt_earlier_run *run = vt_arena_take(&ledger->arena, sizeof *run);
    if (!run) return NULL;
    run->same_settings = strcmp(reader->fields[RUN_SETTINGS], ledger->settings.text) == 0;
    shard->finished = false;
    shard->mismatch = NULL;
    if (!run->same_settings)
        shard->mismatch = "it was run with other limits, other decoders or another release";
    else if (*reader->fields[RUN_INFO] && !ledger->has_info)
        shard->mismatch = "it was given --info, which counts only when it is given to the merge";
    return run;
}

static vt_status take_lines(vt_ledger *ledger, vt_job *job, vt_journal_reader *reader, vt_shard *shard,
                            vt_error *error) {
    vt_earlier_run *run = NULL;
    for (uint64_t line = 1; vt_journal_next(reader); line++) {
        if (vt_journal_says(reader, "run")) {
            line = 1;
            job->out_of_memory |= !(run = take_run(ledger, reader, shard));
        } else if (run && vt_journal_says(reader, "file")) {
            job->out_of_memory |= !take_record(ledger, reader, run, line);
        } else if (run && vt_journal_says(reader, "synced")) {
            run->synced_lines = vt_journal_number(reader, 1);
        } else if (run && vt_journal_says(reader, "end")) {
            shard->finished = true;
        }
        vt_status status =
            line % LINES_BETWEEN_POLLS && !job->out_of_memory ? VT_OK : vt_job_poll(job, error);
        if (status != VT_OK) return status;
    }
    return VT_OK;
}

static vt_status read_journal(vt_ledger *ledger, vt_job *job, vt_shard *shard, vt_error *error) {
    vt_journal_reader reader = {0};
    vt_buffer path = {0};
    vt_shard_journal(&path, vt_buffer_text(&ledger->space->path), COMMAND, shard);
    vt_status status = vt_journal_begin_reading(&reader, ledger->space->folder, vt_buffer_text(&path), error);
    if (status == VT_OK) status = take_lines(ledger, job, &reader, shard, error);
    status = vt_journal_end_reading(&reader, status, error);
    vt_shard own = vt_shard_chosen(&job->options);
    if (shard->number == own.number && shard->count == own.count) ledger->own_size = reader.whole_size;
    vt_buffer_free(&path);
    return status;
}

vt_status vt_ledger_read(vt_ledger *ledger, vt_job *job, vt_error *error) {
    const vt_workspace *space = ledger->space;
    ledger->earlier = calloc(ledger->source->count + 1, sizeof(vt_earlier *));
    if (!ledger->earlier) return VT_FAIL_MEMORY(error);
    vt_status status =
        vt_shards_list(space->folder, vt_buffer_text(&space->path), COMMAND, &ledger->shards, error);
    vt_shard own = vt_shard_chosen(&job->options);
    for (size_t i = 0; i < ledger->shards.count && status == VT_OK; i++) {
        vt_shard *shard = &ledger->shards.items[i];
        if (vt_shard_start(shard) < vt_shard_end(&own) && vt_shard_start(&own) < vt_shard_end(shard))
            status = read_journal(ledger, job, shard, error);
    }
    return status;
}

/* The count is taken first: a file that is recorded during the sync may have missed it. */
static void sync_draft(vt_ledger *ledger) {
    vt_numeral lines = vt_numeral_of(vt_journal_lines(&ledger->journal));
    /* The system tells of a lost write only once, so the failure must stick. */
    if (syncfs(ledger->space->target->draft) != 0) ledger->sync_failure = errno;
    if (!ledger->sync_failure) vt_journal_add(&ledger->journal, (const char *[]){"synced", lines.text}, 2);
}

/* False once the syncing is to stop. */
static bool wait_for_turn(vt_ledger *ledger) {
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_sec += SECONDS_BETWEEN_SYNCS;
    pthread_mutex_lock(&ledger->lock);
    while (!ledger->stops_syncing &&
           pthread_cond_clockwait(&ledger->stop, &ledger->lock, CLOCK_MONOTONIC, &until) == 0) {
    }
    bool goes_on = !ledger->stops_syncing;
    pthread_mutex_unlock(&ledger->lock);
    return goes_on;
}

static void *sync_now_and_then(void *argument) {
    vt_ledger *ledger = argument;
    for (uint64_t quiet_at = 1; wait_for_turn(ledger);) {
        uint64_t lines = vt_journal_lines(&ledger->journal);
        if (lines == quiet_at) continue;
        sync_draft(ledger);
        quiet_at = lines + 1;
    }
    return NULL;
}

static vt_status fail_journal(const vt_ledger *ledger, vt_error *error) {
    return VT_FAIL_WRITE(error, ledger->space->target, "its journal");
}

static vt_status check_syncs(const vt_ledger *ledger, vt_error *error) {
    errno = ledger->sync_failure;
    return errno ? VT_FAIL_WRITE(error, ledger->space->target, "its files to disk") : VT_OK;
}

vt_status vt_ledger_begin(vt_ledger *ledger, const vt_shard *shard, vt_error *error) {
    vt_buffer name = {0};
    const char *const run[] = {"run", ledger->settings.text, ledger->has_info ? "info" : ""};
    bool begun = vt_journal_open(&ledger->journal, ledger->space->folder,
                                 vt_shard_journal(&name, "", COMMAND, shard), ledger->own_size) &&
                 vt_journal_add(&ledger->journal, run, VT_COUNT(run));
    vt_status status = begun ? VT_OK : fail_journal(ledger, error);
    vt_buffer_free(&name);
    /* Without the thread, a resumed run only has more copies to read again. */
    ledger->is_syncing = begun && pthread_create(&ledger->syncer, NULL, sync_now_and_then, ledger) == 0;
    return status;
}

vt_status vt_ledger_add(vt_ledger *ledger, const vt_record *record, vt_error *error) {
    if (ledger->journal.file < 0) return VT_OK;
    vt_numeral source = vt_numeral_of(record->source_stamp), copy = vt_numeral_of(record->copy_stamp);
    const char *fields[FILE_ROW + VT_COLUMN_COUNT] = {"file", source.text, copy.text, record->sha256,
                                                      vt_uvc_engine_name(record->engine)};
    memcpy(fields + FILE_ROW, record->row, sizeof record->row);
    if (!vt_journal_add(&ledger->journal, fields, VT_COUNT(fields))) return fail_journal(ledger, error);
    ledger->has_records = true;
    return check_syncs(ledger, error);
}

vt_status vt_ledger_stop(vt_ledger *ledger, vt_error *error) {
    pthread_mutex_lock(&ledger->lock);
    ledger->stops_syncing = true;
    pthread_cond_signal(&ledger->stop);
    pthread_mutex_unlock(&ledger->lock);
    if (ledger->is_syncing) pthread_join(ledger->syncer, NULL);
    ledger->is_syncing = false;
    return check_syncs(ledger, error);
}

vt_status vt_ledger_settle(vt_ledger *ledger, bool finished, vt_error *error) {
    if (ledger->journal.file < 0) return VT_OK;
    sync_draft(ledger);
    vt_status status = check_syncs(ledger, error);
    if (status != VT_OK || !finished) return status;
    return vt_journal_finish(&ledger->journal, (const char *[]){"end"}, 1) ? VT_OK
                                                                           : fail_journal(ledger, error);
}

void vt_ledger_free(vt_ledger *ledger) {
    (void)vt_ledger_stop(ledger, NULL);
    vt_journal_close(&ledger->journal);
    vt_arena_free(&ledger->arena);
    free(ledger->earlier);
    free(ledger->shards.items);
}
