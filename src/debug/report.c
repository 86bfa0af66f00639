/* Tells the user where the run stands and why it stopped. */
#include "debug/session.h"

#include "base/amounts.h"

#include <stdio.h>

enum { TAB_WIDTH = 8, LONGEST_SHOWN_LINE = 400 };

void vt_show_source_line(vt_debugger *d, const vt_source *file, uint32_t line) {
    vt_span span = vt_source_text_of_line(file, line);
    vt_buffer text = {0};
    size_t at = 0;
    for (size_t column = 0; at < span.size; at++) {
        bool starts_character = (span.start[at] & 0xC0) != 0x80;
        if (starts_character && column >= LONGEST_SHOWN_LINE) break;
        size_t width = span.start[at] == '\t' ? TAB_WIDTH - column % TAB_WIDTH : starts_character;
        if (span.start[at] == '\t')
            vt_buffer_printf(&text, "%*s", (int)width, "");
        else
            vt_buffer_append(&text, span.start + at, 1);
        column += width;
    }
    vt_say(d, "%-7" PRIu32 " %s%s", line, vt_buffer_text(&text), at < span.size ? "..." : "");
    vt_buffer_free(&text);
}

uint64_t vt_show_instruction(vt_debugger *d, vt_address address) {
    vt_buffer text = {0};
    bool is_next = vt_same_address(vt_usual_form(vt_debug_machine(d), address), vt_debug_position(d));
    vt_buffer_puts(&text, is_next ? "=> " : "   ");
    vt_describe_address(vt_debug_machine(d), address, &text);
    vt_buffer_puts(&text, ":  ");
    uint64_t size = vt_machine_disassemble(vt_debug_machine(d), address, &text);
    if (size) vt_say(d, "%s", vt_buffer_text(&text));
    vt_buffer_free(&text);
    return size;
}

static void say_place(vt_debugger *d, const char *before) {
    vt_buffer place = {0};
    vt_describe_frame(vt_debug_machine(d), d->frame, &place);
    vt_say(d, "%s%s", before, vt_buffer_text(&place));
    vt_buffer_free(&place);
}

/* Code that a loader brings in later has nothing to be compared with. */
static bool is_rewritten(vt_debugger *d, vt_address address, const vt_map_line *line) {
    if (d->program->type->language) return false; /* it has lines only for code that is as it was compiled */
    vt_machine_options options = {.max_memory = d->options.max_memory};
    if (!d->untouched && vt_machine_start(d->program, NULL, &options, &d->untouched, NULL) != VT_OK)
        return false;
    const vt_map_line *first = vt_machine_line(d->untouched, vt_machine_position(d->untouched, 0));
    if (!first || vt_is_own_file(d, first->file) != vt_is_own_file(d, line->file)) return false;
    vt_buffer then = {0}, now = {0};
    vt_machine_disassemble(d->untouched, address, &then);
    vt_machine_disassemble(vt_debug_machine(d), address, &now);
    bool differs = strcmp(vt_buffer_text(&then), vt_buffer_text(&now)) != 0;
    vt_buffer_free(&then);
    vt_buffer_free(&now);
    return differs;
}

void vt_show_position(vt_debugger *d, bool with_instruction) {
    vt_address address = vt_debug_position(d);
    const vt_map_line *line = vt_machine_line(vt_debug_machine(d), address);
    if (line) vt_show_source_line(d, &vt_debug_map(d)->files.items[line->file], line->line);
    bool line_is_enough = line && !with_instruction && !line->is_data && !is_rewritten(d, address, line);
    if (!line_is_enough && !vt_show_instruction(d, address)) say_place(d, "=> ");
    d->listed.last = 0;
}

static void report_hit(vt_debugger *d, const vt_point *point, bool backward) {
    if (point->trouble.size)
        vt_complain(d, "The condition of %zu could not be tested: %s", point->number,
                    vt_buffer_text(&point->trouble));
    if (vt_is_watchpoint(point)) {
        vt_say(d, "Watchpoint %zu: %s", point->number, point->watched.text);
        vt_say(d, "Old value = %s", vt_buffer_text(backward ? &point->shown : &point->shown_before));
        vt_say(d, "New value = %s", vt_buffer_text(backward ? &point->shown_before : &point->shown));
        return;
    }
    char title[64];
    snprintf(title, sizeof title, "%s %zu, ", point->is_temporary ? "Temporary breakpoint" : "Breakpoint",
             point->number);
    say_place(d, title);
}

typedef struct {
    bool is_told, names_place, at_breakpoint;
} hits;

static hits take_hits(vt_debugger *d, bool backward) {
    hits taken = {0};
    for (size_t i = 0; i < d->points.all.count;) {
        vt_point *point = &d->points.all.items[i];
        if (point->is_hit) {
            d->last_hit = point->number;
            taken.at_breakpoint |= !vt_is_watchpoint(point);
            if (!point->trouble.size) vt_buffer_puts(&d->scripts.due, vt_buffer_text(&point->commands));
        }
        if (point->is_hit && (!point->is_silent || point->trouble.size)) {
            report_hit(d, point, backward);
            taken.is_told = true;
            taken.names_place |= !vt_is_watchpoint(point);
        }
        if (point->is_hit && point->is_temporary)
            vt_points_remove(&d->points, point);
        else
            i++;
    }
    return taken;
}

