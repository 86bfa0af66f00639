/* Lowers a routine's control flow: its blocks in the order of their addresses, and the ways between them.
 *
 * Steps are counted at no cost in straight code: each block starts with a known number of steps that are
 * begun and not yet taken from the fuel, and a way in takes only the difference. */
#include "uvc/native/lowering.h"

#include <inttypes.h>
#include <stdlib.h>

static uint32_t private_count(const vt_lowering *self) {
    return self->analysis->routines.items[self->routine].private_count;
}

/* Comes before each way in or out of a block, since that handles every private register. */
static bool afford_registers(vt_lowering *self) {
    const vt_body *body = &self->body;
    size_t bytes = body->lines.count * sizeof(vt_line) + body->snapshots.count * sizeof(vt_id);
    if (bytes > vt_most_kept_bytes(self->analysis)) self->analysis->failed = true;
    return vt_spend(self->analysis, private_count(self), 0);
}

static void on_step(void *context, const vt_step *step) {
    vt_lowering *self = context;
    if (!self->analysis->queue.count) vt_lower_step(self, step);
}

static void on_hand_over(void *context) {
    vt_lower_hand_over(context, NULL, VT_OF(0));
}

static void add_jump(vt_lowering *self, vt_id line, uint32_t block, bool backward) {
    vt_body *body = &self->body;
    vt_join *join = &body->joins[block];
    if (!afford_registers(self)) return;
    if (!join->last_edge && !join->is_loop) join->pending = self->pending;
    vt_edge edge = {body->snapshots.count, (int64_t)self->pending - join->pending, backward, join->last_edge};
    for (uint32_t i = 0; i < private_count(self); i++)
        if (!VT_PUSH(body->snapshots, self->privates[i])) return;
    if (!line || !VT_PUSH(body->edges, edge)) return;
    join->last_edge = (uint32_t)body->edges.count;
    body->lines.items[line].join = block;
    body->lines.items[line].index = join->last_edge - 1;
}

static void on_edge(void *context, vt_edge_kind kind, uint32_t block) {
    vt_lowering *self = context;
    vt_body *body = &self->body;
    if (self->analysis->queue.count) return; /* see vt_lower_routine */
    bool backward = body->joins[block].address <= body->joins[self->block].address;
    vt_id line = 0;
    if (kind == VT_EDGE_IF_FLAG)
        line = vt_add_text(body, VT_LINE_JUMP, VT_OF(self->flag), "if ($0) ");
    else if (kind == VT_EDGE_CASE && --self->cases)
        line = vt_add_text(body, VT_LINE_JUMP, VT_OF(0), "case %" PRIu32 ": ", self->next_case++);
    else
        line = vt_add_text(body, VT_LINE_JUMP, VT_OF(0), "%s", kind == VT_EDGE_CASE ? "default: " : "");
    add_jump(self, line, block, backward);
    if (kind == VT_EDGE_CASE && !self->cases) vt_add_text(body, VT_LINE_STATEMENT, VT_OF(0), "}");
}

/* The value that a register has on every way in so far, if it is the same on all. */
static bool agree(const vt_body *body, const vt_join *join, uint32_t index, vt_id *value) {
    for (uint32_t e = join->last_edge; e; e = body->edges.items[e - 1].previous) {
        vt_id here = body->snapshots.items[body->edges.items[e - 1].registers + index];
        if (e != join->last_edge && here != *value) return false;
        *value = here;
    }
    return true;
}

static void lower_block(vt_lowering *self, uint32_t block) {
    vt_body *body = &self->body;
    vt_join *join = &body->joins[block];
    if ((!join->last_edge && !join->is_loop) || !afford_registers(self)) return;
    vt_add_text(body, VT_LINE_STATEMENT, VT_OF(0), "at%" PRIu32 ":;", join->address);
    join->first_merge = (vt_id)body->lines.count;
    for (uint32_t i = 0; i < private_count(self); i++)
        if (join->is_loop || !agree(body, join, i, &self->privates[i]))
            self->privates[i] =
                vt_add_line(body, (vt_line){.role = VT_LINE_MERGE, .join = block, .index = i});
    join->merge_count = (vt_id)body->lines.count - join->first_merge;
    self->block = block;
    self->pending = join->pending;
    vt_walk_block(self->analysis, block, &(vt_observer){self, on_step, on_edge, on_hand_over});
}

static int by_address(const void *a, const void *b, void *joins) {
    uint32_t left = ((const vt_join *)joins)[*(const uint32_t *)a].address;
    uint32_t right = ((const vt_join *)joins)[*(const uint32_t *)b].address;
    return (left > right) - (left < right);
}

void vt_lower_routine(vt_lowering *self, uint32_t routine) {
    vt_analysis *analysis = self->analysis;
    vt_body *body = &self->body;
    vt_indices blocks = analysis->routines.items[routine].blocks;
    for (size_t i = 0; i < blocks.count; i++) {
        uint32_t block = blocks.items[i];
        body->joins[block] =
            (vt_join){vt_block_address(analysis, block), .is_loop = analysis->blocks.items[block].loop_head};
    }
    qsort_r(blocks.items, blocks.count, sizeof *blocks.items, by_address, body->joins);
    self->routine = routine;
    self->pending = 0;
    self->privates = calloc(private_count(self) + 1, sizeof *self->privates);
    vt_body_begin(body);
    if (!self->privates || vt_body_failed(body)) analysis->failed = true;
    if (!analysis->failed)
        add_jump(self, vt_add_text(body, VT_LINE_JUMP, VT_OF(0), "%s", ""),
                 analysis->routines.items[routine].entry_block, false);
    for (size_t i = 0; i < blocks.count && !analysis->failed; i++) {
        lower_block(self, blocks.items[i]);
        /* Walking again must find nothing new, or the facts were not safe to rely on. */
        if (analysis->queue.count || vt_body_failed(body)) analysis->failed = true;
    }
    free(self->privates);
}
