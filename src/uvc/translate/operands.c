/* Maps WebAssembly's operand stack to registers, with as few copies as it can. */
#include "uvc/translate/function.h"

enum { LAZY_DEPTH = 16 }; /* only this many entries may still name a local, which bounds every search */

vt_reg vt_stack_register(const vt_function *f, size_t height) {
    return vt_frame(VT_FIRST_LOCAL + f->local_count + height);
}

static void settle(vt_function *f, size_t height) {
    vt_value *value = &f->stack.items[height];
    if (value->kind != VT_IN_REGISTER) return;
    vt_emit_move(f->out, vt_stack_register(f, height), value->reg);
    value->reg = vt_stack_register(f, height);
    value->bits = 64; /* the native engine's proof of a smaller range may not outlast a loop */
}

static size_t first_lazy(const vt_function *f) {
    return f->stack.count > LAZY_DEPTH ? f->stack.count - LAZY_DEPTH : 0;
}

void vt_push(vt_function *f, vt_value value) {
    if (f->stack.count >= LAZY_DEPTH) settle(f, first_lazy(f));
    if (!VT_PUSH(f->stack, value)) vt_writer_out_of_memory(f->out);
}

void vt_push_register(vt_function *f, vt_reg reg, unsigned bits) {
    vt_push(f, (vt_value){.kind = VT_IN_REGISTER, .reg = reg, .bits = bits});
}

void vt_push_constant(vt_function *f, uint64_t constant) {
    vt_push(f, (vt_value){.kind = VT_CONSTANT, .constant = constant, .bits = vt_bit_length(constant)});
}

vt_value vt_top(const vt_function *f) {
    return f->stack.items[f->stack.count - 1];
}

vt_value vt_pop(vt_function *f) {
    return f->stack.items[--f->stack.count];
}

vt_reg vt_register_of(vt_function *f, vt_value value) {
    return value.kind == VT_CONSTANT ? vt_number(f->out, value.constant) : value.reg;
}

void vt_settle_stack(vt_function *f) {
    for (size_t height = first_lazy(f); height < f->stack.count; height++) settle(f, height);
}

/* Saves the entries that name the local's present value, and forgets its bounds check. */
static vt_reg prepare_to_write(vt_function *f, size_t local) {
    vt_reg reg = vt_frame(VT_FIRST_LOCAL + local);
    for (size_t height = first_lazy(f); height < f->stack.count; height++)
        if (vt_same_reg(f->stack.items[height].reg, reg)) settle(f, height);
    f->checks[local].reach = 0;
    return reg;
}

void vt_set_local(vt_function *f, size_t local, vt_value value) {
    vt_reg from = vt_register_of(f, value);
    if (!vt_same_reg(from, vt_frame(VT_FIRST_LOCAL + local)))
        VT_EMIT(f->out, LOADR, prepare_to_write(f, local), from);
}

vt_reg vt_destination(vt_function *f) {
    vt_bytes ahead = f->code;
    vt_wasm_instruction next = vt_wasm_next_instruction(&ahead);
    if (next.op == VT_WASM_LOCAL_SET || next.op == VT_WASM_LOCAL_TEE)
        return prepare_to_write(f, (size_t)next.value);
    return vt_stack_register(f, f->stack.count);
}

void vt_settle_flag(vt_function *f) {
    if (!f->stack.count || !vt_is_flag(vt_top(f))) return;
    bool when_set = vt_pop(f).kind == VT_FLAG;
    vt_reg result = vt_destination(f), done = vt_label(f->out);
    VT_EMIT(f->out, LOADR, result, vt_number(f->out, when_set));
    VT_EMIT(f->out, BRC, done);
    VT_EMIT(f->out, LOADR, result, vt_number(f->out, !when_set));
    vt_place(f->out, done);
    vt_push_register(f, result, 1);
}

bool vt_test(vt_function *f, vt_value condition, bool wanted) {
    if (vt_is_flag(condition)) return condition.kind == VT_FLAG;
    vt_reg value = vt_register_of(f, condition);
    vt_emit(f->out,
            (vt_pending_instruction){wanted ? VT_UVC_GRT : VT_UVC_EQU, {value, vt_number(f->out, 0)}});
    return wanted;
}
