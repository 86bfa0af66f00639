/* What pack, verify and restore share: their options, signals, findings, progress and summary. */
#ifndef VT_CLI_BAG_REPORT_H
#define VT_CLI_BAG_REPORT_H

#include "cli/cli.h"
#include "cli/progress.h"

#include <vitrine/report.h>

/* Start from {0}. */
typedef struct {
    vt_bag_options options;
    vt_bag_summary summary;
    vt_error error;
    bool json;
    const char *output;    /* what the command makes, or NULL */
    const char *shard;     /* as it was given, or NULL */
    bool resumes;          /* an interrupted command keeps its work */
    const char *page_path; /* of the HTML report, or NULL */
    vt_report *page;
    cli_progress progress;
    uint64_t findings;
} cli_bag_report;

/* Parses the shared options and `own`, and takes the one operand. Returns as cli_parse does. */
int cli_bag_parse(cli_bag_report *report, const cli_command *command, const cli_option *own, int argc,
                  char **argv, const char **operand);

/* Sets the callbacks and catches the signals that should cancel the work. activity is as in "Packing". */
void cli_bag_begin(cli_bag_report *report, const char *activity);

/* Makes ready for the HTML report, if one was asked for. source is NULL for verify. Returns as cli_parse
 * does. */
int cli_bag_begin_page(cli_bag_report *report, const char *bag, const char *source);

/* Writes that report, and returns the exit status. */
int cli_bag_end_page(cli_bag_report *report, vt_status status);

/* Prints the JSON or the error. True if the command should now print its summary. After a signal it ends the
 * process by that signal. */
bool cli_bag_end(cli_bag_report *report, vt_status status);

/* Prints "  COUNT TEXT" unless count is 0, with the text for one or for many. */
void cli_bag_say_count(uint64_t count, const char *one, const char *many);

/* Prints the line that counts the views, as in "  3 pictures VERB on the native engine". */
void cli_bag_say_views(const cli_bag_report *report, const char *verb);

/* "3 files (1.2 MB)" */
cli_phrase cli_bag_amount(const cli_bag_report *report);

#endif
