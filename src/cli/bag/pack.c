/* vitrine pack: seals a file or a folder into a bag. */
#include "cli/bag/report.h"

#include "base/error.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void print_summary(const cli_bag_report *report) {
    const vt_bag_summary *summary = &report->summary;
    if (report->shard)
        cli_print_line(stdout, "Packed shard %s of %s: %s", report->shard, report->output,
                       cli_bag_amount(report).text);
    else
        cli_print_line(stdout, "Packed %s into %s", cli_bag_amount(report).text, report->output);
    cli_bag_say_count(summary->shards, "shard merged", "shards merged");
    cli_bag_say_views(report, "decoded");
    cli_bag_say_count(summary->exact, "of them exact: the reference gives the same",
                      "of them exact: the references give the same");
    cli_bag_say_count(summary->close, "of them close: the reference differs no more than the format allows",
                      "of them close: the references differ no more than the format allows");
    cli_bag_say_count(summary->views - summary->exact - summary->close,
                      "of them unchecked: no reference library reads it",
                      "of them unchecked: no reference library reads them");
    cli_bag_say_count(summary->files - summary->views, "file stored with no view (see uvc/views.tsv)",
                      "files stored with no view (see uvc/views.tsv)");
    cli_bag_say_count(summary->skipped, "link or special file left out (see uvc/skipped.tsv)",
                      "links or special files left out (see uvc/skipped.tsv)");
    if (report->shard) {
        cli_bag_say_count(summary->problems, "problem; the shard is complete all the same",
                          "problems; the shard is complete all the same");
        puts("  once all shards are done, --merge in place of --shard makes the bag");
        return;
    }
    cli_bag_say_count(summary->problems, "problem; the bag is complete all the same",
                      "problems; the bag is complete all the same");
}

/* Each is MODULE or PATTERN=MODULE, and is cut in place. A file whose name has a '=' counts as the first. */
static vt_own_module *parse_decoders(const cli_list *given) {
    vt_own_module *modules = calloc(given->count + 1, sizeof *modules);
    for (size_t i = 0; modules && i < given->count; i++) {
        char *text = (char *)given->items[i], *sign = access(text, F_OK) == 0 ? NULL : strchr(text, '=');
        if (sign) *sign = 0;
        modules[i] = sign ? (vt_own_module){sign + 1, text} : (vt_own_module){text, NULL};
    }
    return modules;
}

static int pack(cli_bag_report *report, const char *source, const cli_list *decoders) {
    if (!report->output) return cli_usage_error(&cli_pack, "name the bag to make with -o");
    if (report->shard && report->page_path)
        return cli_usage_error(&cli_pack, "give --report to the step with --merge, which covers all shards");
    vt_own_module *modules = parse_decoders(decoders);
    if (!modules) return cli_report(VT_FAIL_MEMORY(&report->error), &report->error);
    int begun = cli_bag_begin_page(report, report->output, source);
    if (begun != CLI_CONTINUE) {
        free(modules);
        return begun;
    }
    report->options.decoders = modules;
    report->options.decoder_count = decoders->count;
    cli_bag_begin(report, "Packing");
    vt_status status =
        vt_bag_pack(source, report->output, &report->options, &report->summary, &report->error);
    if (cli_bag_end(report, status)) print_summary(report);
    free(modules);
    return cli_bag_end_page(report, status);
}

static int pack_main(int argc, char **argv) {
    cli_bag_report report = {.resumes = true};
    const char *source = NULL;
    cli_list decoders = {0}, info = {0};
    const cli_option own[] = {
        {"output", 'o', CLI_TEXT, &report.output, "BAG", "the bag to make; must not exist"},
        {"decoder", 0, CLI_LIST, &decoders, "[GLOB=]MODULE", "a decoder of your own, as in '*.abc=abc.uvc'"},
        {"info", 0, CLI_LIST, &info, "KEY=VALUE", "a line for bag-info.txt, as in Contact-Name=Ada"},
        {"shard", 0, CLI_TEXT, &report.shard, "K/N", "pack the Kth of N parts into the bag's draft"},
        {"merge", 0, CLI_FLAG, &report.options.merge, NULL, "make the bag from the work of all shards"},
        {"report", 0, CLI_TEXT, &report.page_path, "FILE", "also write the report as one HTML file"},
        {0},
    };
    int status = cli_bag_parse(&report, &cli_pack, own, argc, argv, &source);
    report.options.info = info.items;
    report.options.info_count = info.count;
    if (status == CLI_CONTINUE) status = pack(&report, source, &decoders);
    free(info.items);
    free(decoders.items);
    return status;
}

const cli_command cli_pack = {
    .name = "pack",
    .operands = "SRC -o BAG",
    .summary = "Makes a bag that keeps a file or folder together with its decoders.\n"
               "Each file is decoded on the UVC and compared with a reference library.\n"
               "After an interruption, the same command resumes.",
    .example = "vitrine pack photos -o photos.bag",
    .main = pack_main,
};
