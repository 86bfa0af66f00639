/* Starts and runs a machine of any type, and says why it stopped. */
#include "base/amounts.h"
#include "base/numbers.h"
#include "machine/loops.h"
#include "machine/snapshot.h"

#include <inttypes.h>
#include <stdlib.h>

/* A machine that ran at its highest speed may have to run again, more slowly, to tell where it is. */
#define MOST_STEPS_TO_REPEAT (UINT64_C(1) << 26)

/* NOLINTNEXTLINE(readability-non-const-parameter): vt_host sets the type */
static vt_status read_nothing(void *context, uint64_t offset, uint8_t *buffer, size_t capacity, size_t *got,
                              vt_error *error) {
    (void)context, (void)offset, (void)buffer, (void)capacity, (void)error;
    *got = 0;
    return VT_OK;
}

static vt_status discard(void *context, vt_stream stream, vt_bytes bytes, vt_error *error) {
    (void)context, (void)stream, (void)bytes, (void)error;
    return VT_OK;
}

vt_status vt_machine_start(const vt_program *program, const vt_host *host, const vt_machine_options *options,
                           vt_machine **machine, vt_error *error) {
    vt_error unheard;
    if (!error) error = &unheard;
    vt_machine *m = calloc(1, sizeof *m);
    *machine = NULL;
    if (!m) return VT_FAIL_MEMORY(error);
    m->program = program;
    if (host) m->host = *host;
    if (options) m->options = *options;
    if (!m->host.read) m->host.read = read_nothing;
    if (!m->host.write) m->host.write = discard;
    vt_status status = program->type->start(m, error);
    if (status == VT_OK && program->resumed.size) status = vt_snapshot_resume(m, error);
    if (status == VT_OK) {
        *machine = m;
        return VT_OK;
    }
    vt_error_prefix(error, "%s", program->name);
    vt_machine_free(m);
    return status;
}

void vt_machine_free(vt_machine *machine) {
    if (!machine) return;
    machine->program->type->free(machine);
    if (machine->knowledge) machine->program->type->language->forget(machine->knowledge);
    free(machine->breakpoints.items);
    free(machine);
}

uint64_t vt_machine_steps(const vt_machine *machine) {
    return machine->steps;
}

vt_status vt_machine_set_breakpoints(vt_machine *machine, const vt_address *addresses, size_t count,
                                     vt_error *error) {
    machine->breakpoints.count = 0;
    machine->breakpoints.failed = false;
    machine->breakpoints_edition++;
    for (size_t i = 0; i < count; i++)
        if (!VT_PUSH(machine->breakpoints, addresses[i])) return VT_FAIL_MEMORY(error);
    return VT_OK;
}

static bool is_at_breakpoint(vt_machine *m) {
    if (!m->breakpoints.count) return false;
    vt_address position = vt_machine_position(m, 0);
    for (size_t i = 0; i < m->breakpoints.count; i++)
        if (vt_same_address(m->breakpoints.items[i], position)) return true;
    return false;
}

static bool place_is_at_hand(const vt_machine *m) {
    return m->program->type->is_small || m->program->purpose != VT_TO_RUN || m->steps <= MOST_STEPS_TO_REPEAT;
}

static void stop_at_limit(vt_machine *m, vt_stop *stop) {
    vt_buffer place = {0};
    if (place_is_at_hand(m)) {
        vt_buffer_puts(&place, " at ");
        vt_machine_name(m, (vt_location){.address = vt_machine_position(m, 0)}, &place);
    }
    stop->reason = VT_STOP_STEP_LIMIT;
    stop->exit_status = VT_LIMIT;
    vt_error_set(&stop->text, "the step limit was reached (%" PRIu64 " step%s)%s", m->steps,
                 vt_plural(m->steps), vt_buffer_text(&place));
    vt_buffer_free(&place);
}

void vt_machine_run(vt_machine *machine, uint64_t steps, vt_stop *stop) {
    vt_machine *m = machine;
    uint64_t limit = m->options.max_steps;
    if (limit) steps = vt_least(steps, limit - vt_least(limit, m->steps));
    if (steps && !m->ended) m->program->type->run(m, steps);
    if (m->ended) {
        *stop = m->end;
    } else if (limit && m->steps >= limit) {
        stop_at_limit(m, stop);
    } else { /* field by field: the text is long, and single steps come this way */
        stop->reason = steps && is_at_breakpoint(m) ? VT_STOP_BREAKPOINT : VT_STOP_PAUSED;
        stop->exit_status = VT_OK;
        stop->text.message[0] = 0;
    }
}

void vt_machine_finish(vt_machine *machine, vt_stop *stop) {
    vt_loop_watch watch = {0};
    bool watched = !machine->options.max_steps;
    do vt_machine_run(machine, watched ? vt_loop_watch_steps(&watch, machine) : UINT64_MAX, stop);
    while (stop->reason == VT_STOP_PAUSED && !machine->is_idle &&
           !(watched && vt_loop_watch_look(&watch, machine, stop)));
    vt_loop_watch_free(&watch);
}

/* A run that is cut short within a library is told by the line of the user's that called it. */
static bool find_line_of_stop(vt_machine *m, const vt_stop *stop, vt_source_line *line) {
    if (!m->program->type->language)
        return m->program->map.lines.count && (m->ended || place_is_at_hand(m)) &&
               vt_machine_source_line(m, vt_machine_position(m, 0), line);
    size_t frame = 0;
    return stop->reason == VT_STOP_STEP_LIMIT && vt_machine_own_frame(m, &frame) &&
           vt_machine_source_line(m, vt_machine_position(m, frame), line);
}

void vt_machine_describe_stop(vt_machine *m, const vt_stop *stop, vt_buffer *text) {
    vt_source_line line;
    if (m->program->type->describe_stop)
        m->program->type->describe_stop(m, stop, text);
    else if (find_line_of_stop(m, stop, &line))
        vt_buffer_printf(text, "%s:%" PRIu32 ": %s", line.file->name, line.line, stop->text.message);
    else
        vt_buffer_printf(text, "%s: %s", m->program->name, stop->text.message);
}

void vt_machine_list_calls(vt_machine *m, vt_buffer *text) {
    const vt_machine_type *type = m->program->type;
    const vt_language *language = type->threads ? type->language : vt_machine_language(m);
    if (type->list_calls)
        type->list_calls(m, text);
    else if (language)
        language->list_calls(m, text);
}
