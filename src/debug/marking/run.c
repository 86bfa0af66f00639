/* Gives a machine a case's input, keeps a bounded part of what it writes, and judges how it ended. */
#include "debug/marking/run.h"

#include "base/numbers.h"
#include "debug/marking/lines.h"
#include "machine/machine.h"

enum {
    SPARE_OUTPUT = 64 << 10, /* bytes that a program may print beyond twice what is expected */
    KEPT_BYTES = 2048,       /* of each stream, for the reports */
};

typedef struct {
    const vt_case *c;
    vt_case_result result;
    vt_buffer output;
    bool printed_too_much;
} trial;

static vt_status read_input(void *context, uint64_t offset, uint8_t *buffer, size_t capacity, size_t *got,
                            vt_error *error) {
    (void)error;
    const vt_buffer *input = &((trial *)context)->c->input;
    *got = offset < input->size ? (size_t)vt_least(capacity, input->size - offset) : 0;
    if (*got) memcpy(buffer, input->data + offset, *got);
    return VT_OK;
}

static vt_status size_input(void *context, uint64_t *size, vt_error *error) {
    (void)error;
    *size = ((trial *)context)->c->input.size;
    return VT_OK;
}

/* Says whether all the bytes fitted. */
static bool keep(vt_buffer *kept, vt_bytes bytes, size_t most) {
    vt_bytes start = vt_start_of(bytes, most - kept->size);
    vt_buffer_append(kept, start.data, start.size);
    return start.size == bytes.size;
}

static vt_status write_output(void *context, vt_stream stream, vt_bytes bytes, vt_error *error) {
    trial *t = context;
    if (stream == VT_STREAM_ERRORS) keep(&t->result.error_output, bytes, KEPT_BYTES);
    if (stream == VT_STREAM_WARNINGS && t->result.warnings.size < KEPT_BYTES)
        vt_buffer_append(&t->result.warnings, bytes.data, bytes.size);
    if (stream != VT_STREAM_OUTPUT) return VT_OK;
    size_t most = 2 * t->c->output.size + SPARE_OUTPUT;
    if (keep(&t->output, bytes, most)) return t->output.failed ? VT_FAIL_MEMORY(error) : VT_OK;
    t->printed_too_much = true;
    return VT_FAIL(error, VT_LIMIT, "stopped for printing far more than was expected");
}

static uint64_t step_limit(const vt_suite *suite, const vt_case *c, const vt_marking_rules *rules) {
    if (c->max_steps) return rules->max_steps ? vt_least(c->max_steps, rules->max_steps) : c->max_steps;
    if (rules->max_steps) return rules->max_steps;
    return suite->max_steps ? suite->max_steps : VT_DEFAULT_CASE_STEPS;
}

/* The first of the wanted lines that is nowhere in the text; empty if all are there. */
static vt_bytes first_missing(const vt_buffer *wanted, vt_bytes text) {
    for (vt_bytes rest = vt_buffer_bytes(wanted); rest.size;) {
        vt_bytes line = vt_cut_line(&rest);
        if (!vt_contains(text, line)) return line;
    }
    return (vt_bytes){0};
}

/* The arguments of "%.*s". */
#define TEXT(bytes) (int)(bytes).size, (const char *)(bytes).data

static vt_verdict verdict_of(const trial *t, const vt_stop *stop) {
    if (t->printed_too_much) return VT_CASE_OUTPUT_LIMIT;
    if (stop->reason == VT_STOP_HALTED) return VT_CASE_WRONG_ENDING;
    if (stop->reason == VT_STOP_MEMORY_LIMIT) return VT_CASE_MEMORY_LIMIT;
    return stop->reason == VT_STOP_STEP_LIMIT ? VT_CASE_STEP_LIMIT : VT_CASE_FAULTED;
}

static void judge_ending(trial *t, vt_machine *machine, const vt_stop *stop) {
    const vt_case *c = t->c;
    bool halted = stop->reason == VT_STOP_HALTED;
    vt_bytes missing = first_missing(&c->fault, vt_text_bytes(halted ? "" : stop->text.message));
    bool status_is_right = stop->exit_status == c->exit_status || (c->fault.size && !c->has_exit_status);
    if (status_is_right && !missing.size && !t->printed_too_much) return;

    t->result.verdict = verdict_of(t, stop);
    vt_buffer *ending = &t->result.ending;
    vt_machine_describe_stop(machine, stop, ending);
    vt_buffer_truncate(ending, vt_trim_end(vt_buffer_bytes(ending)).size);
    if (missing.size)
        vt_buffer_printf(ending, "; expected a fault with '%.*s'", TEXT(missing));
    else if (!status_is_right && (halted || c->exit_status))
        vt_buffer_printf(ending, "; expected exit status %d, got %d", c->exit_status, stop->exit_status);
}

