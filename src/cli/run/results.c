/* Reports how a run ended, and writes its files. */
#include "cli/run/results.h"

#include "cli/durable.h"
#include "cli/folder.h"
#include "cli/run/signals.h"
#include "cli/screenshot.h"
#include "machine/machine.h"

#include <inttypes.h>
#include <unistd.h>

static const char *advice(const vt_machine *machine, const vt_stop *stop) {
    if (stop->reason == VT_STOP_STEP_LIMIT && machine->options.max_steps) return "; --max-steps raises it";
    return stop->reason == VT_STOP_MEMORY_LIMIT ? "; --max-memory raises it" : "";
}

static void report_stop(vt_machine *machine, const vt_stop *stop) {
    if (stop->reason == VT_STOP_PAUSED || (stop->reason == VT_STOP_HALTED && vt_machine_steps(machine)))
        return;
    /* A signal makes reading and writing fail, and its sender needs no telling. */
    if (machine->has_told_end || (stop->reason == VT_STOP_ERROR && cli_signals_caught())) return;
    vt_buffer text = {0};
    vt_machine_describe_stop(machine, stop, &text);
    cli_say("%s%s", vt_buffer_text(&text), advice(machine, stop));
    vt_buffer_free(&text);
}

/* Whoever stops a command that seems to hang wants to know where it was. */
static void report_calls(vt_machine *machine, const vt_stop *stop) {
    bool is_stopped = stop->reason == VT_STOP_PAUSED && cli_signals_caught() && isatty(STDERR_FILENO);
    const vt_machine_type *type = machine->program->type;
    bool is_at_limit = type->threads ? stop->exit_status == VT_LIMIT : stop->reason == VT_STOP_STEP_LIMIT;
    if (!(vt_program_is_console(machine->program) || type->threads) || !(is_stopped || is_at_limit)) return;
    vt_buffer text = {0};
    vt_machine_list_calls(machine, &text);
    if (is_stopped && text.size) cli_say("stopped");
    fputs(vt_buffer_text(&text), stderr);
    vt_buffer_free(&text);
}

static void print_dump(vt_machine *machine) {
    vt_buffer text = {0};
    vt_machine_dump(machine, &text);
    fputs(vt_buffer_text(&text), stderr);
    vt_buffer_free(&text);
}

static void print_stats(const cli_results *self, const vt_machine *machine) {
    if (machine->engine) fprintf(stderr, "engine: %s\n", machine->engine);
    fprintf(stderr, "steps: %" PRIu64 "\nload: %.3f s\ntime: %.3f s\n", vt_machine_steps(machine),
            self->load_time, self->run_time);
}

static vt_status save(const char *path, vt_machine *machine, const vt_stop *stop) {
    vt_error error;
    vt_buffer file = {0};
    vt_status status = vt_machine_snapshot(machine, &file, &error);
    if (status != VT_OK) vt_error_prefix(&error, "%s is not written", path);
    if (status == VT_OK) status = cli_write_durably(path, vt_buffer_bytes(&file), &error);
    vt_buffer_free(&file);
    if (status == VT_OK && stop->reason != VT_STOP_HALTED)
        cli_say("saved; 'vitrine run %s' goes on from there", path);
    return (vt_status)cli_report(status, &error);
}

int cli_results_deliver(cli_results *self, vt_machine *machine, const vt_stop *stop) {
    fflush(stdout);
    report_stop(machine, stop);
    report_calls(machine, stop);
    if (self->dump) print_dump(machine);
    if (self->stats) print_stats(self, machine);
    bool saves = self->save && (stop->reason != VT_STOP_ERROR || stop->exit_status == VT_LIMIT);
    vt_status saved = saves ? save(self->save, machine, stop) : VT_OK;
    vt_status kept = cli_keeper_finish(&self->keeper, machine, saves && saved == VT_OK);
    if (kept == VT_OK) kept = cli_folder_write(machine);
    vt_error error;
    vt_status shot = self->screenshot ? cli_write_screenshot(machine, self->screenshot, &error) : VT_OK;
    cli_report(shot, &error);
    if (saved != VT_OK) return (int)saved;
    if (kept != VT_OK) return (int)kept;
    return shot != VT_OK ? (int)shot : stop->exit_status;
}
