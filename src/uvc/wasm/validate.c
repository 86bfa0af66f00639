/* Validates one function's code by following the types on its operand stack (WebAssembly core
 * specification, chapter 3). */
#include "uvc/wasm/reader.h"

#include <inttypes.h>
#include <stdlib.h>

enum { ANY = 0 }; /* the type of an operand that unreachable code takes from an empty stack */

typedef struct {
    vt_wasm_op op; /* BLOCK, LOOP, IF or ELSE */
    uint8_t result;
    bool unreachable;
    size_t floor; /* the operands below this belong to outer blocks */
} block;

typedef struct {
    vt_wasm_reader *in;
    const vt_wasm_module *module;
    const vt_wasm_function *function;
    bool has_table;
    const char *name; /* of the instruction at hand */
    VT_ARRAY(uint8_t) operands;
    VT_ARRAY(block) blocks;
} validator;

static block *innermost(validator *self) {
    return &self->blocks.items[self->blocks.count - 1];
}

static void push(validator *self, uint8_t type) {
    if (type == VT_WASM_VOID) return;
    vt_wasm_check_allocation(self->in, VT_PUSH(self->operands, type));
    vt_wasm_check_limit(self->in, self->operands.count, VT_WASM_MAX_OPERANDS, "operands on the stack");
}

/* Returns the operand's type as far as it is known. */
static uint8_t pop(validator *self, uint8_t wanted) {
    if (wanted == VT_WASM_VOID) return wanted;
    if (self->operands.count <= innermost(self)->floor) {
        if (!innermost(self)->unreachable)
            vt_wasm_refuse(self->in, "%s needs %s but finds nothing", self->name,
                           wanted == ANY ? "an operand" : vt_wasm_type_name(wanted));
        return wanted;
    }
    uint8_t found = self->operands.items[--self->operands.count];
    if (found != wanted && found != ANY && wanted != ANY)
        vt_wasm_refuse(self->in, "%s needs %s but finds %s", self->name, vt_wasm_type_name(wanted),
                       vt_wasm_type_name(found));
    return found == ANY ? wanted : found;
}

static void make_unreachable(validator *self) {
    self->operands.count = innermost(self)->floor;
    innermost(self)->unreachable = true;
}

static void open_block(validator *self, vt_wasm_op op, uint8_t result) {
    vt_wasm_check_limit(self->in, self->blocks.count, VT_WASM_MAX_NESTING, "nested blocks");
    vt_wasm_check_allocation(self->in,
                             VT_PUSH(self->blocks, (block){op, result, false, self->operands.count}));
}

static block close_block(validator *self) {
    block closed = *innermost(self);
    pop(self, closed.result);
    if (self->operands.count > closed.floor)
        vt_wasm_refuse(self->in, "%s leaves more values than the block's type allows", self->name);
    self->blocks.count--;
    return closed;
}

static void check_else(validator *self) {
    block closed = close_block(self);
    if (closed.op != VT_WASM_IF) vt_wasm_refuse(self->in, "else has no if");
    open_block(self, VT_WASM_ELSE, closed.result);
}

static void check_end(validator *self) {
    block closed = close_block(self);
    if (closed.op == VT_WASM_IF && closed.result != VT_WASM_VOID)
        vt_wasm_refuse(self->in, "an if with a result has no else");
    push(self, closed.result);
}

/* What a branch to the label carries. */
static uint8_t label_type(validator *self, uint64_t label) {
    if (!vt_wasm_check_index(self->in, label, self->blocks.count, "label")) return VT_WASM_VOID;
    const block *target = innermost(self) - label;
    return target->op == VT_WASM_LOOP ? VT_WASM_VOID : target->result;
}

/* In unreachable code the labels may differ in type, as long as all or none carry a value. */
static void check_br_table(validator *self, vt_wasm_instruction instruction) {
    pop(self, VT_WASM_I32);
    uint8_t carried = label_type(self, instruction.value);
    uint8_t operand = carried == VT_WASM_VOID ? carried : pop(self, ANY);
    for (uint32_t i = 0; i <= instruction.label_count; i++) {
        uint8_t type = i == 0 ? carried : label_type(self, vt_wasm_next_label(&instruction.labels));
        if (operand == ANY ? type == VT_WASM_VOID : type != operand)
            vt_wasm_refuse(self->in, "br_table carries %s to a label that takes %s",
                           vt_wasm_type_name(operand == ANY ? carried : operand), vt_wasm_type_name(type));
    }
    make_unreachable(self);
}

static void apply(validator *self, vt_wasm_type type) {
    for (size_t i = type.parameters.size; i > 0; i--) pop(self, type.parameters.data[i - 1]);
    push(self, type.result);
}