static void report_end(vt_debugger *d) {
    vt_machine *m = vt_debug_machine(d);
    vt_buffer text = {0};
    vt_machine_describe_stop(m, &m->end, &text);
    if (!m->has_told_end) vt_say(d, "%s", vt_buffer_text(&text));
    vt_buffer_free(&text);
    vt_keep_variable(&d->kept, "$_exitcode", (vt_value){.content.number = m->end.exit_status});
    vt_say(d, "[The program %s after %" PRIu64 " step%s, with exit status %d]",
           m->end.reason == VT_STOP_HALTED ? "ended" : "failed", m->steps, vt_plural(m->steps),
           m->end.exit_status);
}

static void report_cause(vt_debugger *d, const vt_trip *trip) {
    uint64_t now = vt_history_now(&d->history);
    switch (trip->arrival) {
    case VT_REACHED_GOAL:
    case VT_REACHED_POINT:
    case VT_REACHED_END: break;
    case VT_REACHED_FAULT:
        d->told_fault = now + 1;
        vt_say_lines(d, &d->fault);
        break;
    case VT_REACHED_START:
        vt_say(d, "No more reverse-execution history: this is the start of the run.");
        break;
    case VT_REACHED_LAST_STEP:
        vt_say(d, "Stopped at the step limit, after %" PRIu64 " steps. \"set max-steps N\" moves it.", now);
        break;
    case VT_REACHED_ENDLESS_LOOP: vt_say(d, "Stopped: %s.", trip->loop.text.message); break;
    case VT_REACHED_NO_INPUT:
        vt_say(d, "The program is waiting for input. Give it a line with \"input TEXT\", or say \"eof\"; "
                  "then go on.");
        break;
    case VT_REACHED_INTERRUPT: vt_say(d, "Interrupted at step %" PRIu64 ".", now); break;
    }
}

static bool is_elsewhere(vt_machine *m, const vt_spot *from, const vt_spot *spot) {
    if (!spot->line) return false;
    vt_address routine = {UINT32_MAX, 0}, earlier = routine;
    vt_find_routine_start(m, spot->address, &routine);
    vt_find_routine_start(m, from->address, &earlier);
    return !from->line || spot->file != from->file || spot->depth != from->depth ||
           !vt_same_address(routine, earlier);
}

/* Where a run is stopped within the library unasked, the frame of interest is the user's that called it. */
static bool hides_library(const vt_move *move) {
    const vt_debugger *d = move->d;
    return vt_machine_language(vt_debug_machine(d)) && !d->enters_library && !d->is_in_library &&
           !(move->manner & VT_BY_INSTRUCTION) && move->trip.arrival != VT_REACHED_GOAL;
}

static void show_result(vt_debugger *d, vt_address routine) {
    vt_machine *m = vt_debug_machine(d);
    const vt_language *language = vt_machine_language(m);
    vt_datum result;
    if (!language || !language->result(m, routine, &result) ||
        !vt_keep_printed(&d->kept, vt_value_of(&result)))
        return;
    vt_buffer text = {0};
    vt_describe_datum(m, &result, (vt_wording){0}, &text);
    vt_say(d, "Value returned is $%zu = %s", d->kept.printed.count, vt_buffer_text(&text));
    vt_buffer_free(&text);
}

void vt_report_arrival(const vt_move *move) {
    vt_debugger *d = move->d;
    const vt_trip *trip = &move->trip;
    vt_machine *m = vt_debug_machine(d);
    vt_spot spot = vt_spot_of(m, 0);
    d->frame = d->last_hit = d->listed.last = 0;
    d->scripts.are_abandoned |= trip->arrival == VT_REACHED_INTERRUPT;
    d->scripts.has_moved = true;
    d->scripts.hit_going_back = move->manner & VT_BACKWARD;
    if (trip->held_output) vt_say(d, "[Replay: output that was sent before is not sent again]");
    hits taken = {.is_told = true};
    if (trip->arrival == VT_REACHED_POINT) taken = take_hits(d, move->manner & VT_BACKWARD);
    d->is_in_library = spot.line && vt_machine_is_library(m, spot.file) &&
                       (taken.at_breakpoint || (d->is_in_library && trip->arrival == VT_REACHED_GOAL));
    if (!taken.is_told && !m->ended) return;
    if (!taken.at_breakpoint && hides_library(move) && vt_machine_own_frame(m, &d->frame))
        spot = vt_spot_of(m, d->frame);
    report_cause(d, trip);
    if (m->ended) report_end(d);
    if (!m->ended || (m->end.reason != VT_STOP_HALTED && !m->has_told_end)) {
        if (!taken.names_place && !m->ended &&
            ((trip->arrival == VT_REACHED_FAULT && spot.line) || is_elsewhere(m, &move->from, &spot)))
            say_place(d, "");
        vt_show_position(d, move->manner & VT_BY_INSTRUCTION);
    }
    if (move->shows_result && trip->arrival == VT_REACHED_GOAL) show_result(d, move->left);
    vt_show_displays(d);
}
