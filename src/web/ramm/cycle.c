/* Says what an instruction moves where. The routes follow from its effects in the table of instructions, and
 * the values from the machine before and after the step: nothing is computed here a second time. */
#include "web/ramm/cycle.h"

#include "ramm/parts.h"
#include "web/call.h"

#include <stdio.h>

typedef struct {
    const vt_source_map *map;
    int at, word, code, address;
    const vt_ramm_operation *instruction; /* NULL if the word is none */
    vt_ramm_state start;

    /* Known once the step is taken. */
    vt_ramm_state before; /* the start, with 0 for what the instruction has found unset */
    vt_ramm_state after;
    vt_ramm_event event;
    int exact;
    const char *fault; /* or NULL */

    vt_buffer sentence; /* of the phase that is being told */
} cycle;

static cycle begin(vt_machine *m) {
    cycle c = {.map = &m->program->map, .start = vt_ramm_core(m)->guest};
    c.at = c.start.pc;
    c.word = c.at < VT_RAMM_CELLS ? c.start.cells[c.at] : VT_RAMM_UNSET;
    c.instruction = vt_ramm_instruction_of(c.word);
    if (c.word >= 0) c.code = c.word / VT_RAMM_CELLS, c.address = c.word % VT_RAMM_CELLS;
    return c;
}

/* The machine keeps its core's events to itself, so a copy of the core is asked for them. */
static void take_step(cycle *c, vt_machine *m) {
    vt_ramm probe = *vt_ramm_core(m);
    for (uint64_t steps = 1; steps;) {
        c->before = probe.guest;
        c->event = vt_ramm_run(&probe, &steps);
    }
    c->exact = probe.exact;
    vt_stop stop;
    vt_machine_run(m, 1, &stop);
    c->after = vt_ramm_core(m)->guest;
    if (stop.reason == VT_STOP_ERROR) c->fault = m->end.text.message;
}

/* ---- The parts of a phase ---- */

static bool does(const cycle *c, unsigned effects) {
    return c->instruction && (c->instruction->effects & effects) == effects;
}

static vt_ramm_text two_digits(int number) {
    vt_ramm_text digits;
    snprintf(digits.text, sizeof digits.text, "%02d", number);
    return digits;
}

#define SAY(c, ...) vt_buffer_printf(&(c)->sentence, __VA_ARGS__)

/* "cell 11 (SUM)" */
static void say_cell(cycle *c, const char *before, int address) {
    vt_ramm_text name = vt_ramm_cell_name(c->map, address);
    SAY(c, "%scell %02d", before, address);
    if (name.text[0]) SAY(c, " (%s)", name.text);
}

static void move(const char *from, const char *to, vt_ramm_text value) {
    vt_reply_object(NULL);
    vt_reply_text("from", from);
    vt_reply_text("to", to);
    vt_reply_text("value", value.text);
    vt_reply_close();
}

static void open_phase(const char *name, const cycle *c, const vt_ramm_state *state, bool is_decoded) {
    vt_reply_object(NULL);
    vt_reply_text("name", name);
    vt_reply_number("at", c->at);
    vt_reply_text("pc", two_digits(state->pc).text);
    vt_reply_text("IR", vt_ramm_word_text(c->word).text);
    vt_reply_text("A", vt_ramm_word_text(state->A).text);
    vt_reply_text("Q", vt_ramm_word_text(state->Q).text);
    if (is_decoded) vt_reply_text("decoder", c->instruction ? c->instruction->name : "?");
}

static void reply_access(const vt_ramm_state *state, int address, bool is_written) {
    vt_reply_object("access");
    vt_reply_number("address", address);
    vt_reply_text("word", vt_ramm_word_text(state->cells[address]).text);
    vt_reply_flag("written", is_written);
    vt_reply_close();
}

static void close_phase(cycle *c) {
    vt_reply_taken("sentence", &c->sentence);
    c->sentence = (vt_buffer){0};
    vt_reply_close();
}

/* ---- Fetch and decode ---- */

