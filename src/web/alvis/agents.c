/* What the page shows of a started Alvis model: a Live of web/src/machines/alvis/types.ts. */
#include "alvis/disassemble.h"
#include "alvis/explore/wording.h"
#include "alvis/machine/parts.h"
#include "alvis/machine/type.h"
#include "web/started.h"

enum { MOST_CHOICES = 24 };

/* The step that the scheduler or the trace has chosen. */
typedef struct {
    vt_avm_edge edge; /* all zero if there is none */
    vt_buffer text;
} forecast;

static forecast foresee(vt_machine *m) {
    forecast next = {0};
    vt_alvis_choice choice = vt_alvis_next_step(m);
    if (m->ended || !vt_avm_can_step(vt_alvis_control(m, choice.agent))) return next;
    vt_alvis_begin_rehearsal(m);
    if (vt_alvis_take_edge(m, choice, !vt_alvis_is_replaying(m)) != VT_AVM_NO_EDGE) {
        next.edge = vt_alvis_stepper(m)->edge;
        vt_alvis_describe_step(m, &next.text);
    }
    vt_alvis_end_rehearsal(m);
    return next;
}

static uint32_t control_port(const vt_avm_stepper *stepper, uint32_t agent) {
    return vt_avm_get16(vt_avm_part(stepper, agent) + VT_AVM_CONTROL_PORT);
}

/* ---- Agents ---- */

static const char *port_state(const vt_avm_stepper *stepper, const vt_alvis_agent_outline *agent,
                              uint32_t port) {
    uint8_t context = vt_avm_part(stepper, agent->record)[VT_AVM_CONTROL_CONTEXT];
    if (context == VT_AVM_CONTEXT_IN || context == VT_AVM_CONTEXT_OUT)
        return control_port(stepper, agent->record) == port ? "waiting" : "";
    if (!vt_avm_direction(&stepper->program, agent->record, port)) return "";
    if (vt_alvis_mode_letter(stepper, agent) != 'W') return "";
    return vt_avm_is_open(stepper, agent->record, port) ? "open" : "closed";
}

static void reply_ports(const vt_avm_stepper *stepper, const vt_alvis_agent_outline *agent) {
    vt_reply_list("ports");
    for (uint32_t port = agent->ports.first; port < agent->ports.end; port += agent->ports.stride) {
        vt_reply_object(NULL);
        vt_reply_number("id", port);
        vt_reply_text("name", vt_alvis_port_name(agent, port));
        vt_reply_flag("isProcedure", vt_avm_direction(&stepper->program, agent->record, port));
        vt_reply_text("state", port_state(stepper, agent, port));
        vt_reply_close();
    }
    vt_reply_close();
}

static void reply_variables(const vt_avm_stepper *stepper, const vt_alvis_agent_outline *agent) {
    vt_reply_list("variables");
    for (uint32_t i = 0; i < agent->variable_count; i++) {
        const vt_alvis_variable_outline *variable = &agent->variables[i];
        vt_buffer text = {0};
        vt_buffer_printf(&text, "%s = ", variable->name);
        vt_alvis_word_value(&text, variable->type, stepper->state + variable->at);
        vt_reply_taken(NULL, &text);
    }
    vt_reply_close();
}

/* The description starts with the mode, in a word. */
static void reply_mode(vt_machine *m, size_t index) {
    vt_buffer text = {0};
    vt_alvis_describe_agent(m, index, &text);
    vt_reply_string("mode", (vt_bytes){text.data, strcspn(vt_buffer_text(&text), " ")});
    vt_buffer_free(&text);
}

static void reply_agent(vt_machine *m, size_t index, const forecast *next) {
    const vt_alvis_outline *outline = vt_alvis_outline_of(m);
    const vt_alvis_agent_outline *agent = &outline->agents[index];
    const vt_avm_stepper *stepper = vt_alvis_stepper(m);
    uint32_t at = vt_alvis_statement_of(stepper, agent);
    vt_buffer statement = {0}, wait = {0}, tuple = {0};
    vt_source_line line;
    if (at) vt_alvis_word_statement(&statement, outline, agent, at);
    if (vt_alvis_is_waiting(stepper, agent)) vt_alvis_word_wait(&wait, outline, stepper, agent);
    vt_alvis_word_tuple(&tuple, outline, stepper, agent);

    vt_reply_object(NULL);
    vt_reply_text("name", agent->name);
    vt_reply_flag("isPassive", agent->is_passive);
    vt_reply_flag("isNext", next->edge.agent == agent->record);
    reply_mode(m, index);
    vt_reply_taken("statement", &statement);
    vt_reply_taken("wait", &wait);
    vt_reply_taken("tuple", &tuple);
    if (at && vt_program_line(m->program, (vt_address){0, at}, &line)) {
        vt_reply_object("line");
        vt_reply_text("file", line.file->name);
        vt_reply_number("line", line.line);
        vt_reply_close();
    }
    reply_ports(stepper, agent);
    reply_variables(stepper, agent);
    vt_reply_close();
}

