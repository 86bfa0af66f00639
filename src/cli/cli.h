/* What the commands share: their description, option parsing and error reports. */
#ifndef VT_CLI_CLI_H
#define VT_CLI_CLI_H

#include "base/buffer.h"

#include <vitrine/machine.h>
#include <vitrine/uvc.h>

#include <stdio.h>

typedef VT_ARRAY(const char *) cli_list;
typedef VT_ARRAY(vt_setting) cli_settings;

typedef enum {
    CLI_FLAG,    /* bool */
    CLI_TEXT,    /* const char * */
    CLI_LIST,    /* cli_list, one item for each use */
    CLI_COUNT,   /* uint64_t, at least 1 */
    CLI_SIZE,    /* uint64_t bytes, at least 1, written as in 512M */
    CLI_ENGINE,  /* vt_uvc_engine */
    CLI_SETTING, /* cli_settings, one item for each use; a flag if it has no value_name */
} cli_kind;

typedef struct {
    const char *name; /* after two dashes; NULL ends a table. "" takes all that follows an operand and -- */
    char letter;      /* after one dash, or 0 */
    cli_kind kind;
    void *target;
    const char *value_name; /* NULL for a flag */
    const char *help;
} cli_option;

typedef struct {
    const char *name;
    const char *operands; /* as the usage line shows them */
    const char *summary;
    const char *example;
    int (*main)(int argc, char **argv); /* argv[0] is the command's name; returns the exit status */
} cli_command;

extern const cli_command cli_pack, cli_verify, cli_restore, cli_view, cli_run, cli_build, cli_dis, cli_debug,
    cli_test, cli_check, cli_keygen, cli_sign, cli_disk, cli_web;

enum { CLI_CONTINUE = -1 };

/* Fills the options' targets and lists the other arguments, of which there must be from least to most.
 * Returns CLI_CONTINUE, or the exit status once it has printed the help or a mistake. The caller frees the
 * items of every list either way. */
int cli_parse(const cli_command *command, const cli_option *options, int argc, char **argv, size_t least,
              size_t most, cli_list *operands);

bool cli_parse_engine(const char *text, vt_uvc_engine *engine);

/* Prints one line. Control characters in it, as from a file's name, become escapes. */
void cli_print_line(FILE *out, const char *format, ...) VT_PRINTF(2, 3);

/* The same to standard error, after "vitrine: ". */
#define cli_say(...) cli_print_line(stderr, "vitrine: " __VA_ARGS__)

/* Each prints to standard error and returns the exit status. */
int cli_usage_error(const cli_command *command, const char *format, ...) VT_PRINTF(2, 3);
int cli_report(vt_status status, const vt_error *error);

#endif
