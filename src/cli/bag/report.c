/* Reports the work on a bag to a person, or as JSON that is written as it comes. */
#include "cli/bag/report.h"

#include "archive/wording.h"
#include "base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <jansson.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_OWN_OPTIONS = 16 };

static volatile sig_atomic_t caught_signal;

static bool parse_shard(const char *text, vt_bag_options *options) {
    if (text[strspn(text, "0123456789/")]) return false;
    char *rest = NULL;
    errno = 0;
    options->shard = strtoull(text, &rest, 10);
    if (*rest != '/') return false;
    options->shards = strtoull(rest + 1, &rest, 10);
    return !*rest && !errno && options->shard >= 1 && options->shard <= options->shards;
}

static int check_shard(cli_bag_report *report, const cli_command *command) {
    if (!report->shard) return CLI_CONTINUE;
    if (!parse_shard(report->shard, &report->options))
        return cli_usage_error(command, "--shard takes K/N with K from 1 to N, not '%s'", report->shard);
    if (report->options.merge)
        return cli_usage_error(command, "--merge is a step of its own, after all shards; leave out --shard");
    return CLI_CONTINUE;
}

int cli_bag_parse(cli_bag_report *report, const cli_command *command, const cli_option *own, int argc,
                  char **argv, const char **operand) {
    vt_bag_options *chosen = &report->options;
    const cli_option shared[] = {
        {"engine", 0, CLI_ENGINE, &chosen->engine, "NAME",
         "reference, fast or native (default: the fastest)"},
        {"jobs", 'j', CLI_COUNT, &chosen->jobs, "N", "work on N files at once (default: one for each core)"},
        {"max-steps", 0, CLI_COUNT, &chosen->max_steps, "N", "stop decoding a file after N instructions"},
        {"max-memory", 0, CLI_SIZE, &chosen->max_memory, "SIZE", "memory for decoding a file, as in 512M"},
        {"max-output", 0, CLI_SIZE, &chosen->max_output, "SIZE", "the size of a file's view, as in 20G"},
        {"json", 0, CLI_FLAG, &report->json, NULL, "print the report as JSON"},
        {0},
    };
    cli_option options[MOST_OWN_OPTIONS + VT_COUNT(shared)];
    size_t count = 0;
    for (; own[count].name && count < MOST_OWN_OPTIONS; count++) options[count] = own[count];
    memcpy(options + count, shared, sizeof shared);
    cli_list operands = {0};
    int status = cli_parse(command, options, argc, argv, 1, 1, &operands);
    if (status == CLI_CONTINUE) *operand = operands.items[0];
    free(operands.items);
    return status == CLI_CONTINUE ? check_shard(report, command) : status;
}

void cli_bag_say_count(uint64_t count, const char *one, const char *many) {
    if (count) printf("  %" PRIu64 " %s\n", count, count == 1 ? one : many);
}

void cli_bag_say_views(const cli_bag_report *report, const char *verb) {
    uint64_t views = report->summary.views;
    if (views)
        printf("  %" PRIu64 " file%s %s on the %s engine\n", views, vt_plural(views), verb,
               vt_uvc_engine_name(report->summary.engine));
}

cli_phrase cli_bag_amount(const cli_bag_report *report) {
    cli_phrase amount;
    uint64_t files = report->summary.files;
    snprintf(amount.text, sizeof amount.text, "%" PRIu64 " file%s (%.24s)", files, vt_plural(files),
             cli_size_phrase(report->summary.bytes).text);
    return amount;
}

/* JSON holds only Unicode, so other text is given as it would be shown. */
static json_t *json_text(const char *text) {
    json_t *string = text ? json_string(text) : json_null();
    if (string || !text) return string;
    vt_buffer visible = {0};
    vt_text_append_visible(&visible, vt_text_bytes(text));
    string = json_string(vt_buffer_text(&visible));
    vt_buffer_free(&visible);
    return string;
}

static void put_json(const char *before, json_t *value, size_t flags) {
    fputs(before, stdout);
    json_dumpf(value, stdout, JSON_ENSURE_ASCII | flags);
    json_decref(value);
}

