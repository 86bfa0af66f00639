/* Carries facts through one block, instruction by instruction, and merges them into the blocks it leads to.
 */
#include "uvc/native/analysis.h"

#include <stdlib.h>

enum { WRAP_DISTANCE = 4 }; /* how many instructions ahead a DIV may be and still count as wrapping a sum */

/* For vt_spend: the work of one instruction or one way out, and the size of one dependency. */
enum { STEP_WORK = 8, DEPENDENCY_BYTES = 64 };

typedef struct {
    vt_analysis *analysis;
    const vt_observer *observer;
    uint32_t block, routine;
    vt_facts privates;
    /* The last comparison, while its operands are unchanged; a branch on it tells more about them. */
    bool (*assume)(vt_fact *, vt_fact *, bool);
    vt_place compared[2];
} walker;

static bool extend(vt_analysis *analysis, vt_facts *facts, size_t count) {
    if (count > facts->count) vt_spend(analysis, count - facts->count, 0);
    while (facts->count < count && !analysis->failed) analysis->failed = !VT_PUSH(*facts, VT_UNWRITTEN);
    return !analysis->failed;
}

/* Arranges that this block is walked again when the subject, which `waiting` belongs to, changes. */
static void depend_on(walker *w, uint64_t subject, vt_indices *waiting) {
    uint64_t key = subject << 32 | w->block;
    if (vt_map_get(&w->analysis->dependencies, key) || !vt_spend(w->analysis, 0, DEPENDENCY_BYTES)) return;
    if (!vt_map_put(&w->analysis->dependencies, key, 1) || !VT_PUSH(*waiting, w->block))
        w->analysis->failed = true;
}

static vt_fact read_shared(walker *w, uint32_t index, bool needs_value) {
    vt_shared *shared = &w->analysis->shared.items[index];
    if (shared->epoch == w->analysis->epoch) return shared->recent;
    if (shared->frozen) return shared->fact;
    depend_on(w, 2 * (uint64_t)index, &shared->readers);
    if (needs_value && !vt_fact_is_constant(&shared->fact) && shared->slot == VT_NO_INDEX)
        shared->slot = w->analysis->slot_count++;
    return shared->fact;
}

static bool read_place(walker *w, vt_place place, bool needs_value, vt_fact *fact) {
    switch (place.kind) {
    case VT_PLACE_UNKNOWN: return false;
    case VT_PLACE_PRIVATE:
        *fact = place.index < w->privates.count ? w->privates.items[place.index] : VT_UNWRITTEN;
        break;
    case VT_PLACE_SHARED: *fact = read_shared(w, place.index, needs_value); break;
    case VT_PLACE_POWER: {
        vt_fact exponent = read_shared(w, place.index, true);
        if (exponent.opaque || !vt_fact_within(&exponent, 0, w->analysis->powers - 1)) return false;
        *fact = vt_fact_number(VT_POWER(exponent.low), VT_POWER(exponent.high));
    }
    }
    return true;
}

/* Records what is known from here on, without a write having happened. */
static void know(walker *w, vt_place place, const vt_fact *fact) {
    if (place.kind == VT_PLACE_PRIVATE && extend(w->analysis, &w->privates, place.index + 1))
        w->privates.items[place.index] = *fact;
    if (place.kind == VT_PLACE_SHARED) {
        w->analysis->shared.items[place.index].recent = *fact;
        w->analysis->shared.items[place.index].epoch = w->analysis->epoch;
    }
}

static bool can_write(const walker *w, vt_place place) {
    return place.kind == VT_PLACE_PRIVATE ||
           (place.kind == VT_PLACE_SHARED && !w->analysis->shared.items[place.index].frozen);
}

static bool same_place(vt_place a, vt_place b) {
    return a.kind == b.kind && a.index == b.index;
}

static void write_place(walker *w, vt_place place, const vt_fact *fact) {
    know(w, place, fact);
    if (same_place(place, w->compared[0]) || same_place(place, w->compared[1])) w->assume = NULL;
    if (place.kind != VT_PLACE_SHARED) return;
    vt_shared *shared = &w->analysis->shared.items[place.index];
    if (vt_fact_join(&shared->fact, fact, true)) vt_queue_all(w->analysis, &shared->readers);
}

static void flow_to_site(walker *w, vt_edge_kind kind, uint32_t site) {
    vt_analysis *analysis = w->analysis;
    uint32_t index = vt_block_at(analysis, w->routine, site);
    if (analysis->failed) return;
    vt_code_block *target = &analysis->blocks.items[index];
    size_t had = target->facts.count, count = had > w->privates.count ? had : w->privates.count;
    if (!vt_spend(analysis, STEP_WORK + count, (count - had) * sizeof(vt_fact))) return;
    if (!extend(analysis, &target->facts, count) || !extend(analysis, &w->privates, count)) return;
    target->loop_head |= vt_block_address(analysis, index) <= vt_block_address(analysis, w->block);
    bool changed = !target->reached;
    for (size_t i = 0; i < count; i++) {
        if (target->reached)
            changed |= vt_fact_join(&target->facts.items[i], &w->privates.items[i], target->loop_head);
        else
            target->facts.items[i] = w->privates.items[i];
    }
    target->reached = true;
    if (changed) vt_queue_block(analysis, index);
    if (w->observer) w->observer->edge(w->observer->context, kind, index);
}

