/* The calls that move or change the started program. They are the debugger's own commands, which are
 * interrupted at a deadline and taken up again, so that the worker can listen to the page in between. */
#include "web/session.h"

#include "base/numbers.h"
#include "debug/commands.h"
#include "debug/marking/lines.h"

/* With any limit of steps the debugger looks for no endless loop. This one is the last that the page counts
 * exactly. */
#define NO_LIMIT (UINT64_C(1) << 53)

static vt_status begin(vt_web_session **s, vt_error *error) {
    if (vt_web_session_of(s, error) != VT_OK) return VT_REFUSED;
    (*s)->deadline = vt_web_milliseconds() + vt_request_number("milliseconds", 0);
    (*s)->debugger->frame = 0;
    vt_buffer_truncate(&(*s)->answer, 0);
    return VT_OK;
}

/* The debugger's remarks on replaying, in brackets, are for a terminal. */
static void keep_explanation(vt_web_session *s) {
    for (vt_bytes rest = vt_buffer_bytes(&s->answer); rest.size;) {
        vt_bytes line = vt_cut_line(&rest);
        if (line.size && line.data[0] != '[')
            vt_buffer_printf(&s->message, "%s%.*s", s->message.size ? "\n" : "", (int)line.size, line.data);
    }
}

/* A loop that is proved endless is told of and goes on, since to stop it is the user's choice. */
static vt_status end(vt_web_session *s, vt_status status) {
    vt_debugger *d = s->debugger;
    s->arrival = status == VT_OK ? d->last_move.trip.arrival : VT_REACHED_GOAL;
    if (s->arrival == VT_REACHED_FAULT) keep_explanation(s);
    if (s->arrival == VT_REACHED_ENDLESS_LOOP) {
        vt_buffer_puts(&s->message, d->last_move.trip.loop.text.message);
        d->options.max_steps = NO_LIMIT;
    }
    vt_reply_flag("unfinished", s->arrival == VT_REACHED_INTERRUPT || s->arrival == VT_REACHED_ENDLESS_LOOP);
    vt_reply_flag("waiting", s->arrival == VT_REACHED_NO_INPUT);
    vt_reply_flag("arrived", s->arrival == VT_REACHED_GOAL && !vt_debug_machine(d)->ended);
    return status;
}

static void forget_stop(vt_web_session *s) {
    s->arrival = VT_REACHED_GOAL;
    s->debugger->options.max_steps = 0;
    vt_buffer_truncate(&s->message, 0);
}

static const vt_command *find_move(const char *name) {
    const vt_command *const tables[] = {vt_run_commands, vt_step_commands};
    for (size_t i = 0; i < VT_COUNT(tables); i++)
        for (const vt_command *command = tables[i]; command->name; command++)
            if (strcmp(command->name, name) == 0) return command;
    return NULL;
}

/* No step leads to the first instruction, and yet a run stops at its breakpoint, once. */
static bool stops_at_start(const vt_web_session *s) {
    vt_debugger *d = s->debugger;
    if (vt_history_now(&d->history) || s->arrival != VT_REACHED_GOAL) return false;
    vt_points_reset(&d->points, vt_debug_machine(d));
    return vt_points_look_at_position(&d->points, vt_debug_machine(d));
}

static vt_status stay(vt_web_session *s, vt_arrival arrival) {
    s->debugger->last_move.trip.arrival = arrival;
    return end(s, VT_OK);
}

VT_WEB_CALL(move) {
    vt_web_session *s = NULL;
    if (begin(&s, error) != VT_OK) return VT_REFUSED;
    const char *name = vt_request_text("command");
    const vt_command *command = find_move(name);
    if (!command) return VT_REFUSE(error, "there is no move '%s'", name);
    if (vt_request_whole("isRun", false) && stops_at_start(s)) return stay(s, VT_REACHED_POINT);
    forget_stop(s);
    bool is_backward = strncmp(name, "reverse-", strlen("reverse-")) == 0;
    if (!is_backward && vt_debug_machine(s->debugger)->ended) return stay(s, VT_REACHED_END);
    return end(s, command->handler(s->debugger, vt_request_text("arguments"), error));
}

