/* vitrine verify: checks a bag. */
#include "cli/bag/report.h"

static void print_summary(const cli_bag_report *report, const char *bag, vt_status status) {
    const vt_bag_summary *summary = &report->summary;
    const char *verdict = status == VT_OK ? "valid" : status == VT_LIMIT ? "not fully checked" : "NOT valid";
    if (report->shard)
        cli_print_line(stdout, "Shard %s of %s is %s: %s", report->shard, bag, verdict,
                       cli_bag_amount(report).text);
    else
        cli_print_line(stdout, "%s is %s: %s", bag, verdict, cli_bag_amount(report).text);
    cli_bag_say_count(summary->shards, "shard merged", "shards merged");
    cli_bag_say_views(report, "decoded again by the bag's decoders");
    if (!summary->vitrine_bag) cli_print_line(stdout, "  a plain BagIt bag, with no decoders to run");
    cli_bag_say_count(summary->problems, "problem", "problems");
    if (report->shard && !report->options.results)
        cli_print_line(stdout, "  nothing is kept for --merge; for that, give each shard --results DIR");
}

static int verify_main(int argc, char **argv) {
    cli_bag_report report = {0};
    const char *bag = NULL;
    const cli_option own[] = {
        {"shard", 0, CLI_TEXT, &report.shard, "K/N", "check the Kth of N parts of the payload"},
        {"results", 0, CLI_TEXT, &report.options.results, "DIR",
         "where shards leave their results, outside the bag"},
        {"merge", 0, CLI_FLAG, &report.options.merge, NULL,
         "give the verdict from the results of all shards"},
        {"report", 0, CLI_TEXT, &report.page_path, "FILE", "also write the report as one HTML file"},
        {0},
    };
    int parsed = cli_bag_parse(&report, &cli_verify, own, argc, argv, &bag);
    if (parsed != CLI_CONTINUE) return parsed;
    if (report.options.merge && !report.options.results)
        return cli_usage_error(&cli_verify,
                               "--merge needs --results DIR: run each shard with that option, naming one "
                               "folder outside the bag, and then the merge");
    int begun = cli_bag_begin_page(&report, bag, NULL);
    if (begun != CLI_CONTINUE) return begun;
    cli_bag_begin(&report, "Verifying");
    vt_status status = vt_bag_verify(bag, &report.options, &report.summary, &report.error);
    if (cli_bag_end(&report, status)) print_summary(&report, bag, status);
    return cli_bag_end_page(&report, status);
}

const cli_command cli_verify = {
    .name = "verify",
    .operands = "BAG",
    .summary = "Checks any BagIt bag, and decodes a Vitrine bag's files again.\n"
               "The decoders that run are the bag's own. Nothing is downloaded.",
    .example = "vitrine verify photos.bag",
    .main = verify_main,
};
