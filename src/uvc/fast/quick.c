/* The fast engine's inner loop: runs decoded instructions for as long as they are simple.
 *
 * Steps are counted only at taken branches, from the indices of the ops. Between two branches fewer ops run
 * than the section has, so the loop ends when it is that near to its last step. */
#include "uvc/fast/handlers.h"
#include "uvc/fast/words.h"

RARE bool rebind(vt_fast_machine *m, vt_fast_op *op) {
    const vt_fast_origin *origin = &m->activation->section->origins[op->index];
    if (!vt_fast_resolve(m, origin, op->r) || m->room < 0) return false;
    if (op->single != VT_FAST_LOAD && op->single != VT_FAST_STORE) return true;
    op->segment = vt_fast_find_segment(m, origin->instruction.operands[1].segment);
    return op->segment;
}

RARE bool retarget(const vt_fast_machine *m, vt_fast_op *op) {
    uint64_t address = op->r[0]->low;
    if (!are_plain(op->r[0], op->r[0]) || address > UINT32_MAX) return false;
    vt_fast_op *target = vt_fast_op_at(m->activation->section, (uint32_t)address);
    if (!target) return false;
    op->target = target;
    op->value = address;
    return true;
}

INLINE bool knows_target(const vt_fast_machine *m, vt_fast_op *op) {
    return USUALLY(are_plain(op->r[0], op->r[0]) && op->r[0]->low == op->value) || retarget(m, op);
}

#define RUN(name)                               \
    if (!USUALLY(do_##name(m, op))) goto leave; \
    op++
#define DISPATCH goto *handlers[op->handler]
#define SINGLE_ROW(name) [VT_FAST_##name] = &&name,
#define SINGLE_HANDLER(name) \
    name:                    \
    RUN(name);               \
    DISPATCH;

void vt_fast_quick(vt_fast_machine *m, uint64_t until) {
    static const void *const handlers[] = {SINGLE_ROW(BIND) SINGLE_ROW(BR) SINGLE_ROW(BRC)
                                               VT_FAST_SINGLES(SINGLE_ROW)[VT_FAST_STEP] = &&leave};
    const vt_fast_section *section = m->activation->section;
    vt_fast_op *op = m->op;
    /* The steps that would be left after running straight on to the section's end. */
    int64_t slack = (int64_t)until - (int64_t)m->steps - (section->count - op->index);
    if (slack < 0) return;
    DISPATCH;

    VT_FAST_SINGLES(SINGLE_HANDLER)
BIND:
    if (!rebind(m, op)) goto leave;
    goto *handlers[op->single];
BRC:
    if (!m->flag) {
        op++;
        DISPATCH;
    }
BR:
    if (!knows_target(m, op)) goto leave;
    slack -= (int64_t)op->index + 1 - op->target->index;
    op = op->target;
    if (USUALLY(slack >= 0)) DISPATCH;
leave:
    m->steps = (uint64_t)((int64_t)until - slack - (section->count - op->index));
    m->address = section->origins[op->index].address;
    m->op = op;
}
