/* Makes a module from the files that `run`, `build` and `dis` are given, whatever kind they are. */
#ifndef VT_CLI_SOURCES_H
#define VT_CLI_SOURCES_H

#include "cli/cli.h"

/* {0} is the default. */
typedef struct {
    cli_list include_dirs, defines;
    uint64_t stack_size;
    bool freestanding;
} cli_c_options;

/* The rows of an option table that fill a cli_c_options. */
#define CLI_C_OPTIONS(c)                                                                            \
    {"include", 'I', CLI_LIST, &(c).include_dirs, "DIR", "C: look for headers there too"},          \
        {"define", 'D', CLI_LIST, &(c).defines, "NAME[=VALUE]", "C: define a macro"},               \
        {"stack-size", 0, CLI_SIZE, &(c).stack_size, "SIZE", "C: the stack's size (default 8M)"}, { \
        "freestanding", 0, CLI_FLAG, &(c).freestanding, NULL, "C: link no C library"                \
    }

void cli_c_options_free(cli_c_options *options);

/* Takes one module or one Wasm file, or any number of assembly or C files. Prints warnings and mistakes. A
 * module is passed on unchecked if takes_module, and refused otherwise. */
vt_status cli_make_module(const cli_list *paths, const cli_c_options *options, bool takes_module,
                          vt_buffer *module);

/* Refuses an output that is one of the inputs, under whatever name. */
vt_status cli_check_output(const char *output, const cli_list *inputs, vt_error *error);

#endif
