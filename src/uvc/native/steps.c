/* Lowers one proved instruction: reads its operands' values, makes its results, and keeps them. */
#include "uvc/native/lowering.h"

#include "uvc/engine.h"

#include <inttypes.h>

#define STATEMENT(self, ...) vt_add_text(&(self)->body, VT_LINE_STATEMENT, __VA_ARGS__)

void vt_lower_ending(vt_lowering *self, const char *condition, vt_operands operands, const char *ending) {
    if (condition) STATEMENT(self, operands, "if (%s)", condition);
    STATEMENT(self, VT_OF(0), "end(m, " VT_NOW ", VT_NATIVE_%s);", VT_NOW_OF(self), ending);
}

void vt_lower_hand_over(vt_lowering *self, const char *condition, vt_operands operands) {
    self->summary.may_hand_over = true;
    vt_lower_ending(self, condition, operands, "HANDS_OVER");
}

static vt_id read_shared(vt_lowering *self, uint32_t index) {
    const vt_shared *shared = &self->analysis->shared.items[index];
    if (self->written[index].epoch == self->analysis->epoch) return self->written[index].value;
    if (shared->slot == VT_NO_INDEX) return vt_constant(&self->body, shared->fact.low);
    return vt_add_text(&self->body, VT_LINE_READ, VT_OF(0), "m->shared[%" PRIu32 "]", shared->slot);
}

static vt_id read_place(vt_lowering *self, vt_place place, const vt_fact *fact) {
    if (vt_fact_is_constant(fact)) return vt_constant(&self->body, fact->low);
    if (place.kind == VT_PLACE_PRIVATE) return self->privates[place.index];
    vt_id value = read_shared(self, place.index);
    return place.kind == VT_PLACE_POWER ? vt_two_to_the(&self->body, value) : value;
}

static void write_place(vt_lowering *self, vt_place place, vt_id value) {
    if (place.kind == VT_PLACE_PRIVATE) {
        self->privates[place.index] = value;
        return;
    }
    self->written[place.index] = (vt_written){value, self->analysis->epoch};
    uint32_t slot = self->analysis->shared.items[place.index].slot;
    if (slot != VT_NO_INDEX) STATEMENT(self, VT_OF(value), "m->shared[%" PRIu32 "] = $0;", slot);
}

static vt_id read_operand(vt_lowering *self, const vt_step *step, unsigned i) {
    const vt_guard *guard = &step->proof.guards[i];
    if (!guard->needed) return read_place(self, step->site.places[i], &step->proof.operands[i]);
    /* The narrowed fact holds only past the guard. A negative word counts as a huge one. */
    vt_id value = read_place(self, step->site.places[i], &(vt_fact){.stride = 1});
    vt_lower_hand_over(self, "$0 > $1", VT_OF(value, vt_constant(&self->body, guard->high)));
    return value;
}

static void check_overflow(vt_lowering *self, const vt_step *step, const vt_id *values) {
    const vt_proof *proof = &step->proof;
    vt_uvc_op op = step->site.instruction.op;
    vt_buffer condition = {0};
    vt_buffer_printf(&condition, "__builtin_%s_overflow((%s)$0, (%s)$1, &(%s){0})",
                     op == VT_UVC_ADD    ? "add"
                     : op == VT_UVC_SUBT ? "sub"
                                         : "mul",
                     proof->operands[0].low < 0 ? "i64" : "u64", proof->operands[1].low < 0 ? "i64" : "u64",
                     proof->results[0].low < 0 ? "i64" : "u64");
    vt_lower_hand_over(self, vt_buffer_text(&condition), VT_OF(values[0], values[1]));
    self->analysis->failed |= condition.failed;
    vt_buffer_free(&condition);
}

static void lower_division(vt_lowering *self, const vt_step *step, const vt_id *values, vt_id *results) {
    const vt_fact *divisor = &step->proof.operands[1];
    if (divisor->low <= 0 && divisor->high >= 0)
        vt_lower_ending(self, "!$0", VT_OF(values[1]), "DIVIDED_BY_ZERO");
    vt_divide(&self->body, values, step->proof.operands, &results[0], &results[1]);
}

