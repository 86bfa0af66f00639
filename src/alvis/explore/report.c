/* Writes the findings for people: the counts, each failure with its trace, and last of all the verdict. */
#include "alvis/explore/check.h"

#include "alvis/explore/wording.h"
#include "base/amounts.h"
#include "base/numbers.h"

#include <inttypes.h>

/* Of a longer trace, the start and the end are shown. */
enum { FIRST_STEPS_SHOWN = 20, LAST_STEPS_SHOWN = 80, WIDEST_COLUMN = 40 };
enum { PLACE, AGENT, STATEMENT, EFFECT, COLUMNS };

static void put_count(vt_buffer *out, uint64_t count, const char *noun) {
    vt_buffer_printf(out, "%" PRIu64 " %s%s", count, noun, vt_plural(count));
}

static void put_invariant(vt_buffer *out, const vt_alvis_invariant *invariant) {
    if (invariant->name) vt_buffer_printf(out, "%s: ", invariant->name);
    vt_buffer_puts(out, invariant->text);
}

void vt_alvis_word_failure(vt_buffer *out, vt_alvis_check *check, const vt_alvis_evidence *evidence) {
    vt_avm_stepper *stepper = vt_alvis_go_to_end(check, evidence);
    switch (evidence->kind) {
    case VT_ALVIS_FAILURE_DEADLOCK: vt_buffer_puts(out, "deadlock"); break;
    case VT_ALVIS_FAILURE_FAULT: vt_alvis_word_fault(out, &check->model.outline, stepper); break;
    case VT_ALVIS_FAILURE_INVARIANT: {
        bool holds = false;
        vt_alvis_fault fault = vt_avm_test(stepper, evidence->invariant->function, &holds);
        vt_buffer_puts(out, "invariant '");
        put_invariant(out, evidence->invariant);
        vt_buffer_printf(out, "' %s%s", fault ? "has no value: " : "is broken",
                         fault ? vt_alvis_fault_text(fault) : "");
        break;
    }
    }
}

static void put_size(vt_buffer *out, uint64_t bytes) {
    if (bytes < 10 << 20)
        vt_buffer_printf(out, "%" PRIu64 " KiB", (bytes + 1023) >> 10);
    else
        vt_buffer_printf(out, "%" PRIu64 " MiB", bytes >> 20);
}

static void put_limit(vt_buffer *out, const vt_alvis_check *check) {
    vt_alvis_search_end end = check->findings.end;
    vt_buffer_puts(out, "the limit of ");
    if (end == VT_ALVIS_SEARCH_STATE_LIMIT) put_count(out, check->store.most_states, "state");
    if (end == VT_ALVIS_SEARCH_STEP_LIMIT) put_count(out, check->findings.transitions, "step");
    if (end == VT_ALVIS_SEARCH_TIME_LIMIT) put_count(out, check->max_seconds, "second");
    if (end == VT_ALVIS_SEARCH_EDGE_LIMIT)
        vt_buffer_printf(out, "%d edges from one state", VT_ALVIS_MAX_EDGES);
    if (end == VT_ALVIS_SEARCH_MEMORY_LIMIT) {
        put_size(out, check->max_memory);
        vt_buffer_puts(out, " of memory");
    }
    vt_buffer_puts(out, " was reached");
}

void vt_alvis_word_end(vt_buffer *out, const vt_alvis_check *check) {
    vt_alvis_search_end end = check->findings.end;
    if (end == VT_ALVIS_SEARCH_FAULTED)
        vt_buffer_puts(out, "the search stopped at the fault");
    else if (end == VT_ALVIS_SEARCH_FIRST_FOUND)
        vt_buffer_puts(out, "the search stopped at the first failure");
    else if (end == VT_ALVIS_SEARCH_INTERRUPTED)
        vt_buffer_puts(out, "the search was interrupted");
    else if (check->host_is_full)
        vt_buffer_puts(out, "the limit of the memory that can be had was reached");
    else
        put_limit(out, check);
}

static void put_cell(vt_buffer *out, int column, const vt_alvis_outline *outline,
                     const vt_avm_stepper *stepper) {
    const vt_alvis_agent_outline *agent = vt_alvis_outline_agent(outline, stepper->edge.agent);
    if (column == PLACE) vt_alvis_word_place(out, outline, agent, stepper->edge.statement);
    if (column == AGENT) vt_buffer_puts(out, agent->name);
    if (column == STATEMENT) vt_alvis_word_statement(out, outline, agent, stepper->edge.statement);
    if (column == EFFECT && stepper->edge.fault)
        vt_buffer_puts(out, vt_alvis_fault_text(stepper->edge.fault));
    if (column == EFFECT && !stepper->edge.fault) vt_alvis_word_changes(out, outline, stepper);
}