VT_WEB_CALL(resume) {
    vt_web_session *s = NULL;
    if (begin(&s, error) != VT_OK) return VT_REFUSED;
    return end(s, vt_move_resume(s->debugger, error));
}

/* Passes every breakpoint. It is asked again while it is unfinished. */
VT_WEB_CALL(seek) {
    vt_web_session *s = NULL;
    if (begin(&s, error) != VT_OK) return VT_REFUSED;
    vt_history *history = &s->debugger->history;
    bool interrupted = false;
    forget_stop(s);
    vt_status status = vt_machine_set_breakpoints(history->machine, NULL, 0, error);
    if (status == VT_OK)
        status = vt_history_seek(history, vt_least(vt_request_whole("step", 0), history->furthest),
                                 &interrupted, error);
    return status == VT_OK ? stay(s, interrupted ? VT_REACHED_INTERRUPT : VT_REACHED_GOAL) : status;
}

VT_WEB_CALL(input) {
    vt_debugger *d = NULL;
    if (vt_web_debugger(&d, error) != VT_OK) return VT_REFUSED;
    vt_tape *tape = &d->history.tape;
    if (tape->ended) return VT_REFUSE(error, "the input has ended; start the program again to give it more");
    if (vt_request_has("line")) return vt_tape_add_line(tape, vt_request_bytes("line"), error);
    vt_tape_add_end(tape);
    return VT_OK;
}

/* A variable of the program's language comes before a register, and a bare number is an address. */
static vt_status assign(vt_debugger *d, const char *name, const char *text, vt_error *error) {
    vt_machine *m = vt_debug_machine(d);
    const vt_language *language = vt_machine_language(m);
    vt_binding binding;
    vt_location location;
    size_t frame = 0;
    if (language) vt_machine_own_frame(m, &frame);
    bool is_variable = language && language->bind(m, vt_machine_position(m, frame), name, &binding);
    vt_buffer words = {0};
    vt_status status = VT_OK;
    if (!is_variable && vt_machine_find(m, 0, name, &location)) {
        int64_t number = 0;
        bool is_decimal = *text && !text[strspn(text, "+-0123456789")] && !strpbrk(text + 1, "+-");
        if (!is_decimal) status = vt_debug_number(d, vt_text_bytes(text), &number, error);
        vt_buffer_printf(&words, "%" PRId64, number);
        const char *digits = is_decimal ? text + (*text == '+') : vt_buffer_text(&words);
        if (status == VT_OK) status = vt_debug_edit(d, 0, location, digits, error);
    } else {
        vt_value value;
        d->frame = frame;
        vt_buffer_printf(&words, "%s %s %s", name, language ? ":=" : "=", text);
        status = vt_assign(d, vt_buffer_text(&words), &value, error);
    }
    vt_buffer_free(&words);
    return status;
}

VT_WEB_CALL(write) {
    vt_web_session *s = NULL;
    if (begin(&s, error) != VT_OK) return VT_REFUSED;
    return assign(s->debugger, vt_request_text("name"), vt_request_text("value"), error);
}

VT_WEB_CALL(command) {
    vt_web_session *s = NULL;
    if (vt_web_session_of(&s, error) != VT_OK) return VT_REFUSED;
    vt_debugger *d = s->debugger;
    s->deadline = vt_web_milliseconds() + vt_request_number("milliseconds", 0);
    vt_buffer_truncate(&s->answer, 0);
    d->history.tape.line_is_open = false;
    d->last_move.d = NULL;
    s->is_in_command = true;
    vt_debugger_execute(d, vt_request_text("line"));
    s->is_in_command = false;
    vt_reply_string("answer", vt_buffer_bytes(&s->answer));
    vt_reply_flag("moved", d->last_move.d);
    if (d->last_move.d) {
        vt_buffer_truncate(&s->message, 0);
        return end(s, VT_OK);
    }
    d->last_move.d = d;
    return VT_OK;
}