static void flow_to(walker *w, vt_edge_kind kind, vt_wide address) {
    flow_to_site(w, kind, vt_site_at(w->analysis, w->routine, (uint32_t)address));
}

/* NULL if the site cannot be had or holds no instruction. Valid until the next site is decoded. */
static const vt_site *look_at(walker *w, uint32_t address) {
    uint32_t index = vt_site_at(w->analysis, w->routine, address);
    return index != VT_NO_INDEX && w->analysis->sites.items[index].decoded ? &w->analysis->sites.items[index]
                                                                           : NULL;
}

static bool is_arithmetic(vt_uvc_op op) {
    return op == VT_UVC_ADD || op == VT_UVC_SUBT || op == VT_UVC_MULT;
}

static bool wraps_soon(walker *w, const vt_site *site) {
    vt_place result = site->places[0];
    for (int distance = 0; distance < WRAP_DISTANCE && is_arithmetic(site->instruction.op); distance++) {
        site = look_at(w, site->instruction.next);
        if (!site || !same_place(site->places[0], result)) return false;
        if (site->instruction.op == VT_UVC_DIV) return true;
    }
    return false;
}

static void find_skipped_move(walker *w, vt_step *step) {
    const vt_site *move = look_at(w, step->site.instruction.next);
    if (!move || move->instruction.op != VT_UVC_LOADR ||
        move->instruction.next != step->proof.operands[0].low || move->places[0].kind != VT_PLACE_PRIVATE)
        return;
    for (int i = 0; i < 2; i++) {
        step->moved[i] = move->places[i];
        if (!read_place(w, step->moved[i], true, &step->moved_facts[i]) || step->moved_facts[i].opaque)
            return;
    }
    step->skips_one_move = true;
}

static bool find_callee(walker *w, vt_step *step) {
    const vt_fact *operands = step->proof.operands;
    const vt_uvc_section *section = vt_uvc_module_section(w->analysis->module, (uint32_t)operands[0].low);
    step->callee = section ? vt_routine_at(w->analysis, section, (uint32_t)operands[1].low) : VT_NO_INDEX;
    return step->callee != VT_NO_INDEX;
}

static bool stores_whole_constant(const walker *w, const vt_step *step) {
    const vt_fact *value = &step->proof.operands[0];
    vt_place place = step->site.places[0];
    return place.kind == VT_PLACE_SHARED && !can_write(w, place) && value->longest > 64 &&
           vt_fact_within(&step->proof.operands[2], value->longest, value->longest);
}

static bool prove_step(walker *w, vt_step *step) {
    const vt_site *site = &step->site;
    vt_proof *proof = &step->proof;
    vt_uvc_op op = site->instruction.op;
    if (!site->decoded || (vt_address_operand(op) >= 0 && site->memory == VT_NO_INDEX)) return false;
    for (unsigned i = 0; i < vt_uvc_ops[op].operands; i++)
        if (!read_place(w, site->places[i], vt_reads_operand(op, i), &proof->operands[i])) return false;
    for (unsigned i = 0; i < 2; i++)
        if (vt_written_operand(op, i) >= 0 && !can_write(w, site->places[vt_written_operand(op, i)]))
            return false;
    proof->instruction = &site->instruction;
    proof->section = w->analysis->routines.items[w->routine].section;
    proof->wraps_soon = wraps_soon(w, site);
    proof->stores_constant = op == VT_UVC_STORE && stores_whole_constant(w, step);
    if (!vt_prove(proof)) return false;
    if (op == VT_UVC_BRC) {
        step->flag = read_shared(w, VT_FLAG_PLACE.index, true);
        find_skipped_move(w, step);
    }
    return op != VT_UVC_CALL || find_callee(w, step);
}

/* Narrows the compared registers to what this value of the flag implies; false if it is impossible. */
static bool assume_flag(walker *w, const vt_step *step, const vt_fact *before, bool set) {
    if (step->flag.low > set || step->flag.high < set) return false;
    vt_fact a = before[0], b = before[1];
    if (!w->assume) return true;
    if (!w->assume(&a, &b, set)) a = before[0], b = before[1];
    know(w, w->compared[0], &a);
    know(w, w->compared[1], &b);
    return true;
}

/* Each of these returns whether control can go on in this block. */

