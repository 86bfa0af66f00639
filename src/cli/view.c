/* vitrine view: renders one file through a decoder on the UVC. */
#include <vitrine/view.h>

#include "cli/cli.h"
#include "cli/progress.h"

#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

static void print_warning(void *path, const char *line) {
    cli_say("%s: warning: %s", (const char *)path, line);
}

static int view(const char *input, const char *output, vt_view_options options, bool stats) {
    options.warn = print_warning;
    options.warn_context = (void *)input;
    vt_uvc_outcome outcome;
    vt_error error;
    signal(SIGXFSZ, SIG_IGN); /* it would end the process with a draft still on disk */
    double start = cli_seconds();
    int status = cli_report(vt_view_file(input, output, &options, &outcome, &error), &error);
    if (stats && outcome.steps)
        fprintf(stderr, "engine: %s\nsteps: %" PRIu64 "\ntime: %.3f s\n", vt_uvc_engine_name(outcome.engine),
                outcome.steps, cli_seconds() - start);
    return status;
}

static int view_main(int argc, char **argv) {
    vt_view_options chosen = {0};
    const char *output = NULL;
    bool stats = false;
    cli_list files = {0};
    const cli_option options[] = {
        {"output", 'o', CLI_TEXT, &output, "OUT",
         ".png, .pam, .wav, a new folder, or .xml for the tagged view"},
        {"page", 0, CLI_COUNT, &chosen.page, "N", "the page or frame to render (default: 1)"},
        {"decoder", 0, CLI_TEXT, &chosen.decoder, "MODULE", "use this decoder, whatever the file's format"},
        {"engine", 0, CLI_ENGINE, &chosen.engine, "NAME", "reference, fast or native (default: the fastest)"},
        {"max-steps", 0, CLI_COUNT, &chosen.max_steps, "N",
         "stop after N instructions (default: by the file's size)"},
        {"max-memory", 0, CLI_SIZE, &chosen.max_memory, "SIZE",
         "the decoder's memory (default: by the file's size)"},
        {"max-output", 0, CLI_SIZE, &chosen.max_output, "SIZE",
         "the size of the view (default: by the file's size)"},
        {"stats", 0, CLI_FLAG, &stats, NULL, "show engine, steps and time on standard error"},
        {0},
    };
    int status = cli_parse(&cli_view, options, argc, argv, 1, 1, &files);
    if (status == CLI_CONTINUE)
        status = output ? view(files.items[0], output, chosen, stats)
                        : cli_usage_error(&cli_view, "name the output with -o");
    free(files.items);
    return status;
}

const cli_command cli_view = {
    .name = "view",
    .operands = "FILE -o OUT",
    .summary = "Renders one picture, sound or container through a decoder that runs on the UVC.",
    .example = "vitrine view photo.jpg -o photo.png",
    .main = view_main,
};
