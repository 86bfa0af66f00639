/* The statements that start with a dot. */
#include "dvm/asm/assembler.h"

static bool has_more(const vt_dvm_assembler *as) {
    return as->scanner.token.kind != VT_DVM_LINE_END;
}

static bool comes_first(vt_dvm_assembler *as, vt_span name) {
    return !as->has_begun ||
           VT_DVM_MISTAKE(as, name, "%.*s must come before the rest of the program", VT_SPAN_TEXT(name));
}

/* .stage ("avm" | "bvm" | "cvm" | "dvm") */
static bool stage(vt_dvm_assembler *as, vt_span name) {
    vt_dvm_stage named = vt_dvm_stage_named(as->scanner.token.span);
    if (named == VT_DVM_STAGES) return vt_dvm_expected(as, "the stage (avm, bvm, cvm or dvm)");
    vt_dvm_take(&as->scanner);
    if (!comes_first(as, name)) return false;
    if (!as->job->stage) as->unit->stage = named;
    if (named != VT_DVM_STAGE_D) vt_dvm_stand_alone(as);
    return true;
}

/* .boot [expression] */
static bool boot(vt_dvm_assembler *as, vt_span name) {
    if (!comes_first(as, name)) return false;
    vt_dvm_stand_alone(as);
    vt_dvm_value pc = {.is_known = true};
    if (has_more(as) && !vt_dvm_expression(as, &pc)) return false;
    if (vt_dvm_in_range(as, pc, "the address to start at", 0, VT_DVM_MEMORY - 1))
        as->unit->image.state.pc = (uint32_t)pc.number;
    return true;
}

/* .registers, then an expression for each of R0 to R7 and one for the flags */
static bool registers(vt_dvm_assembler *as, vt_span name) {
    if (as->unit->is_kernel)
        return VT_DVM_MISTAKE(as, name, "a kernel cannot set the registers; put .boot first");
    vt_dvm_image *image = &as->unit->image;
    image->has_registers = true;
    vt_dvm_value value;
    for (unsigned i = 0; i < VT_DVM_REGISTERS; i++) {
        if (!vt_dvm_expression(as, &value)) return false;
        if (vt_dvm_in_range(as, value, "a register", 0, VT_DVM_MOST_REGISTER))
            image->state.registers[i] = (uint32_t)value.number;
    }
    if (!vt_dvm_expression(as, &value)) return false;
    if (vt_dvm_in_range(as, value, "the flags", 0, VT_DVM_ALL_FLAGS))
        image->state.flags = (uint32_t)value.number;
    return true;
}

/* .org expression */
static bool origin(vt_dvm_assembler *as, vt_span name) {
    (void)name;
    vt_dvm_value address;
    as->only_from_above = as->has_begun = true;
    if (!vt_dvm_expression(as, &address)) return false;
    if (!vt_dvm_in_range(as, address, "an address", 0, vt_dvm_stages[as->unit->stage].memory - 1))
        return true;
    if (as->unit->end && address.number < as->address)
        return VT_DVM_MISTAKE(as, address.span,
                              ".org cannot go back: the program has already reached address %u", as->address);
    if (!as->unit->end) as->origin = address.span;
    as->address = (unsigned)address.number;
    return true;
}

/* .byte (expression | text) {expression | text} */
static bool bytes(vt_dvm_assembler *as, vt_span name) {
    (void)name;
    do {
        vt_dvm_token token = as->scanner.token;
        vt_dvm_value value;
        if (token.kind == VT_DVM_QUOTED && *token.span.start == '"') {
            vt_span inside = {token.span.file, token.span.start + 1, token.span.size - 2};
            while (inside.size) vt_dvm_emit(as, vt_dvm_take_quoted(as, &inside));
            vt_dvm_take(&as->scanner);
        } else if (vt_dvm_expression(as, &value)) {
            vt_dvm_emit(as, vt_dvm_in_range(as, value, "a byte", 0, UINT8_MAX) ? (uint8_t)value.number : 0);
        } else {
            return false;
        }
    } while (has_more(as));
    return true;
}

/* .space expression */
static bool space(vt_dvm_assembler *as, vt_span name) {
    (void)name;
    vt_dvm_value count;
    as->only_from_above = true;
    if (!vt_dvm_expression(as, &count)) return false;
    if (vt_dvm_in_range(as, count, "the number of bytes", 0, VT_DVM_MEMORY))
        for (int64_t i = 0; i < count.number; i++) vt_dvm_emit(as, 0);
    return true;
}

/* .input expression {expression} */
static bool input(vt_dvm_assembler *as, vt_span name) {
    as->has_begun = true;
    if (!as->unit->is_kernel)
        return VT_DVM_MISTAKE(as, name,
                              "only a kernel can carry input, and this program runs without the loader");
    do {
        vt_dvm_value value;
        if (!vt_dvm_expression(as, &value)) return false;
        if (vt_dvm_in_range(as, value, "a number of the input", INT32_MIN, INT32_MAX))
            (void)VT_PUSH(as->unit->input, (int32_t)value.number);
    } while (has_more(as));
    return true;
}

static const struct {
    const char *name;
    bool (*read)(vt_dvm_assembler *as, vt_span name);
} directives[] = {
    {".stage", stage}, {".boot", boot},   {".registers", registers}, {".org", origin},
    {".byte", bytes},  {".space", space}, {".input", input},
};

static size_t row_of(vt_span name) {
    size_t row = 0;
    while (row < VT_COUNT(directives) && !vt_dvm_is_word(name, directives[row].name)) row++;
    return row;
}

const char *vt_dvm_directive_name(size_t number) {
    return number < VT_COUNT(directives) ? directives[number].name : NULL;
}

bool vt_dvm_is_directive(vt_span name) {
    return row_of(name) < VT_COUNT(directives);
}

bool vt_dvm_directive(vt_dvm_assembler *as, vt_span name) {
    size_t row = row_of(name);
    return row < VT_COUNT(directives) ? directives[row].read(as, name) : vt_dvm_unknown_statement(as, name);
}

void vt_dvm_offer_directives(vt_suggestion *suggestion) {
    for (size_t i = 0; i < VT_COUNT(directives); i++) vt_suggestion_offer(suggestion, directives[i].name);
}
