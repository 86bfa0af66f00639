/* Turns the files and options that a command is given into a program, for whichever machine they are. */
#ifndef VT_CLI_PROGRAMS_H
#define VT_CLI_PROGRAMS_H

#include "cli/cli.h"

#include <vitrine/machine.h>

/* What the user chose. {0} is the default. */
typedef struct {
    const char *machine;
    cli_settings settings;
    VT_ARRAY(vt_buffer) texts; /* of the files that settings named, which are now their values */
    bool is_emulated;          /* --engine uvc, which is no setting of a machine's */
    vt_uvc_engine engine;      /* under the emulator */
} cli_choices;

/* cli_parse with --machine and every machine's settings after the command's own options. A command that runs
 * nothing is not offered the settings for running. cli_choices_free must follow, whatever the result. */
int cli_parse_with_machines(const cli_command *command, const cli_option *options, bool runs, int argc,
                            char **argv, size_t least, size_t most, cli_list *operands, cli_choices *choices);
void cli_choices_free(cli_choices *choices);

/* Lets a program's machine read the other files that it needs. */
void cli_lend_files(vt_program_options *options);

/* Reads the files or folders and builds them. It prints nothing, and threads may call it. The options'
 * machine and settings are taken from the choices. The error is empty if the diagnostics say it all. */
vt_status cli_read_program(const char *const *paths, size_t count, const cli_choices *choices,
                           vt_program_options options, vt_program **program, vt_error *error);

/* The same, printing the warnings and mistakes, and the listing unless that is NULL. */
vt_status cli_build_program(const cli_list *paths, const cli_choices *choices, vt_purpose purpose,
                            FILE *listing, vt_program **program);

#endif