static bool branch(walker *w, const vt_step *step) {
    vt_fact before[2] = {{0}};
    for (int i = 0; i < 2 && w->assume; i++) read_place(w, w->compared[i], false, &before[i]);
    bool may_go_on = step->flag.low == 0;
    if (assume_flag(w, step, before, true))
        flow_to(w, may_go_on ? VT_EDGE_IF_FLAG : VT_EDGE_ALWAYS, step->proof.operands[0].low);
    return assume_flag(w, step, before, false);
}

static bool jump(walker *w, const vt_fact *target) {
    if (vt_fact_is_constant(target)) flow_to(w, VT_EDGE_ALWAYS, target->low);
    for (vt_wide address = target->low; target->stride && address <= target->high; address += target->stride)
        flow_to(w, VT_EDGE_CASE, address);
    return false;
}

static bool call(walker *w, uint32_t index) {
    vt_routine *callee = &w->analysis->routines.items[index];
    if (!callee->returns) depend_on(w, 2 * (uint64_t)index + 1, &callee->callers);
    w->analysis->epoch++;
    w->assume = NULL;
    return callee->returns;
}

static bool leave(walker *w) {
    vt_routine *routine = &w->analysis->routines.items[w->routine];
    if (!routine->returns) vt_queue_all(w->analysis, &routine->callers);
    routine->returns = true;
    return false;
}

static bool choose(walker *w, const vt_step *step) {
    vt_fact either = step->moved_facts[0];
    vt_fact_join(&either, &step->moved_facts[1], false);
    write_place(w, step->moved[0], &either);
    return true;
}

static bool compare(walker *w, const vt_step *step) {
    write_place(w, VT_FLAG_PLACE, &step->proof.results[0]);
    w->compared[0] = step->site.places[0];
    w->compared[1] = step->site.places[1];
    w->assume = step->site.instruction.op == VT_UVC_GRT ? vt_fact_assume_greater : vt_fact_assume_equal;
    /* A power's fact would change with its exponent, and one register cannot take two facts. */
    if (w->compared[0].kind == VT_PLACE_POWER || w->compared[1].kind == VT_PLACE_POWER ||
        same_place(w->compared[0], w->compared[1]))
        w->assume = NULL;
    return true;
}

static bool apply(walker *w, const vt_step *step) {
    vt_uvc_op op = step->site.instruction.op;
    switch (op) {
    case VT_UVC_GRT:
    case VT_UVC_EQU: return compare(w, step);
    case VT_UVC_BR: return jump(w, &step->proof.operands[0]);
    case VT_UVC_BRC: return step->skips_one_move ? choose(w, step) : branch(w, step);
    case VT_UVC_CALL: return call(w, step->callee);
    case VT_UVC_BREAK: return leave(w);
    case VT_UVC_STOP: return false;
    default:
        for (unsigned i = 0; i < 2 && vt_written_operand(op, i) >= 0; i++)
            write_place(w, step->site.places[vt_written_operand(op, i)], &step->proof.results[i]);
        return true;
    }
}

/* Takes one instruction, and returns the next site of this block or VT_NO_INDEX. */
static uint32_t advance(walker *w, uint32_t at) {
    vt_analysis *analysis = w->analysis;
    vt_step step = {.site = analysis->sites.items[at]};
    bool proved = prove_step(w, &step);
    if (!vt_spend(analysis, STEP_WORK, 0)) return VT_NO_INDEX;
    if (w->observer && proved) w->observer->step(w->observer->context, &step);
    if (w->observer && !proved) w->observer->hand_over(w->observer->context);
    if (!proved || !apply(w, &step)) return VT_NO_INDEX;

    uint32_t address =
        step.skips_one_move ? (uint32_t)step.proof.operands[0].low : step.site.instruction.next;
    uint32_t index = vt_site_at(analysis, w->routine, address);
    if (analysis->failed) return VT_NO_INDEX;
    vt_site *next = &analysis->sites.items[index];
    if (next->block != VT_NO_INDEX || (next->owner != VT_NO_INDEX && next->predecessor != at)) {
        flow_to_site(w, VT_EDGE_ALWAYS, index);
        return VT_NO_INDEX;
    }
    next->owner = w->block;
    next->predecessor = at;
    return index;
}

void vt_walk_block(vt_analysis *analysis, uint32_t block, const vt_observer *observer) {
    const vt_code_block *start = &analysis->blocks.items[block];
    walker w = {.analysis = analysis, .observer = observer, .block = block, .routine = start->routine};
    analysis->epoch++;
    if (extend(analysis, &w.privates, start->facts.count)) {
        for (size_t i = 0; i < w.privates.count; i++) w.privates.items[i] = start->facts.items[i];
        for (uint32_t at = start->site; at != VT_NO_INDEX;) at = advance(&w, at);
    }
    free(w.privates.items);
}