static void judge_output(trial *t, bool exact) {
    vt_case_result *result = &t->result;
    result->difference = vt_compare_output(t->c, vt_buffer_bytes(&t->output), exact);
    if (result->verdict == VT_CASE_PASSED && result->difference.line) result->verdict = VT_CASE_WRONG_OUTPUT;
    if (result->verdict == VT_CASE_PASSED)
        vt_buffer_free(&result->error_output);
    else
        keep(&result->output, vt_buffer_bytes(&t->output), KEPT_BYTES);
}

static vt_case_result failure(vt_verdict verdict, const char *ending) {
    vt_case_result result = {.verdict = verdict};
    vt_buffer_puts(&result.ending, ending);
    return result;
}

vt_case_result vt_case_run(const vt_program *program, const vt_suite *suite, size_t index,
                           const vt_marking_rules *rules) {
    trial t = {.c = &suite->cases.items[index]};
    if (t.c->errors.size) return failure(VT_CASE_WRONG_ENDING, "expected an error, but the program builds");
    const vt_host host = {.context = &t, .read = read_input, .size = size_input, .write = write_output};
    const vt_machine_options options = {
        .max_steps = step_limit(suite, t.c, rules),
        .max_memory = rules->max_memory ? rules->max_memory : VT_DEFAULT_CASE_MEMORY,
    };
    vt_machine *machine = NULL;
    vt_stop stop;
    vt_status started = vt_machine_start(program, &host, &options, &machine, &stop.text);
    if (started != VT_OK)
        return failure(started == VT_LIMIT ? VT_CASE_MEMORY_LIMIT : VT_CASE_FAULTED, stop.text.message);
    vt_machine_finish(machine, &stop);
    t.result.ran = true;
    t.result.exit_status = stop.exit_status;
    t.result.steps = vt_machine_steps(machine);
    judge_ending(&t, machine, &stop);
    judge_output(&t, rules->exact);
    vt_machine_free(machine);
    vt_buffer_free(&t.output);
    return t.result;
}

static bool is_caret_line(vt_bytes line) {
    vt_cut_blanks(&line);
    return line.size && line.data[0] == '^';
}

/* Leaves out the file's name and the quoted source, where a case in a comment would find its own words. */
static void gather_errors(vt_bytes diagnostics, vt_bytes name, vt_buffer *errors) {
    while (diagnostics.size) {
        vt_bytes line = vt_cut_line(&diagnostics), ahead = diagnostics;
        if (is_caret_line(vt_cut_line(&ahead)) || vt_contains(line, vt_text_bytes(": warning: "))) continue;
        if (vt_same_bytes(vt_start_of(line, name.size), name)) vt_cut(&line, name.size);
        vt_buffer_printf(errors, "%.*s\n", TEXT(line));
    }
}

vt_case_result vt_case_judge_unbuilt(const vt_case *c, const char *program_name, vt_bytes diagnostics) {
    if (!c->errors.size) return (vt_case_result){.verdict = VT_CASE_NOT_BUILT};
    vt_case_result result = {0};
    vt_buffer name = {0}, errors = {0};
    vt_text_append_visible(&name, vt_text_bytes(program_name));
    gather_errors(diagnostics, vt_buffer_bytes(&name), &errors);
    vt_bytes missing = first_missing(&c->errors, vt_buffer_bytes(&errors));
    if (missing.size) {
        result.verdict = VT_CASE_WRONG_ENDING;
        vt_buffer_printf(&result.ending, "expected an error with '%.*s'", TEXT(missing));
    }
    vt_buffer_free(&name);
    vt_buffer_free(&errors);
    return result;
}

void vt_case_result_free(vt_case_result *result) {
    vt_buffer_free(&result->warnings);
    vt_buffer_free(&result->ending);
    vt_difference_free(&result->difference);
    vt_buffer_free(&result->output);
    vt_buffer_free(&result->error_output);
}
