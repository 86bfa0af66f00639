/* Starts a program under the debugger, keeps what it writes, and tells the page its state. */
#include "web/session.h"

#include "base/numbers.h"

#include <stdlib.h>

enum {
    HISTORY_BYTES = 192 << 20,
    MOST_MEMORY = 512 << 20,
    KEPT_OUTPUT = 1 << 20,
    MOST_WORDS = 1 << 20, /* bytes of warnings, and of one answer */
    MOST_REGISTERS = 256,
};

static vt_web_session *started;

vt_status vt_web_session_of(vt_web_session **session, vt_error *error) {
    *session = started;
    return started ? VT_OK : VT_FAIL(error, VT_REFUSED, "no program is started");
}

vt_status vt_web_debugger(vt_debugger **debugger, vt_error *error) {
    vt_web_session *s = NULL;
    vt_status status = vt_web_session_of(&s, error);
    *debugger = s ? s->debugger : NULL;
    return status;
}

/* ---- The debugger's host ---- */

/* After the user has changed the past, new output takes the place of what followed. */
static void keep_output(vt_web_session *s, vt_bytes bytes) {
    uint64_t at = s->debugger->history.tape.sent - bytes.size;
    if (at < s->output_start || at > s->output_start + s->output.size) s->output_start = at;
    vt_buffer_truncate(&s->output, (size_t)(at - s->output_start));
    vt_buffer_append(&s->output, bytes.data, bytes.size);
    if (s->output.size <= 2 * (size_t)KEPT_OUTPUT) return;
    size_t dropped = s->output.size - KEPT_OUTPUT;
    memmove(s->output.data, s->output.data + dropped, KEPT_OUTPUT);
    vt_buffer_truncate(&s->output, KEPT_OUTPUT);
    s->output_start += dropped;
}

static void hear(void *context, vt_debug_stream stream, vt_bytes bytes) {
    vt_web_session *s = context;
    vt_buffer *words = stream == VT_DEBUG_ANSWER || s->is_in_command ? &s->answer : &s->warnings;
    if (stream == VT_DEBUG_GUEST_OUTPUT || stream == VT_DEBUG_GUEST_ERRORS)
        keep_output(s, bytes);
    else if (words->size < MOST_WORDS)
        vt_buffer_append(words, bytes.data, bytes.size);
}

static bool is_past_deadline(void *context) {
    return vt_web_milliseconds() > ((const vt_web_session *)context)->deadline;
}

static vt_status read_file(void *context, const char *path, vt_buffer *contents, vt_error *error) {
    vt_web_session *s = context;
    if (s->debugger && s->debugger->history.machine)
        return vt_web_project_file(&s->project, path, contents)
                   ? VT_OK
                   : VT_FAIL(error, VT_REFUSED, "%s: no file of that name is open", path);
    vt_bytes input = vt_request_bytes("input"); /* which is all that a debugger reads as it opens */
    vt_buffer_append(contents, input.data, input.size);
    return contents->failed ? VT_FAIL_MEMORY(error) : VT_OK;
}

/* ---- Starting ---- */

static void close_session(vt_web_session *s) {
    if (!s) return;
    vt_debugger_free(s->debugger);
    vt_web_project_free(&s->project);
    free(s->own_files.items);
    free(s->breakpoints.items);
    vt_buffer_free(&s->output);
    vt_buffer_free(&s->warnings);
    vt_buffer_free(&s->answer);
    vt_buffer_free(&s->message);
    free(s);
}

static vt_status type_ahead(vt_web_session *s, vt_error *error) {
    vt_bytes input = vt_request_bytes("input");
    if (!input.size) return VT_OK;
    input.size -= input.data[input.size - 1] == '\n';
    return vt_tape_add_line(&s->debugger->history.tape, input, error);
}

static vt_status open_debugger(vt_web_session *s, vt_error *error) {
    for (size_t i = 0; i < s->project.files.count; i++)
        if (!VT_PUSH(s->own_files, s->project.files.items[i].name)) return VT_FAIL_MEMORY(error);
    bool input_ends = vt_request_whole("inputEnds", false);
    const vt_debug_host host = {.context = s,
                                .write = hear,
                                .asks_a_person = true,
                                .interrupted = is_past_deadline,
                                .read_file = read_file};
    const vt_debug_options options = {.max_memory = MOST_MEMORY,
                                      .history_bytes = HISTORY_BYTES,
                                      .input_path = input_ends ? "the input" : NULL,
                                      .own_files = s->own_files.items,
                                      .own_file_count = s->own_files.count};
    vt_status status = vt_debugger_open(s->project.program, &host, &options, &s->debugger, error);
    return status == VT_OK && !input_ends ? type_ahead(s, error) : status;
}

