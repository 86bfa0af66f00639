/* vitrine verify: checks a bag. */
#include "cli/bag/report.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static bool parse_shard(const char *text, vt_bag_options *options) {
    if (text[strspn(text, "0123456789/")]) return false;
    char *rest = NULL;
    errno = 0;
    options->shard = strtoull(text, &rest, 10);
    if (*rest != '/') return false;
    options->shards = strtoull(rest + 1, &rest, 10);
    return !*rest && !errno && options->shard >= 1 && options->shard <= options->shards;
}

static void print_summary(const cli_bag_report *report, const char *bag, const char *shard,
                          vt_status status) {
    const vt_bag_summary *summary = &report->summary;
    const char *verdict = status == VT_OK ? "valid" : status == VT_LIMIT ? "not fully checked" : "NOT valid";
    if (shard)
        cli_print_line(stdout, "Shard %s of %s is %s: %s", shard, bag, verdict, cli_bag_amount(report).text);
    else
        cli_print_line(stdout, "%s is %s: %s", bag, verdict, cli_bag_amount(report).text);
    cli_bag_say_views(report, "decoded again by the bag's decoders");
    if (!summary->vitrine_bag) cli_print_line(stdout, "  a plain BagIt bag, with no decoders to run");
    cli_bag_say_count(summary->problems, "problem", "problems");
}

static int verify_main(int argc, char **argv) {
    cli_bag_report report = {0};
    const char *bag = NULL, *shard = NULL;
    const cli_option own[] = {
        {"shard", 0, CLI_TEXT, &shard, "K/N", "check the Kth of N parts of the payload"},
        {0},
    };
    int parsed = cli_bag_parse(&report, &cli_verify, own, argc, argv, &bag);
    if (parsed != CLI_CONTINUE) return parsed;
    if (shard && !parse_shard(shard, &report.options))
        return cli_usage_error(&cli_verify, "--shard takes K/N with K from 1 to N, not '%s'", shard);
    cli_bag_begin(&report, "Verifying");
    vt_status status = vt_bag_verify(bag, &report.options, &report.summary, &report.error);
    if (cli_bag_end(&report, status)) print_summary(&report, bag, shard, status);
    return (int)status;
}

const cli_command cli_verify = {
    .name = "verify",
    .operands = "BAG",
    .summary = "Checks any BagIt bag, and decodes a Vitrine bag's files again.\n"
               "The decoders that run are the bag's own. Nothing is downloaded.",
    .example = "vitrine verify photos.bag",
    .main = verify_main,
};