/* Widens the columns to hold the row. The place's may be of any width, as it is much the same in all rows. */
static void put_row(vt_alvis_output *out, const vt_alvis_outline *outline, const vt_avm_stepper *stepper,
                    size_t widths[COLUMNS]) {
    size_t gap = 2;
    for (int column = 0; column < COLUMNS; column++) {
        vt_buffer *cell = vt_alvis_output_words(out);
        put_cell(cell, column, outline, stepper);
        if (cell->size) vt_buffer_printf(&out->text, "%*s%s", (int)gap, "", vt_buffer_text(cell));
        if (column == PLACE || cell->size <= WIDEST_COLUMN)
            widths[column] = (size_t)vt_most(widths[column], cell->size);
        gap = 2 + widths[column] - (size_t)vt_least(cell->size, widths[column]);
    }
    vt_buffer_puts(&out->text, "\n");
}

static void put_rows(vt_alvis_output *out, vt_alvis_check *check, const vt_alvis_evidence *evidence,
                     size_t widths[COLUMNS]) {
    size_t count = evidence->path.count;
    int digits = 1;
    for (size_t rest = count; rest >= 10; rest /= 10) digits++;
    vt_avm_stepper *stepper = vt_alvis_rewind(check);
    for (size_t i = 0; i < count; i++) {
        vt_avm_step(stepper, evidence->path.items[i].agent, evidence->path.items[i].choice);
        if (i < FIRST_STEPS_SHOWN || count - i <= LAST_STEPS_SHOWN) {
            vt_buffer_printf(&out->text, "  %*zu", digits, i + 1);
            put_row(out, &check->model.outline, stepper, widths);
        } else if (i == FIRST_STEPS_SHOWN) {
            vt_buffer_puts(&out->text, "  ... ");
            put_count(&out->text, count - FIRST_STEPS_SHOWN - LAST_STEPS_SHOWN, "step");
            vt_buffer_puts(&out->text, " not shown; a saved trace has all ...\n");
        }
    }
}

/* The first pass only measures the columns. */
static void put_trace(vt_alvis_output *out, vt_alvis_check *check, const vt_alvis_evidence *evidence) {
    size_t widths[COLUMNS] = {0}, start = out->text.size;
    put_rows(out, check, evidence, widths);
    vt_buffer_truncate(&out->text, start);
    put_rows(out, check, evidence, widths);
}

static void put_waits(vt_buffer *out, const vt_alvis_outline *outline, const vt_avm_stepper *stepper) {
    vt_buffer_puts(out, "Then no agent can go on:\n");
    for (const vt_alvis_agent_outline *agent = outline->agents;
         agent < outline->agents + outline->agent_count; agent++) {
        if (!vt_alvis_is_waiting(stepper, agent)) continue;
        vt_buffer_puts(out, "  ");
        vt_alvis_word_place(out, outline, agent, vt_alvis_statement_of(stepper, agent));
        vt_buffer_puts(out, ": ");
        vt_alvis_word_wait(out, outline, stepper, agent);
        vt_buffer_puts(out, "\n");
    }
}

static void put_agent(vt_buffer *out, const vt_alvis_outline *outline, const vt_avm_stepper *stepper,
                      const vt_alvis_agent_outline *agent) {
    uint32_t statement = vt_alvis_statement_of(stepper, agent);
    char mode = vt_alvis_mode_letter(stepper, agent);
    vt_buffer_printf(out, "  %s ", agent->name);
    if (statement) {
        vt_buffer_puts(out, vt_alvis_is_waiting(stepper, agent) ? "waits at " : "is at ");
        vt_alvis_word_place(out, outline, agent, statement);
    } else {
        vt_buffer_puts(out, mode == 'F' ? "has finished" : mode == 'I' ? "has not started" : "is free");
    }
    for (uint32_t i = 0; i < agent->variable_count; i++) {
        vt_buffer_printf(out, "%s %s = ", i ? "," : " with", agent->variables[i].name);
        vt_alvis_word_value(out, agent->variables[i].type, stepper->state + agent->variables[i].at);
    }
    vt_buffer_puts(out, "\n");
}

static void put_failure(vt_alvis_output *out, vt_alvis_check *check, size_t index) {
    const vt_alvis_evidence *evidence = &check->evidence[index];
    const vt_alvis_outline *outline = &check->model.outline;
    vt_buffer *text = &out->text;
    vt_buffer_printf(text, "\nFailure %zu: %s\n", index + 1, vt_buffer_text(&evidence->message));
    if (evidence->states > 1) vt_buffer_printf(text, "It shows in %" PRIu64 " states. ", evidence->states);
    if (evidence->path.count) {
        vt_buffer_printf(text, "A shortest way there, to state %" PRIu64 ":\n", check->failures[index].state);
        put_trace(out, check, evidence);
    }
    const vt_avm_stepper *stepper = vt_alvis_go_to_end(check, evidence);
    if (evidence->kind == VT_ALVIS_FAILURE_DEADLOCK) {
        put_waits(text, outline, stepper);
        return;
    }
    vt_buffer_puts(text, evidence->path.count ? "In that state:\n" : "In the initial state:\n");
    for (uint32_t i = 0; i < outline->agent_count; i++)
        put_agent(text, outline, stepper, &outline->agents[i]);
}