static void lower_store(vt_lowering *self, const vt_step *step, const vt_id *values) {
    if (!step->proof.stores_constant) {
        vt_lower_store(self, step, values[1], values[2],
                       vt_magnitude(&self->body, values[0], &step->proof.operands[0]));
        return;
    }
    STATEMENT(self, VT_OF(values[1]), "m->store_constant(m, " VT_NOW ", " VT_MEMORY ", $0, %" PRIu32 ");",
              VT_NOW_OF(self), VT_MEMORY_OF(step),
              self->analysis->shared.items[step->site.places[0].index].constant);
}

static void lower_branch(vt_lowering *self, const vt_step *step) {
    self->flag = read_place(self, VT_FLAG_PLACE, &step->flag);
    if (!step->skips_one_move) return;
    vt_id kept = read_place(self, step->moved[0], &step->moved_facts[0]);
    vt_id moved = read_place(self, step->moved[1], &step->moved_facts[1]);
    write_place(self, step->moved[0],
                vt_add_text(&self->body, VT_LINE_PURE, VT_OF(self->flag, kept, moved), "$0 ? $1 : $2"));
    self->pending++;
    STATEMENT(self, VT_OF(self->flag), "fuel += (vt_fuel)$0;");
}

static void open_switch(vt_lowering *self, vt_id target, const vt_fact *fact) {
    if (vt_fact_is_constant(fact)) return;
    self->cases = (uint32_t)((fact->high - fact->low) / fact->stride) + 1;
    self->next_case = 0;
    vt_id distance = vt_scaled(&self->body, target, 1, -fact->low);
    STATEMENT(self, VT_OF(vt_exact_quotient(&self->body, distance, fact->stride)), "switch ($0) {");
}

static void lower_call(vt_lowering *self, uint32_t index) {
    const vt_routine *callee = &self->analysis->routines.items[index];
    uint64_t cost = (uint64_t)vt_uvc_activation_cost(callee->section);
    STATEMENT(self, VT_OF(0), "ENTER(%" PRIu64 ", " VT_NOW ");", cost, VT_NOW_OF(self));
    if (index <= self->routine) { /* every cycle of calls has such a one */
        self->summary.may_recurse = true;
        STATEMENT(self, VT_OF(0), "CHECK_STACK(" VT_NOW ");", VT_NOW_OF(self));
    }
    STATEMENT(self, VT_OF(0), "fuel = NAME(%" PRIu32 ")(m, fuel - %" PRIu32 ");", index, self->pending);
    if (callee->returns) STATEMENT(self, VT_OF(0), "m->room += %" PRIu64 ";", cost);
    self->pending = 0;
}

static void lower_return(vt_lowering *self) {
    if (self->analysis->routines.items[self->routine].memory_of_segment.count)
        STATEMENT(self, VT_OF(0), "m->close_memories(m, own);");
    STATEMENT(self, VT_OF(0), "return fuel - %" PRIu32 ";", self->pending);
}

static void lower_message(vt_lowering *self, const vt_step *step, const vt_id *values, vt_id *results) {
    bool sends = step->site.instruction.op == VT_UVC_OUT;
    STATEMENT(self, VT_OF(values[0], values[1], values[2]),
              "fuel = m->%s(m, " VT_NOW ", " VT_MEMORY ", $2%s);", sends ? "send" : "receive",
              VT_NOW_OF(self), VT_MEMORY_OF(step), sends ? ", $1, $0" : "");
    self->pending = 0;
    results[0] = vt_add_text(&self->body, VT_LINE_READ, VT_OF(0), "m->received_type");
    results[1] = vt_add_text(&self->body, VT_LINE_READ, VT_OF(0), "m->received_length");
}

static vt_id lower_sign(vt_lowering *self, const vt_step *step, const vt_id *values) {
    vt_body *body = &self->body;
    vt_uvc_op op = step->site.instruction.op;
    vt_id size = vt_magnitude(body, values[0], &step->proof.operands[0]);
    if (op != VT_UVC_LSIGN) return vt_scaled(body, size, op == VT_UVC_NSIGN ? -1 : 1, 0);
    vt_id bit = vt_lower_load(self, step, values[1], vt_constant(body, 1));
    return vt_add_text(body, VT_LINE_PURE, VT_OF(bit, size), "$0 ? -$1 : $1");
}

