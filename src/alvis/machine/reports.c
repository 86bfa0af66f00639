/* Tells the user of a run's steps, its agents and its end. */
#include "alvis/machine/parts.h"

#include "alvis/explore/wording.h"
#include "base/amounts.h"
#include "base/numbers.h"

#include <inttypes.h>

/* ---- Agents ---- */

static const char *mode_name(const vt_avm_stepper *stepper, const vt_alvis_agent_outline *agent) {
    switch (vt_alvis_mode_letter(stepper, agent)) {
    case 'I': return "idle";
    case 'X': return "running";
    case 'T': return "taken";
    case 'F': return "finished";
    default: return agent->is_passive ? "free" : "waiting";
    }
}

void vt_alvis_describe_agent(vt_machine *m, size_t index, vt_buffer *text) {
    const vt_alvis_outline *outline = vt_alvis_outline_of(m);
    const vt_alvis_agent_outline *agent = &outline->agents[index];
    const vt_avm_stepper *stepper = vt_alvis_stepper(m);
    vt_buffer context = {0};
    vt_alvis_word_context(&context, outline, stepper, agent);
    vt_buffer_puts(text, mode_name(stepper, agent));
    if (context.size) vt_buffer_printf(text, " [%s]", vt_buffer_text(&context));
    vt_buffer_free(&context);
    uint32_t statement = vt_alvis_statement_of(stepper, agent);
    if (!statement) return;
    vt_buffer_puts(text, " at '");
    vt_alvis_word_statement(text, outline, agent, statement);
    vt_buffer_puts(text, "'");
}

/* "Box: free; v = 0" */
static void list_agents(vt_machine *m, const char *indent, bool in_full, vt_buffer *text) {
    const vt_alvis_outline *outline = vt_alvis_outline_of(m);
    const vt_avm_stepper *stepper = vt_alvis_stepper(m);
    for (size_t i = 0; i < outline->agent_count; i++) {
        const vt_alvis_agent_outline *agent = &outline->agents[i];
        vt_buffer_printf(text, "%s%s: ", indent, agent->name);
        if (in_full || vt_alvis_statement_of(stepper, agent))
            vt_alvis_describe_agent(m, i, text);
        else
            vt_buffer_puts(text, mode_name(stepper, agent));
        for (size_t k = 0; k < agent->variable_count; k++) {
            const vt_alvis_variable_outline *variable = &agent->variables[k];
            vt_buffer_printf(text, "%s %s = ", k ? "," : ";", variable->name);
            vt_alvis_word_value(text, variable->type, stepper->state + variable->at);
        }
        vt_buffer_puts(text, "\n");
    }
}

void vt_alvis_list_agents(vt_machine *m, vt_buffer *text) {
    list_agents(m, "  ", false, text);
}

void vt_alvis_dump(vt_machine *m, vt_buffer *text) {
    vt_buffer_printf(text, "time: %" PRIu64 " ms\n", ((vt_alvis_guest *)m->guest)->now);
    list_agents(m, "", true, text);
}

/* ---- Steps ---- */

void vt_alvis_describe_step(vt_machine *m, vt_buffer *text) {
    const vt_alvis_outline *outline = vt_alvis_outline_of(m);
    const vt_avm_stepper *stepper = vt_alvis_stepper(m);
    const vt_avm_edge *edge = &stepper->edge;
    const vt_alvis_agent_outline *agent = vt_alvis_outline_agent(outline, edge->agent);
    vt_buffer_printf(text, "%s: ", agent->name);
    vt_alvis_word_statement(text, outline, agent, edge->statement);
    vt_buffer changes = {0};
    if (vt_alvis_met_outside(stepper, VT_AVM_FLOW_IN) && !vt_alvis_is_replaying(m))
        vt_buffer_puts(&changes, "it reads the input");
    else if (edge->fault)
        vt_buffer_puts(&changes, vt_alvis_fault_text(edge->fault));
    else
        vt_alvis_word_changes(&changes, outline, stepper);
    if (changes.size) vt_buffer_printf(text, "  (%s)", vt_buffer_text(&changes));
    vt_buffer_free(&changes);
}

