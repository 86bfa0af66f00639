/* The vitrine command: hands the arguments to the command that the first one names. */
#include "cli/cli.h"

#include "base/suggest.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static const cli_command *const commands[] = {
    &cli_pack,  &cli_verify, &cli_restore, &cli_view,   &cli_run,  &cli_build, &cli_dis,
    &cli_debug, &cli_test,   &cli_check,   &cli_keygen, &cli_sign, &cli_disk,  &cli_web,
};

static void print_overview(FILE *out) {
    fputs("Vitrine keeps files and programs usable after their software is gone.\n\n"
          "usage: vitrine COMMAND [ARGUMENT]...\n\n",
          out);
    for (size_t i = 0; i < VT_COUNT(commands); i++) {
        const char *summary = commands[i]->summary;
        fprintf(out, "  %-9s%.*s\n", commands[i]->name, (int)strcspn(summary, "\n"), summary);
    }
    fputs("\n'vitrine COMMAND --help' gives the options and an example; 'vitrine --version' the release.\n"
          "The exit status is 1 after a fault or a failed check, 2 if something was refused, and 3 at a "
          "limit.\n",
          out);
}

static int dispatch(int argc, char **argv) {
    vt_suggestion suggestion = {.typed = argv[0]};
    for (size_t i = 0; i < VT_COUNT(commands); i++) {
        if (strcmp(argv[0], commands[i]->name) == 0) return commands[i]->main(argc, argv);
        vt_suggestion_offer(&suggestion, commands[i]->name);
    }
    if (suggestion.best)
        cli_say("unknown command '%s'; did you mean '%s'?", argv[0], suggestion.best);
    else
        cli_say("unknown command '%s'; 'vitrine --help' lists the commands", argv[0]);
    return VT_REFUSED;
}

static int run(int argc, char **argv) {
    if (argc < 2) {
        print_overview(stderr);
        return VT_REFUSED;
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("vitrine %s\n", vt_version());
        return VT_OK;
    }
    if (strcmp(argv[1], "--help") != 0 && strcmp(argv[1], "-h") != 0 && strcmp(argv[1], "help") != 0)
        return dispatch(argc - 1, argv + 1);
    if (argc > 2) return dispatch(2, (char *[]){argv[2], "--help", NULL});
    print_overview(stdout);
    return VT_OK;
}

int main(int argc, char **argv) {
    int status = run(argc, argv);
    if (fflush(stdout) == 0 && !ferror(stdout)) return status;
    cli_say("cannot write to standard output: %s", strerror(errno));
    return status == VT_OK ? VT_REFUSED : status;
}