static void lower_saved_sign(vt_lowering *self, const vt_step *step, const vt_id *values) {
    vt_id bit = vt_compare(&self->body, "<", (vt_id[]){values[0], 0},
                           (vt_fact[]){step->proof.operands[0], VT_UNWRITTEN});
    vt_lower_store(self, step, values[1], vt_constant(&self->body, 1), bit);
}

static void lower_operation(vt_lowering *self, const vt_step *step, const vt_id *values, vt_id *results) {
    vt_body *body = &self->body;
    const vt_fact *facts = step->proof.operands;
    vt_id a = values[0], b = values[1];
    switch (step->site.instruction.op) {
    case VT_UVC_LOAD:
        results[0] = vt_scaled(body, vt_lower_load(self, step, b, values[2]), facts[0].high < 0 ? -1 : 1, 0);
        break;
    case VT_UVC_STORE: lower_store(self, step, values); break;
    case VT_UVC_LSIGN:
    case VT_UVC_PSIGN:
    case VT_UVC_NSIGN: results[0] = lower_sign(self, step, values); break;
    case VT_UVC_SSIGN: lower_saved_sign(self, step, values); break;
    case VT_UVC_LOADR: results[0] = b; break;
    case VT_UVC_LOADC: break; /* its fact is its value */
    case VT_UVC_RLEN: results[0] = vt_length(body, b, &facts[1]); break;
    case VT_UVC_ADD: results[0] = vt_sum(body, a, b, false); break;
    case VT_UVC_SUBT: results[0] = vt_sum(body, a, b, true); break;
    case VT_UVC_MULT: results[0] = vt_product(body, a, b); break;
    case VT_UVC_DIV: lower_division(self, step, values, results); break;
    case VT_UVC_GRT: results[0] = vt_compare(body, ">", values, facts); break;
    case VT_UVC_EQU: results[0] = vt_compare(body, "==", values, facts); break;
    case VT_UVC_NOT: results[0] = vt_bitwise_not(body, a, &facts[0]); break;
    case VT_UVC_OR: results[0] = vt_bitwise_or(body, a, b); break;
    case VT_UVC_AND: results[0] = vt_bitwise_and(body, values, facts); break;
    case VT_UVC_BR: open_switch(self, a, &facts[0]); break;
    case VT_UVC_BRC: lower_branch(self, step); break;
    case VT_UVC_BREAK: lower_return(self); break;
    case VT_UVC_CALL: lower_call(self, step->callee); break;
    case VT_UVC_STOP: vt_lower_ending(self, NULL, VT_OF(0), "STOPPED"); break;
    case VT_UVC_IN:
    case VT_UVC_OUT: lower_message(self, step, values, results); break;
    }
}

void vt_lower_step(vt_lowering *self, const vt_step *step) {
    vt_uvc_op op = step->site.instruction.op;
    vt_id values[3] = {0}, results[2] = {0};
    self->where =
        (uint64_t)self->analysis->routines.items[self->routine].section->segment << 32 | step->site.address;
    for (unsigned i = step->proof.stores_constant; i < 3; i++)
        if (vt_reads_operand(op, i)) values[i] = read_operand(self, step, i);
    if (step->proof.checks_overflow) check_overflow(self, step, values);
    self->pending++;
    lower_operation(self, step, values, results);
    for (unsigned i = 0; i < 2; i++) {
        const vt_fact *fact = &step->proof.results[i];
        int operand = vt_written_operand(op, i);
        if (operand < 0 && (i || (op != VT_UVC_GRT && op != VT_UVC_EQU))) break;
        if (vt_fact_is_constant(fact)) results[i] = vt_constant(&self->body, fact->low);
        write_place(self, operand < 0 ? VT_FLAG_PLACE : step->site.places[operand], results[i]);
    }
}