static void on_finding(void *context, const vt_bag_finding *finding) {
    cli_bag_report *report = context;
    if (report->page) vt_report_add(report->page, finding);
    if (report->json) {
        cli_progress_clear(&report->progress);
        fputs(report->findings++ ? ",\n" : "\n", stdout);
        put_json("  ",
                 json_pack("{so ss sb so}", "path", json_text(finding->path), "kind", finding->kind,
                           "problem", finding->problem, "cause", json_text(finding->cause)),
                 0);
    } else if (strcmp(finding->kind, "unknown") != 0) { /* these are everyday, and the summary counts them */
        cli_progress_clear(&report->progress);
        bool needs_label = !finding->problem && strcmp(finding->kind, "warning") != 0;
        cli_print_line(stderr, "%s: %s%s: %s", finding->path, needs_label ? "note: " : "", finding->kind,
                       finding->cause);
    }
}

static void end_json(const cli_bag_report *report, vt_status status, const char *error) {
    const vt_bag_summary *s = &report->summary;
    put_json(report->findings ? "\n], " : "], ",
             json_pack("{si so sb sI sI sI sI sI sI sI sI sI ss?}", "status", (int)status, "error",
                       json_text(error), "vitrine_bag", s->vitrine_bag, "files", (json_int_t)s->files,
                       "bytes", (json_int_t)s->bytes, "views", (json_int_t)s->views, "exact",
                       (json_int_t)s->exact, "close", (json_int_t)s->close, "skipped", (json_int_t)s->skipped,
                       "problems", (json_int_t)s->problems, "reused", (json_int_t)s->reused, "shards",
                       (json_int_t)s->shards, "engine", s->views ? vt_uvc_engine_name(s->engine) : NULL),
             JSON_EMBED);
    puts("}");
}

/* Dying by the signal itself tells a calling shell to stop too. */
static void die_by_signal(void) {
    fflush(stdout);
    signal(caught_signal, SIG_DFL);
    raise(caught_signal);
}

static void end_by_signal(cli_bag_report *report) {
    cli_progress_clear(&report->progress);
    if (report->json) end_json(report, VT_REFUSED, "interrupted");
    if (report->output)
        cli_say("interrupted; %s was not made%s", report->output,
                report->resumes ? "; run the same command to resume" : "");
    else
        cli_say("interrupted");
    die_by_signal();
}

static void on_progress(void *context, const vt_bag_progress *progress) {
    cli_bag_report *report = context;
    if (progress->stage == VT_BAG_ABANDONED) end_by_signal(report);
    cli_progress_show(&report->progress, progress);
}

static bool is_cancelled(void *context) {
    (void)context;
    return caught_signal;
}

static void note_signal(int number) {
    caught_signal = number;
}

static void catch_signals(void) {
    static const int cancelling[] = {SIGINT, SIGTERM, SIGHUP};
    const struct sigaction catcher = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < VT_COUNT(cancelling); i++) {
        struct sigaction before;
        sigaction(cancelling[i], NULL, &before);
        if (before.sa_handler != SIG_IGN) sigaction(cancelling[i], &catcher, NULL); /* nohup is respected */
    }
    /* Either would end the process without a word of why. */
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);
}

void cli_bag_begin(cli_bag_report *report, const char *activity) {
    report->options.context = report;
    report->options.finding = on_finding;
    report->options.progress = on_progress;
    report->options.cancelled = is_cancelled;
    cli_progress_begin(&report->progress, activity, report->json);
    catch_signals();
    if (report->json) fputs("{\"version\": 1, \"findings\": [", stdout);
}

int cli_bag_begin_page(cli_bag_report *report, const char *bag, const char *source) {
    if (!report->page_path) return CLI_CONTINUE;
    vt_status status = vt_report_begin(report->page_path, bag, source, &report->page, &report->error);
    return status == VT_OK ? CLI_CONTINUE : cli_report(status, &report->error);
}

int cli_bag_end_page(cli_bag_report *report, vt_status status) {
    if (!report->page) return (int)status;
    fflush(stdout);
    const vt_report_outcome outcome = {&report->options, &report->summary, status, report->error.message};
    vt_error error;
    bool written = vt_report_write(report->page, &outcome, &error) == VT_OK;
    vt_report_free(report->page);
    if (written) return (int)status;
    cli_say("%s", error.message);
    if (caught_signal) die_by_signal();
    return status == VT_OK ? VT_REFUSED : (int)status;
}

bool cli_bag_end(cli_bag_report *report, vt_status status) {
    bool finished = report->summary.finished;
    if (caught_signal && !finished) end_by_signal(report);
    cli_progress_clear(&report->progress);
    if (report->json) end_json(report, status, finished ? NULL : report->error.message);
    if (!finished) cli_say("%s", report->error.message);
    return finished && !report->json;
}