static void reply_fetch(cycle *c) {
    bool exists = c->at < VT_RAMM_CELLS;
    open_phase("Fetch", c, &c->start, false);
    vt_reply_list("moves");
    move("pc", "memory", two_digits(c->at));
    if (exists) move("memory", "IR", vt_ramm_word_text(c->word));
    vt_reply_close();
    SAY(c, "pc sends the address %02d to memory, which ", c->at);
    if (exists) {
        reply_access(&c->start, c->at, false);
        SAY(c, "copies the word %s from that cell into the instruction register.",
            vt_ramm_word_text(c->word).text);
    } else {
        SAY(c, "has no such cell.");
    }
    close_phase(c);
}

static void reply_decode(cycle *c) {
    open_phase("Decode", c, &c->start, true);
    vt_reply_list("moves");
    if (c->word >= 0) move("IR", "decoder", two_digits(c->code));
    vt_reply_close();
    if (c->word < 0) {
        SAY(c, "The word %s has no code, so it is no instruction.", vt_ramm_word_text(c->word).text);
    } else if (!c->instruction) {
        SAY(c, "The first two digits, %02d, are not the code of an instruction that can be run.", c->code);
    } else {
        SAY(c, "The first two digits, %02d, are the code of %s: %s. The last two ", c->code,
            c->instruction->name, c->instruction->meaning);
        if (c->instruction->effects)
            say_cell(c, "name ", c->address);
        else
            SAY(c, "play no part");
        SAY(c, ".");
    }
    close_phase(c);
}

/* ---- Execute ---- */

static bool jumps(const cycle *c) {
    if (!does(c, VT_RAMM_JUMPS) || c->after.pc != c->address) return false;
    if (c->address != c->at + 1) return true;
    /* Both ways lead to the next cell, so the core is given the same jump with another aim. */
    vt_ramm probe = {0};
    vt_ramm_reset(&probe, &c->before);
    vt_ramm_store(&probe, c->at, c->word - 1);
    vt_ramm_run(&probe, &(uint64_t){1});
    return probe.guest.pc == c->at;
}

static void reply_moves(const cycle *c) {
    vt_ramm_text M = vt_ramm_word_text(c->before.cells[c->address]);
    const char *unit = does(c, VT_RAMM_USES_A)   ? "ALU"
                       : does(c, VT_RAMM_SETS_A) ? "A"
                       : does(c, VT_RAMM_SETS_Q) ? "Q"
                                                 : "output";
    const char *source = does(c, VT_RAMM_USES_A) ? "A" : does(c, VT_RAMM_USES_Q) ? "Q" : "input";
    bool computes = does(c, VT_RAMM_USES_A) && !does(c, VT_RAMM_SETS_M);
    vt_reply_list("moves");
    if (does(c, VT_RAMM_USES_M) || does(c, VT_RAMM_SETS_M)) move("IR", "memory", two_digits(c->address));
    if (does(c, VT_RAMM_USES_M)) move("memory", unit, M);
    if (computes) move("A", "ALU", vt_ramm_word_text(c->before.A));
    if (computes && !c->fault && does(c, VT_RAMM_SETS_A)) move("ALU", "A", vt_ramm_word_text(c->after.A));
    if (computes && !c->fault && does(c, VT_RAMM_SETS_Q)) move("ALU", "Q", vt_ramm_word_text(c->after.Q));
    if (does(c, VT_RAMM_SETS_M) && !c->fault)
        move(source, "memory", vt_ramm_word_text(c->after.cells[c->address]));
    if (jumps(c)) move("IR", "pc", two_digits(c->address));
    vt_reply_close();
}

static const char *const alu_signs[VT_RAMM_CELLS] = {
    [VT_RAMM_IAD] = "+", [VT_RAMM_ISB] = "−",     [VT_RAMM_IMU] = "×",
    [VT_RAMM_IDV] = "÷", [VT_RAMM_AZJ] = "= 0 ?", [VT_RAMM_AMJ] = "< 0 ?",
};

