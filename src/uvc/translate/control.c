/* Translates blocks and branches. A block's result travels in the stack register of the block's height. */
#include "uvc/translate/function.h"

static vt_block *block_at(vt_function *f, uint64_t depth) {
    return &f->blocks.items[f->blocks.count - 1 - depth];
}

static vt_reg label_of(vt_function *f, vt_block *block) {
    if (!block->is_target) block->label = vt_label(f->out);
    block->is_target = true;
    return block->label;
}

static bool carries_value(const vt_block *block) {
    return block->has_result && block->op != VT_WASM_LOOP;
}

static void hand_over_result(vt_function *f, const vt_block *block) {
    vt_reg value = vt_register_of(f, vt_top(f));
    vt_emit_move(f->out, vt_stack_register(f, block->height), value);
}

static void jump(vt_function *f, vt_block *block) {
    if (carries_value(block)) hand_over_result(f, block);
    VT_EMIT(f->out, BR, label_of(f, block));
}

/* The UVC branches on a set flag alone, so the other sense takes a branch over a branch. */
static void branch_when(vt_function *f, vt_value condition, bool sense, vt_reg label) {
    if (vt_test(f, condition, sense) == sense) {
        VT_EMIT(f->out, BRC, label);
        return;
    }
    vt_reg past = vt_label(f->out);
    VT_EMIT(f->out, BRC, past);
    VT_EMIT(f->out, BR, label);
    vt_place(f->out, past);
}

static void branch_if(vt_function *f, vt_block *block) {
    vt_value condition = vt_pop(f);
    if (!carries_value(block)) {
        branch_when(f, condition, true, label_of(f, block));
        return;
    }
    vt_reg past = vt_label(f->out);
    branch_when(f, condition, false, past);
    jump(f, block);
    vt_place(f->out, past);
}

static void branch_table(vt_function *f, const vt_wasm_instruction *instruction) {
    vt_reg index = vt_register_of(f, vt_pop(f));
    vt_block *fallback = block_at(f, instruction->value);
    bool with_value = carries_value(fallback);
    if (instruction->label_count) {
        vt_reg beyond = with_value ? vt_label(f->out) : label_of(f, fallback);
        VT_EMIT(f->out, GRT, index, vt_number(f->out, instruction->label_count - 1));
        VT_EMIT(f->out, BRC, beyond);
        unsigned entry_bits =
            vt_instruction_bits(VT_UVC_BR) + (with_value ? vt_instruction_bits(VT_UVC_LOADR) : 0);
        vt_emit_table_jump(f->out, index, VT_LEFT, entry_bits);
        vt_bytes labels = instruction->labels;
        for (uint32_t i = 0; i < instruction->label_count; i++) {
            vt_block *block = block_at(f, vt_wasm_next_label(&labels));
            if (with_value)
                VT_EMIT(f->out, LOADR, vt_stack_register(f, block->height), vt_register_of(f, vt_top(f)));
            VT_EMIT(f->out, BR, label_of(f, block));
        }
        if (!with_value) return;
        vt_place(f->out, beyond);
    }
    jump(f, fallback);
}

static void open_block(vt_function *f, const vt_wasm_instruction *instruction) {
    vt_block block = {.op = instruction->op, .has_result = instruction->value != VT_WASM_VOID};
    vt_value condition = block.op == VT_WASM_IF ? vt_pop(f) : (vt_value){0};
    vt_settle_stack(f);
    block.height = f->stack.count;
    if (block.op == VT_WASM_IF) {
        block.otherwise = vt_label(f->out);
        branch_when(f, condition, false, block.otherwise);
    } else if (block.op == VT_WASM_LOOP) {
        vt_place(f->out, label_of(f, &block));
        f->region++;
    }
    if (!VT_PUSH(f->blocks, block)) vt_writer_out_of_memory(f->out);
}

static void open_else(vt_function *f) {
    vt_block *block = block_at(f, 0);
    if (!f->unreachable) jump(f, block);
    vt_place(f->out, block->otherwise);
    block->op = VT_WASM_ELSE;
    f->stack.count = block->height;
    f->unreachable = false;
    f->region++;
}

static void return_from_function(vt_function *f) {
    if (f->type->result != VT_WASM_VOID)
        VT_EMIT(f->out, LOADR, vt_result(vt_width_of(f->type->result)), vt_register_of(f, vt_pop(f)));
    VT_EMIT0(f->out, BREAK);
}

static void close_block(vt_function *f) {
    vt_block block = f->blocks.items[--f->blocks.count];
    bool is_join = block.op == VT_WASM_IF || (block.is_target && block.op != VT_WASM_LOOP);
    if (is_join) {
        if (block.has_result && !f->unreachable) hand_over_result(f, &block);
        if (block.op == VT_WASM_IF) vt_place(f->out, block.otherwise);
        if (block.is_target) vt_place(f->out, block.label);
        f->stack.count = block.height;
        if (block.has_result) vt_push_register(f, vt_stack_register(f, block.height), 64);
        f->unreachable = false;
        f->region++;
    }
    if (!f->blocks.count && !f->unreachable && f->out->status == VT_OK) return_from_function(f);
}

/* Passes over dead code, up to the `else` or `end` of the present block. */
static void skip_dead_code(vt_function *f) {
    for (size_t depth = 0; f->code.size;) {
        vt_bytes ahead = f->code;
        vt_wasm_op op = vt_wasm_next_instruction(&ahead).op;
        if (!depth && (op == VT_WASM_END || op == VT_WASM_ELSE)) return;
        if (op == VT_WASM_BLOCK || op == VT_WASM_LOOP || op == VT_WASM_IF) depth++;
        if (op == VT_WASM_END) depth--;
        f->code = ahead;
    }
}

bool vt_translate_control(vt_function *f, const vt_wasm_instruction *instruction) {
    vt_wasm_op op = instruction->op;
    switch (op) {
    case VT_WASM_BLOCK:
    case VT_WASM_LOOP:
    case VT_WASM_IF: open_block(f, instruction); break;
    case VT_WASM_ELSE: open_else(f); break;
    case VT_WASM_END: close_block(f); break;
    case VT_WASM_BR: jump(f, block_at(f, instruction->value)); break;
    case VT_WASM_BR_IF: branch_if(f, block_at(f, instruction->value)); break;
    case VT_WASM_BR_TABLE: branch_table(f, instruction); break;
    case VT_WASM_RETURN: return_from_function(f); break;
    case VT_WASM_UNREACHABLE: vt_emit_trap(f->linker, VT_TRAP_UNREACHABLE); break;
    default: return false;
    }
    f->run++;
    if (op == VT_WASM_BR || op == VT_WASM_BR_TABLE || op == VT_WASM_RETURN || op == VT_WASM_UNREACHABLE)
        f->unreachable = true;
    if (f->unreachable) skip_dead_code(f);
    return true;
}