static void check_call(validator *self, uint64_t type_index) {
    if (vt_wasm_check_index(self->in, type_index, self->module->types.count, "type"))
        apply(self, self->module->types.items[type_index]);
}

static void check_local(validator *self, vt_wasm_instruction instruction) {
    if (!vt_wasm_check_index(self->in, instruction.value, self->function->locals.size, "local")) return;
    uint8_t type = self->function->locals.data[instruction.value];
    if (instruction.op != VT_WASM_LOCAL_GET) pop(self, type);
    if (instruction.op != VT_WASM_LOCAL_SET) push(self, type);
}

static void check_global(validator *self, vt_wasm_instruction instruction) {
    if (!vt_wasm_check_index(self->in, instruction.value, self->module->globals.count, "global")) return;
    const vt_wasm_global *global = &self->module->globals.items[instruction.value];
    if (instruction.op == VT_WASM_GLOBAL_GET)
        push(self, global->type);
    else if (global->is_mutable)
        pop(self, global->type);
    else
        vt_wasm_refuse(self->in, "global %" PRIu64 " is constant", instruction.value);
}

/* An instruction whose row in the table says all. */
static void check_plain(validator *self, const vt_wasm_op_info *info) {
    bool uses_memory = info->immediate == VT_WASM_IMM_MEMORY || info->immediate == VT_WASM_IMM_MEMORIES ||
                       info->immediate >= VT_WASM_IMM_ACCESS8;
    if (uses_memory && !self->module->has_memory)
        vt_wasm_refuse(self->in, "%s needs a memory, and the module has none", self->name);
    uint8_t parameters[VT_WASM_MAX_LETTERS];
    apply(self, vt_wasm_type_of(info->signature, parameters));
}

static void check_instruction(validator *self, vt_wasm_instruction instruction) {
    const vt_wasm_module *module = self->module;
    self->name = vt_wasm_ops[instruction.op].name;
    switch (instruction.op) {
    case VT_WASM_UNREACHABLE: make_unreachable(self); break;
    case VT_WASM_NOP: break;
    case VT_WASM_BLOCK:
    case VT_WASM_LOOP:
    case VT_WASM_IF:
        if (instruction.op == VT_WASM_IF) pop(self, VT_WASM_I32);
        open_block(self, instruction.op, (uint8_t)instruction.value);
        break;
    case VT_WASM_ELSE: check_else(self); break;
    case VT_WASM_END: check_end(self); break;
    case VT_WASM_BR:
        pop(self, label_type(self, instruction.value));
        make_unreachable(self);
        break;
    case VT_WASM_BR_IF:
        pop(self, VT_WASM_I32);
        push(self, pop(self, label_type(self, instruction.value)));
        break;
    case VT_WASM_BR_TABLE: check_br_table(self, instruction); break;
    case VT_WASM_RETURN:
        pop(self, self->blocks.items[0].result);
        make_unreachable(self);
        break;
    case VT_WASM_CALL:
        if (vt_wasm_check_index(self->in, instruction.value, module->functions.count, "function"))
            check_call(self, module->functions.items[instruction.value].type);
        break;
    case VT_WASM_CALL_INDIRECT:
        if (!self->has_table)
            vt_wasm_refuse(self->in, "call_indirect needs a table, and the module has none");
        pop(self, VT_WASM_I32);
        check_call(self, instruction.value);
        break;
    case VT_WASM_DROP: pop(self, ANY); break;
    case VT_WASM_SELECT:
        pop(self, VT_WASM_I32);
        push(self, pop(self, pop(self, ANY)));
        break;
    case VT_WASM_LOCAL_GET:
    case VT_WASM_LOCAL_SET:
    case VT_WASM_LOCAL_TEE: check_local(self, instruction); break;
    case VT_WASM_GLOBAL_GET:
    case VT_WASM_GLOBAL_SET: check_global(self, instruction); break;
    default: check_plain(self, &vt_wasm_ops[instruction.op]);
    }
}

void vt_wasm_validate(vt_wasm_reader *in, const vt_wasm_module *module, const vt_wasm_function *function,
                      bool has_table) {
    validator self = {.in = in, .module = module, .function = function, .has_table = has_table};
    in->rest = function->code;
    open_block(&self, VT_WASM_BLOCK, module->types.items[function->type].result);
    while (self.blocks.count && vt_wasm_ok(in)) {
        vt_wasm_mark(in);
        vt_wasm_instruction instruction = vt_wasm_take_instruction(in);
        if (vt_wasm_ok(in)) check_instruction(&self, instruction);
    }
    if (in->rest.size) vt_wasm_refuse(in, "code follows the function's last end");
    free(self.operands.items);
    free(self.blocks.items);
}