static bool share_code(const vt_alvis_agent_outline *a, const vt_alvis_agent_outline *b) {
    if (!a->source || !a->statement_count || a->statement_count != b->statement_count) return a == b;
    return a->source->position.line == b->source->position.line &&
           a->source->position.column == b->source->position.column;
}

/* A statement that several agents share gets one line, at the first that misses it. */
static void put_unreached_statement(vt_buffer *out, const vt_alvis_check *check, uint32_t index,
                                    uint32_t number) {
    const vt_alvis_outline *outline = &check->model.outline;
    const vt_alvis_agent_outline *agent = &outline->agents[index];
    for (uint32_t i = 0; i < outline->agent_count; i++) {
        const vt_alvis_agent_outline *other = &outline->agents[i];
        if (!share_code(agent, other) || vt_alvis_was_reached(check, other->statements[number - 1])) continue;
        if (i < index) return;
        if (i == index) {
            vt_buffer_puts(out, "  ");
            vt_alvis_word_place(out, outline, agent, agent->statements[number - 1]);
        }
        vt_buffer_printf(out, "%s %s", i == index ? ":" : ",", other->name);
    }
    vt_buffer_puts(out, ": ");
    vt_alvis_word_statement(out, outline, agent, agent->statements[number - 1]);
    vt_buffer_puts(out, "\n");
}

static void put_unreached(vt_buffer *out, const vt_alvis_check *check) {
    const vt_alvis_outline *outline = &check->model.outline;
    vt_buffer_puts(out, "\nNever reached:\n");
    for (uint32_t i = 0; i < outline->agent_count; i++)
        for (uint32_t number = 1; number <= outline->agents[i].statement_count; number++)
            if (!vt_alvis_was_reached(check, outline->agents[i].statements[number - 1]))
                put_unreached_statement(out, check, i, number);
}

static void put_counts(vt_buffer *out, const vt_alvis_check *check) {
    const vt_alvis_findings *found = &check->findings;
    vt_buffer_printf(out, "%s: ", check->model.outline.file);
    put_count(out, found->states, "state");
    vt_buffer_puts(out, ", ");
    put_count(out, found->transitions, "transition");
    vt_buffer_printf(out, ", depth %" PRIu64 "%s\n", found->depth, found->end ? ", so far" : "");
    if (!found->deadlocks) return;
    put_count(out, found->deadlocks, "state");
    vt_buffer_puts(out, " with no way out: ");
    put_count(out, found->deadlocks - found->terminations, "real deadlock");
    vt_buffer_puts(out, ", ");
    put_count(out, found->terminations, "proper termination");
    vt_buffer_puts(out, "\n");
}

static void put_verdict(vt_buffer *out, const vt_alvis_check *check) {
    const vt_alvis_findings *found = &check->findings;
    size_t invariants = check->model.invariants.count;
    vt_status status = vt_alvis_check_status(check);
    vt_buffer_puts(out, found->failure_count || found->unreached ? "\n" : "");
    if (status == VT_OK) {
        vt_buffer_puts(out, "Passed: no deadlock, no fault");
        if (invariants)
            vt_buffer_printf(out, ", %zu %s", invariants,
                             invariants == 1 ? "invariant holds" : "invariants hold");
    } else if (status == VT_LIMIT) {
        vt_buffer_puts(out, "Incomplete: ");
        vt_alvis_word_end(out, check);
        vt_buffer_puts(out, ", with ");
        put_count(out, found->states - found->explored, "state");
        vt_buffer_puts(out, found->failure_count ? " unexplored, after " : " unexplored; nothing is proved");
        if (found->failure_count) put_count(out, found->failure_count, "failure");
    } else {
        vt_buffer_puts(out, "Failed: ");
        put_count(out, found->failure_count, "failure");
        if (found->end) vt_buffer_puts(out, "; ");
        if (found->end) vt_alvis_word_end(out, check);
    }
    vt_buffer_puts(out, "\n");
}

void vt_alvis_write_report(vt_alvis_check *check, vt_alvis_output *out) {
    put_counts(&out->text, check);
    for (size_t i = 0; i < check->findings.failure_count && vt_alvis_output_goes_on(out); i++)
        put_failure(out, check, i);
    if (check->findings.unreached) put_unreached(&out->text, check);
    put_verdict(&out->text, check);
}
