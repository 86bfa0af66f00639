/* vitrine run: runs a module, or source that it builds in memory. */
#include "base/file.h"
#include "cli/console.h"
#include "cli/progress.h"
#include "cli/sources.h"

#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    cli_list paths;
    cli_c_options c_options;
    const char *machine, *input;
    vt_uvc_engine engine;
    vt_uvc_options limits;
    bool messages, trace, stats;
} request;

static const char *advice(vt_status status, const vt_error *error) {
    if (status == VT_LIMIT && strstr(error->message, "the step limit")) return "; --max-steps raises it";
    if (status == VT_LIMIT && strstr(error->message, "the memory limit")) return "; --max-memory raises it";
    return "";
}

/* Returns the command's exit status. */
static int execute(const request *self, const vt_uvc_program *program, cli_console *console,
                   double load_time) {
    vt_uvc_options options = self->limits;
    options.trace = self->trace ? cli_console_trace : NULL;
    options.trace_context = console;
    vt_uvc_streams streams = cli_console_streams(console);
    vt_uvc_outcome outcome = {0};
    vt_error error;
    int guest_status = 0;
    double start = cli_seconds();
    vt_status status = vt_uvc_run_streams(program, &streams, &options, &outcome, &guest_status, &error);
    fflush(stdout);
    if (status != VT_OK) cli_say("%s: %s%s", self->paths.items[0], error.message, advice(status, &error));
    if (self->stats)
        fprintf(stderr, "engine: %s\nsteps: %" PRIu64 "\nload: %.3f s\ntime: %.3f s\n",
                vt_uvc_engine_name(outcome.engine), outcome.steps, load_time, cli_seconds() - start);
    return status == VT_OK ? guest_status : (int)status;
}

static void explain_wait(int signal_number) {
    static const char line[] =
        "vitrine: compiling the module to native code, this once (--engine fast starts at once)\n";
    (void)signal_number;
    vt_write_all(STDERR_FILENO, (vt_bytes){(const uint8_t *)line, sizeof line - 1});
}

/* Nothing but the C compiler makes loading take seconds. */
static vt_status load_and_explain(vt_bytes module, vt_uvc_engine engine, vt_uvc_program **program,
                                  vt_error *error) {
    bool watched = isatty(STDERR_FILENO) && (engine == VT_UVC_AUTO || engine == VT_UVC_NATIVE) &&
                   sigaction(SIGALRM, &(struct sigaction){.sa_handler = explain_wait, .sa_flags = SA_RESTART},
                             NULL) == 0;
    if (watched) alarm(2);
    vt_status status = vt_uvc_load(module, engine, program, error);
    if (watched) alarm(0);
    return status;
}

static int load(const request *self, vt_uvc_program **program) {
    vt_buffer module = {0};
    vt_status status = cli_make_module(&self->paths, &self->c_options, true, &module);
    if (status == VT_OK) {
        vt_error error;
        /* A traced run is interpreted, so compiling the module would be wasted. */
        vt_uvc_engine engine = self->trace && self->engine == VT_UVC_AUTO ? VT_UVC_FAST : self->engine;
        status = load_and_explain(vt_buffer_bytes(&module), engine, program, &error);
        if (status != VT_OK) vt_error_prefix(&error, "%s", self->paths.items[0]);
        cli_report(status, &error);
    }
    vt_buffer_free(&module);
    return (int)status;
}

static int run(const request *self) {
    if (self->machine && strcmp(self->machine, "uvc") != 0)
        return cli_usage_error(&cli_run, "this release has no machine '%s'; the only one is uvc",
                               self->machine);
    if (!self->paths.count) return cli_usage_error(&cli_run, "name the program to run");
    cli_console console;
    vt_uvc_program *program = NULL;
    vt_error error;
    int status = cli_report(cli_console_open(&console, self->input, self->messages, &error), &error);
    double start = cli_seconds();
    if (status == VT_OK) status = load(self, &program);
    if (status == VT_OK) status = execute(self, program, &console, cli_seconds() - start);
    vt_uvc_free(program);
    cli_console_close(&console);
    return status;
}

static int run_main(int argc, char **argv) {
    request self = {0};
    const cli_option options[] = {
        {"input", 0, CLI_TEXT, (void *)&self.input, "FILE", "the program's input (default: standard input)"},
        {"messages", 0, CLI_FLAG, &self.messages, NULL, "print and read messages as TYPE BITS HEX"},
        {"machine", 0, CLI_TEXT, (void *)&self.machine, "NAME", "uvc"},
        {"engine", 0, CLI_ENGINE, &self.engine, "NAME", "reference, fast or native (default: the fastest)"},
        {"max-steps", 0, CLI_COUNT, &self.limits.max_steps, "N",
         "stop after N instructions (default: never)"},
        {"max-memory", 0, CLI_SIZE, &self.limits.max_memory, "SIZE", "the program's memory (default 4G)"},
        {"trace", 0, CLI_FLAG, &self.trace, NULL, "show each instruction on standard error"},
        {"stats", 0, CLI_FLAG, &self.stats, NULL, "show engine, steps and time on standard error"},
        CLI_C_OPTIONS(self.c_options),
        {0},
    };
    int status = cli_parse(&cli_run, options, argc, argv, 0, SIZE_MAX, &self.paths);
    if (status == CLI_CONTINUE) status = run(&self);
    cli_c_options_free(&self.c_options);
    free(self.paths.items);
    return status;
}

const cli_command cli_run = {
    .name = "run",
    .operands = "FILE...",
    .summary = "Runs a UVC module, or assembly, C or WebAssembly.\n"
               "The program's byte streams are the command's own. Any other message that it\n"
               "sends is printed as TYPE<TAB>VALUE, and one that it awaits is read from a\n"
               "line [TYPE] VALUE. The exit status is the program's, if it sets one.",
    .example = "echo 1000 | vitrine run examples/uvc/fibonacci.asm",
    .main = run_main,
};
