/* Translates loads and stores, with no more bounds checks than they need. */
#include "uvc/translate/function.h"

#include <string.h>

/* Memory never shrinks, so one check of a local serves until the local changes. And a trap hides what was
 * stored before it, so within a straight run the first check can do the work of the later ones. */
static void check_bounds(vt_function *f, vt_reg pointer, uint64_t reach) {
    size_t local = (size_t)pointer.number - VT_FIRST_LOCAL;
    bool is_local = pointer.segment == VT_SEGMENT_FRAME && local < f->local_count;
    vt_check *last = is_local ? &f->checks[local] : &(vt_check){0};
    bool holds = last->reach && last->region == f->region;
    if (holds && last->reach >= reach) return;
    vt_reg bound = vt_memory_bound(f->linker, reach);
    if (holds && last->run == f->run) {
        f->out->code.items[last->instruction].operands[1] = bound;
        last->reach = reach;
        return;
    }
    *last = (vt_check){reach, f->out->code.count, f->region, f->run};
    VT_EMIT(f->out, GRT, pointer, bound);
    vt_trap_on_flag(f, VT_TRAP_BOUNDS);
}

/* Leaves in VT_MEMORY_ADDRESS the address of the field that ends `reach` bytes after the pointer. */
static void locate(vt_function *f, vt_value pointer, uint64_t reach) {
    uint64_t initial_size = f->linker->program.initial_pages * VT_WASM_PAGE;
    if (reach > vt_memory_most_bytes(f->linker)) {
        vt_emit_trap(f->linker, VT_TRAP_BOUNDS);
    } else if (pointer.kind == VT_CONSTANT && pointer.constant + reach <= initial_size) {
        VT_EMIT(f->out, LOADR, VT_MEMORY_ADDRESS,
                vt_number(f->out, VT_MEMORY_TOP - 8 * (pointer.constant + reach)));
    } else {
        vt_reg reg = vt_register_of(f, pointer);
        check_bounds(f, reg, reach);
        vt_emit_address(f->out, reg, reach);
    }
}

bool vt_translate_access(vt_function *f, const vt_wasm_instruction *instruction) {
    const vt_wasm_op_info *info = &vt_wasm_ops[instruction->op];
    if (info->immediate < VT_WASM_IMM_ACCESS8 || info->immediate > VT_WASM_IMM_ACCESS64) return false;
    unsigned bits = 8u << (info->immediate - VT_WASM_IMM_ACCESS8);
    uint64_t reach = instruction->value + bits / 8;
    if (info->signature[1] != ':') {
        vt_reg value = vt_register_of(f, vt_pop(f));
        locate(f, vt_pop(f), reach);
        VT_EMIT(f->out, STORE, value, VT_MEMORY_ADDRESS, vt_number(f->out, bits));
        return true;
    }
    locate(f, vt_pop(f), reach);
    vt_reg result = vt_destination(f);
    VT_EMIT(f->out, LOAD, result, VT_MEMORY_ADDRESS, vt_number(f->out, bits));
    if (strstr(info->name, "_s")) {
        unsigned width = info->signature[2] == 'I' ? 64 : 32;
        vt_emit_sign_extension(f->out, result, bits, width);
        bits = width;
    }
    vt_push_register(f, result, bits);
    return true;
}
