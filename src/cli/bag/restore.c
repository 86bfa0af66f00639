/* vitrine restore: renders a bag into a new folder. */
#include "cli/bag/report.h"

static void print_summary(const cli_bag_report *report) {
    const vt_bag_summary *summary = &report->summary;
    cli_print_line(stdout, "Restored %s into %s", cli_bag_amount(report).text, report->output);
    cli_bag_say_views(report, "rendered by the bag's decoders");
    cli_bag_say_count(summary->files - summary->views, "file copied", "files copied");
    cli_bag_say_count(summary->problems, "problem", "problems");
}

static int restore_main(int argc, char **argv) {
    cli_bag_report report = {0};
    const char *bag = NULL;
    const cli_option own[] = {
        {"output", 'o', CLI_TEXT, &report.output, "DIR", "the folder to make; must not exist"},
        {0},
    };
    int parsed = cli_bag_parse(&report, &cli_restore, own, argc, argv, &bag);
    if (parsed != CLI_CONTINUE) return parsed;
    if (!report.output) return cli_usage_error(&cli_restore, "name the folder to make with -o");
    cli_bag_begin(&report, "Restoring");
    vt_status status = vt_bag_restore(bag, report.output, &report.options, &report.summary, &report.error);
    if (cli_bag_end(&report, status)) print_summary(&report);
    return (int)status;
}

const cli_command cli_restore = {
    .name = "restore",
    .operands = "BAG -o DIR",
    .summary = "Renders every file of a bag through the bag's own decoders.\n"
               "a/b.jpg becomes DIR/a/b.jpg.png; a file without a view is copied.",
    .example = "vitrine restore photos.bag -o pictures",
    .main = restore_main,
};