/* Mistakes in the program are a reply, and no error. */
VT_WEB_CALL(start) {
    vt_web_session *s = calloc(1, sizeof *s);
    if (!s) return VT_FAIL_MEMORY(error);
    bool is_built = vt_web_project_build(&s->project, VT_TO_DEBUG, error) == VT_OK;
    vt_web_project_reply(&s->project);
    vt_status status = is_built ? open_debugger(s, error) : VT_OK;
    bool is_started = is_built && status == VT_OK;
    close_session(is_started ? started : s);
    if (is_started) started = s;
    return status;
}

VT_WEB_CALL(stop) {
    close_session(started);
    started = NULL;
    return VT_OK;
}

/* ---- The state ---- */

static const char *status_of(const vt_web_session *s, const vt_machine *m) {
    if (m->ended && m->end.reason == VT_STOP_HALTED) return "halted";
    if (m->ended) return m->end.exit_status == VT_LIMIT ? "limit" : "fault";
    switch (s->arrival) {
    case VT_REACHED_POINT: return "breakpoint";
    case VT_REACHED_FAULT: return "fault";
    case VT_REACHED_NO_INPUT: return "waiting";
    case VT_REACHED_LAST_STEP: return "limit";
    default: return "paused";
    }
}

static void reply_status(const vt_web_session *s, vt_machine *m) {
    vt_buffer message = {0};
    if (m->ended)
        vt_machine_describe_stop(m, &m->end, &message);
    else if (s->arrival == VT_REACHED_NO_INPUT)
        vt_buffer_puts(&message, vt_buffer_text(&s->debugger->history.tape.prompt));
    else
        vt_buffer_puts(&message, vt_buffer_text(&s->message));
    vt_reply_text("status", status_of(s, m));
    vt_reply_taken("message", &message);
    if (m->ended) vt_reply_number("exitStatus", m->end.exit_status);
}

static void reply_own_line(vt_debugger *d, vt_machine *m) {
    size_t frame = 0;
    if (vt_machine_language(m) && !vt_machine_own_frame(m, &frame)) return;
    vt_address position = vt_machine_position(m, frame);
    const vt_map_line *line = vt_machine_line(m, position);
    if (line && vt_is_own_file(d, line->file)) vt_reply_line("line", m, position);
}

/* Those whose names start with an underscore are for the debugger's own use. */
static void reply_registers(vt_machine *m) {
    vt_location registers[MOST_REGISTERS];
    size_t count = (size_t)vt_least(vt_machine_registers(m, 0, registers, MOST_REGISTERS), MOST_REGISTERS);
    vt_reply_list("registers");
    for (size_t i = 0; i < count; i++) {
        vt_buffer name = {0};
        vt_machine_name(m, registers[i], &name);
        if (*vt_buffer_text(&name) != '_') vt_reply_cell(m, registers[i]);
        vt_buffer_free(&name);
    }
    vt_reply_close();
}

static vt_status reply_output(vt_web_session *s, size_t most, vt_error *error) {
    vt_history *history = &s->debugger->history;
    uint64_t written = history->tape.written;
    vt_bytes output = {s->output.data, (size_t)vt_least(written - s->output_start, s->output.size)};
    if (written && (written <= s->output_start || written > s->output_start + s->output.size)) {
        vt_status status = vt_history_output(history, &output, error);
        if (status != VT_OK) return status;
    }
    size_t size = (size_t)vt_least(vt_least(output.size, written), most);
    const uint8_t *start = output.data + output.size - size;
    while (size && size < written && (*start & 0xC0) == 0x80) start++, size--;
    vt_reply_string("output", (vt_bytes){start, size});
    vt_reply_number("outputOmitted", (double)(written - size));
    return VT_OK;
}

VT_WEB_CALL(state) {
    vt_web_session *s = NULL;
    if (vt_web_session_of(&s, error) != VT_OK) return VT_REFUSED;
    vt_machine *m = vt_debug_machine(s->debugger);
    vt_reply_text("machine", m->program->type->name);
    reply_status(s, m);
    vt_reply_number("steps", (double)m->steps);
    vt_reply_number("furthest", (double)s->debugger->history.furthest);
    vt_reply_instruction("next", m, vt_machine_position(m, 0));
    reply_own_line(s->debugger, m);
    reply_registers(m);
    vt_reply_string("warnings", vt_buffer_bytes(&s->warnings));
    vt_reply_number("inputTaken", (double)(m->input.unsettled ? 0 : m->input.offset - m->input.origin));
    return reply_output(s, (size_t)vt_request_whole("mostOutput", KEPT_OUTPUT), error);
}

VT_WEB_CALL(snapshot) {
    vt_debugger *d = NULL;
    vt_buffer file = {0};
    vt_status status = vt_web_debugger(&d, error);
    if (status == VT_OK) status = vt_machine_snapshot(vt_debug_machine(d), &file, error);
    vt_reply_bytes("file", vt_buffer_bytes(&file));
    vt_buffer_free(&file);
    return status;
}