/* ---- Connections ---- */

typedef struct {
    uint32_t agent; /* 0 for the outside */
    uint32_t port;
} end;

static bool is_about_to_use(const vt_avm_edge *edge, end near, end far) {
    return edge->agent == near.agent && edge->port == near.port && edge->partner == far.agent &&
           (far.agent || vt_avm_flow(edge->op));
}

static bool is_calling(const vt_avm_stepper *stepper, end near, end far) {
    return near.agent && far.agent && vt_avm_callee(stepper, near.agent) == far.agent &&
           control_port(stepper, near.agent) == far.port;
}

/* Each is told once, from the side that data leaves. */
static void reply_connections(const vt_avm_stepper *stepper, end near, const vt_avm_edge *edge) {
    const vt_avm_program *program = &stepper->program;
    vt_avm_table peers = vt_avm_peers(program, near.agent, near.port);
    uint32_t type = vt_avm_type(program, near.port);
    for (uint32_t at = peers.first; at < peers.end; at += peers.stride) {
        end far = {vt_avm_word(program, at + VT_AVM_PEER_AGENT), vt_avm_word(program, at + VT_AVM_PEER_PORT)};
        uint32_t flow = vt_avm_word(program, at + VT_AVM_PEER_FLOW);
        if (far.agent && (flow == VT_AVM_FLOW_IN || (flow == VT_AVM_FLOW_BOTH && far.port < near.port)))
            continue;
        vt_reply_object(NULL);
        vt_reply_number(flow == VT_AVM_FLOW_IN ? "to" : "from", near.port);
        if (far.agent) vt_reply_number("to", far.port);
        vt_reply_flag("isTwoWay", flow == VT_AVM_FLOW_BOTH);
        vt_reply_text("type", type ? vt_alvis_type_name(type) : "");
        vt_reply_flag("isNext", is_about_to_use(edge, near, far) || is_about_to_use(edge, far, near));
        vt_reply_flag("isInCall", is_calling(stepper, near, far) || is_calling(stepper, far, near));
        vt_reply_close();
    }
}

static void reply_choice(void *context, size_t thread, size_t choice, const char *description) {
    (void)thread, (void)choice;
    size_t *count = context;
    if (++*count <= MOST_CHOICES) vt_reply_text(NULL, description);
}

VT_WEB_CALL(alvis_live) {
    vt_debugger *debugger;
    vt_status status = vt_web_debugger(&debugger, error);
    if (status != VT_OK) return status;
    vt_machine *m = vt_debug_machine(debugger);
    if (m->program->type != &vt_alvis_type) return VT_REFUSE(error, "no Alvis model is started");
    const vt_alvis_outline *outline = vt_alvis_outline_of(m);
    forecast next = foresee(m);
    vt_reply_number("steps", (double)m->steps);
    vt_reply_flag("isReplaying", vt_alvis_is_replaying(m));
    vt_reply_taken("next", &next.text);

    vt_reply_list("agents");
    for (size_t i = 0; i < outline->agent_count; i++) reply_agent(m, i, &next);
    vt_reply_close();

    vt_reply_list("connections");
    for (size_t i = 0; i < outline->agent_count; i++) {
        const vt_alvis_agent_outline *agent = &outline->agents[i];
        for (uint32_t port = agent->ports.first; port < agent->ports.end; port += agent->ports.stride)
            reply_connections(vt_alvis_stepper(m), (end){agent->record, port}, &next.edge);
    }
    vt_reply_close();

    vt_reply_list("choices");
    vt_alvis_threads.visit_choices(m, reply_choice, &(size_t){0});
    vt_reply_close();
    return VT_OK;
}
