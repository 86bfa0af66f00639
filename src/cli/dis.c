/* vitrine dis: writes a module as assembly. */
#include "base/file.h"
#include "cli/sources.h"

#include <vitrine/uvc_build.h>

#include <stdlib.h>
#include <unistd.h>

static vt_status write_assembly(const char *path, vt_bytes module, const char *output, vt_error *error) {
    vt_buffer text = {0};
    vt_status status = vt_uvc_disassemble(module, &text, error);
    if (status != VT_OK)
        vt_error_prefix(error, "%s", path);
    else if (output)
        status = vt_file_write(output, vt_buffer_bytes(&text), error);
    else if (!vt_write_all(STDOUT_FILENO, vt_buffer_bytes(&text)))
        status = VT_FAIL_ERRNO(error, "cannot write to standard output");
    vt_buffer_free(&text);
    return status;
}

static int disassemble(const cli_list *paths, const char *output) {
    vt_error error;
    int status = output ? cli_report(cli_check_output(output, paths, &error), &error) : VT_OK;
    vt_buffer module = {0};
    if (status == VT_OK) status = (int)cli_make_module(paths, &(cli_c_options){0}, true, &module);
    if (status == VT_OK)
        status =
            cli_report(write_assembly(paths->items[0], vt_buffer_bytes(&module), output, &error), &error);
    vt_buffer_free(&module);
    return status;
}

static int dis_main(int argc, char **argv) {
    const char *output = NULL;
    const cli_option options[] = {
        {"output", 'o', CLI_TEXT, (void *)&output, "OUT", "write there, not to standard output"},
        {0},
    };
    cli_list paths = {0};
    int status = cli_parse(&cli_dis, options, argc, argv, 1, 1, &paths);
    if (status == CLI_CONTINUE) status = disassemble(&paths, output);
    free(paths.items);
    return status;
}

const cli_command cli_dis = {
    .name = "dis",
    .operands = "FILE",
    .summary = "Writes a UVC module as assembly that builds to the same bits.\n"
               "Source is built first, which shows what becomes of it.",
    .example = "vitrine dis hello.uvc",
    .main = dis_main,
};