static void say_calculation(cycle *c) {
    const vt_ramm_state *after = &c->after;
    say_cell(c, "The ALU takes A and ", c->address);
    SAY(c, ", and works out %d %s %d. ", c->before.A, alu_signs[c->code], c->before.cells[c->address]);
    if (c->event == VT_RAMM_OVERFLOWED)
        SAY(c, "That is %d, an overflow: A keeps only the last four digits, %d.", c->exact, after->A);
    else if (c->code == VT_RAMM_IMU)
        SAY(c, "Q gets the high four digits, %04d, and A the low four, %04d.", after->Q, after->A);
    else if (c->code == VT_RAMM_IDV)
        SAY(c, "A gets the quotient %d, and Q the remainder %d.", after->A, after->Q);
    else
        SAY(c, "A gets the result, %d.", after->A);
}

static void say_copy(cycle *c, const char *from, int value, const char *to) {
    SAY(c, "The number %d is copied from %s", value, from ? from : "");
    if (!from) say_cell(c, "", c->address);
    SAY(c, " to %s", to ? to : "");
    if (!to) say_cell(c, "", c->address);
    SAY(c, ".");
}

static void say_test(cycle *c, const char *quality) {
    SAY(c, "A holds %d, which is %s%s, so %s.", c->before.A, jumps(c) ? "" : "not ", quality,
        jumps(c) ? "the jump is taken" : "there is no jump");
}

static void say_effect(cycle *c) {
    int M = c->after.cells[c->address];
    switch ((vt_ramm_code)c->code) {
    case VT_RAMM_LDA: say_copy(c, NULL, M, "A"); break;
    case VT_RAMM_LDQ: say_copy(c, NULL, M, "Q"); break;
    case VT_RAMM_PRI: say_copy(c, NULL, M, "the output"); break;
    case VT_RAMM_STA: say_copy(c, "A", M, NULL); break;
    case VT_RAMM_STQ: say_copy(c, "Q", M, NULL); break;
    case VT_RAMM_RDI: say_copy(c, "the input", M, NULL); break;
    case VT_RAMM_IAD:
    case VT_RAMM_ISB:
    case VT_RAMM_IMU:
    case VT_RAMM_IDV: say_calculation(c); break;
    case VT_RAMM_AZJ: say_test(c, "zero"); break;
    case VT_RAMM_AMJ: say_test(c, "negative"); break;
    case VT_RAMM_UNJ: SAY(c, "This jump is always taken."); break;
    case VT_RAMM_NOP: SAY(c, "Nothing is moved."); break;
    case VT_RAMM_HLT: SAY(c, "The machine halts."); return;
    case VT_RAMM_END: return;
    }
    SAY(c, jumps(c) ? " Then pc gets the address %02d from the instruction." : " Then pc moves on to %02d.",
        c->after.pc);
}

static void say_what_was_unset(cycle *c) {
    if (c->start.A != c->before.A) SAY(c, "A was never set, so it counts as 0. ");
    if (c->start.Q != c->before.Q) SAY(c, "Q was never set, so it counts as 0. ");
    if (c->start.cells[c->address] != c->before.cells[c->address])
        SAY(c, "Cell %02d was never set, so it counts as 0. ", c->address);
}

static void reply_execute(cycle *c) {
    open_phase("Execute", c, &c->after, true);
    reply_moves(c);
    if (c->instruction && alu_signs[c->code]) vt_reply_text("ALU", alu_signs[c->code]);
    if (does(c, VT_RAMM_USES_M)) reply_access(&c->before, c->address, false);
    if (does(c, VT_RAMM_SETS_M) && !c->fault) reply_access(&c->after, c->address, true);
    say_what_was_unset(c);
    if (c->fault)
        SAY(c, "The machine stops with a fault: %s", c->fault);
    else
        say_effect(c);
    close_phase(c);
}

void vt_reply_ramm_preview(const char *key, vt_machine *m) {
    cycle c = begin(m);
    vt_reply_list(key);
    reply_fetch(&c);
    reply_decode(&c);
    vt_reply_close();
}

void vt_reply_ramm_cycle(const char *key, vt_machine *m) {
    cycle c = begin(m);
    take_step(&c, m);
    vt_reply_list(key);
    reply_fetch(&c);
    reply_decode(&c);
    reply_execute(&c);
    vt_reply_close();
}
