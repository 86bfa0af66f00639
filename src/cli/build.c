/* vitrine build: makes a UVC module from assembly, C or WebAssembly. */
#include "base/file.h"
#include "cli/sources.h"

#include <stdlib.h>

static int build(const cli_list *paths, const cli_c_options *c_options, const char *output) {
    if (!output) return cli_usage_error(&cli_build, "name the module to write with -o");
    vt_error error;
    int status = cli_report(cli_check_output(output, paths, &error), &error);
    vt_buffer module = {0};
    if (status == VT_OK) status = (int)cli_make_module(paths, c_options, false, &module);
    if (status == VT_OK) status = cli_report(vt_file_write(output, vt_buffer_bytes(&module), &error), &error);
    vt_buffer_free(&module);
    return status;
}

static int build_main(int argc, char **argv) {
    const char *output = NULL;
    cli_c_options c_options = {0};
    const cli_option options[] = {
        {"output", 'o', CLI_TEXT, (void *)&output, "OUT", "the module to write"},
        CLI_C_OPTIONS(c_options),
        {0},
    };
    cli_list paths = {0};
    int status = cli_parse(&cli_build, options, argc, argv, 1, SIZE_MAX, &paths);
    if (status == CLI_CONTINUE) status = build(&paths, &c_options, output);
    cli_c_options_free(&c_options);
    free(paths.items);
    return status;
}

const cli_command cli_build = {
    .name = "build",
    .operands = "SRC... -o OUT",
    .summary = "Makes a UVC module from assembly, C or WebAssembly.\n"
               "In assembly, the run starts with the first section named. C needs clang.",
    .example = "vitrine build examples/uvc/hello.asm -o hello.uvc",
    .main = build_main,
};