/* The label and the tuples are the graph's, so that a run can be followed there. */
void vt_alvis_trace_last_step(vt_machine *m) {
    enum { TUPLE_COLUMN = 40 };
    const vt_alvis_outline *outline = vt_alvis_outline_of(m);
    const vt_avm_stepper *stepper = vt_alvis_stepper(m);
    vt_buffer line = {0};
    vt_buffer_printf(&line, "%-6" PRIu64 " %5" PRIu64 " ms  ", m->steps, ((vt_alvis_guest *)m->guest)->now);
    vt_alvis_word_label(&line, outline, stepper);
    vt_buffer_printf(&line, "%*s", (int)(TUPLE_COLUMN - vt_least(line.size, TUPLE_COLUMN)), "");
    for (size_t i = 0; i < stepper->changed_count; i++) {
        const vt_alvis_agent_outline *agent = vt_alvis_outline_agent(outline, stepper->changed[i]);
        vt_buffer_printf(&line, "  %s: ", agent->name);
        vt_alvis_word_tuple(&line, outline, stepper, agent);
    }
    vt_buffer_puts(&line, "\n");
    vt_machine_put(m, VT_STREAM_TRACE, vt_buffer_bytes(&line));
    vt_buffer_free(&line);
}

/* ---- The end ---- */

/* A model that cannot print has its last state for a result. */
void vt_alvis_report_end(vt_machine *m, const char *why) {
    vt_buffer text = {0};
    if (!vt_alvis_loaded_of(m)->prints) list_agents(m, "", false, &text);
    if (vt_machine_put(m, VT_STREAM_OUTPUT, vt_buffer_bytes(&text))) vt_machine_halt(m, VT_OK, "%s", why);
    vt_buffer_free(&text);
}

/* Frees the report, whose first line is the cause. */
static void fail_in_full(vt_machine *m, vt_buffer *report) {
    const char *text = vt_buffer_text(report), *name = vt_alvis_outline_of(m)->file;
    size_t skipped = strncmp(text, name, strlen(name)) == 0 ? strlen(name) : 0;
    skipped += strspn(text + skipped, ": ");
    bool is_told = vt_machine_put(m, VT_STREAM_WARNINGS, vt_buffer_bytes(report));
    vt_machine_fail(m, VT_FAILED, "%s%.*s", text[skipped] >= '0' && text[skipped] <= '9' ? "line " : "",
                    (int)strcspn(text + skipped, "\n"), text + skipped);
    m->has_told_end = is_told;
    vt_buffer_free(report);
}

static void begin_report(vt_machine *m, vt_buffer *report) {
    vt_text_append_visible(report, vt_text_bytes(vt_alvis_outline_of(m)->file));
    vt_buffer_puts(report, ": ");
}

void vt_alvis_report_deadlock(vt_machine *m) {
    const vt_alvis_outline *outline = vt_alvis_outline_of(m);
    const vt_avm_stepper *stepper = vt_alvis_stepper(m);
    vt_buffer report = {0};
    begin_report(m, &report);
    vt_buffer_printf(&report, "deadlock after %" PRIu64 " step%s\n", m->steps, vt_plural(m->steps));
    for (size_t i = 0; i < outline->agent_count; i++) {
        const vt_alvis_agent_outline *agent = &outline->agents[i];
        if (!vt_alvis_is_waiting(stepper, agent)) continue;
        vt_buffer_puts(&report, "  ");
        vt_alvis_word_place(&report, outline, agent, vt_alvis_statement_of(stepper, agent));
        vt_buffer_puts(&report, ": ");
        vt_alvis_word_wait(&report, outline, stepper, agent);
        vt_buffer_puts(&report, "\n");
    }
    fail_in_full(m, &report);
}

void vt_alvis_report_fault(vt_machine *m) {
    vt_buffer report = {0};
    vt_alvis_word_fault(&report, vt_alvis_outline_of(m), vt_alvis_stepper(m));
    vt_buffer_puts(&report, "\n");
    vt_alvis_list_agents(m, &report);
    fail_in_full(m, &report);
}

bool vt_alvis_report_broken_invariant(vt_machine *m) {
    vt_buffer name = {0}, report = {0};
    bool is_broken = vt_alvis_name_broken_invariant(m, &name);
    if (is_broken) {
        begin_report(m, &report);
        vt_buffer_printf(&report, "the invariant '%s' is broken after %" PRIu64 " step%s\n",
                         vt_buffer_text(&name), m->steps, vt_plural(m->steps));
        vt_alvis_list_agents(m, &report);
        fail_in_full(m, &report);
    }
    vt_buffer_free(&name);
    return is_broken;
}

void vt_alvis_report_end_of_trace(vt_machine *m) {
    vt_buffer report = {0};
    begin_report(m, &report);
    vt_buffer_printf(&report, "the trace ends after %" PRIu64 " step%s\n", m->steps, vt_plural(m->steps));
    vt_alvis_list_agents(m, &report);
    if (vt_machine_put(m, VT_STREAM_WARNINGS, vt_buffer_bytes(&report)))
        vt_machine_halt(m, VT_OK, "the trace has ended");
    m->has_told_end = true;
    vt_buffer_free(&report);
}
