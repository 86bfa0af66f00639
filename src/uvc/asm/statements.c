/* Parses a file line by line: directives, constants and instructions. The syntax is that of the report's
 * appendix, with the additions of docs/assembly.md. */
#include "uvc/asm/assembler.h"

#include "base/amounts.h"
#include "base/suggest.h"

#include <stdio.h>

#define AS_OPCODE(name, code, operands, effect) VT_UVC_##name,
static const vt_uvc_op opcodes[] = {VT_UVC_OPS(AS_OPCODE)};

static bool find_op(vt_span word, vt_uvc_op *op) {
    for (size_t i = 0; i < VT_COUNT(opcodes); i++) {
        *op = opcodes[i];
        if (vt_asm_is(word, vt_uvc_ops[*op].name)) return true;
    }
    return false;
}

/* Counts bits that the line adds to the module, and says whether they are to be written. */
static bool reserve(vt_assembler *self, vt_span line, uint64_t bits) {
    const uint64_t most = (uint64_t)VT_UVC_MAX_MODULE_SIZE * 8;
    if (self->module_bits <= most && self->module_bits + bits > most) {
        vt_diagnose(&self->diagnostics, VT_ERROR, line, "the module passes the limit of %zu MiB here",
                    VT_UVC_MAX_MODULE_SIZE >> 20);
        self->too_large = true;
    }
    self->module_bits += bits;
    if (self->section.scope) self->section.address += bits;
    return self->second_pass && !self->too_large && !self->diagnostics.errors;
}

/* constant = (number | declaration) sign value */
static bool constant(vt_assembler *self) {
    vt_span first = vt_asm_peek(self->cursor);
    uint32_t number = 0, length = 0;
    if (!(vt_asm_is_name(first) ? vt_asm_declare(self, VT_ASM_REGISTER, &number)
                                : vt_asm_field(self, "a register", &self->symbols.used_registers, &number)))
        return false;
    vt_span sign = vt_asm_take(&self->cursor);
    bool negative = vt_asm_is(sign, "1") || vt_asm_is(sign, "-");
    if (!negative && !vt_asm_is(sign, "0") && !vt_asm_is(sign, "+"))
        return vt_asm_expected(self, sign, "a constant's sign (0 for plus, 1 for minus)");
    if (!vt_asm_value(self, &length)) return false;
    if (!reserve(self, first, UINT64_C(65) + length)) return true;
    vt_bit_writer string = {0};
    vt_asm_put_value(self, &string, length);
    if (string.bytes.failed || self->scratch.failed ||
        vt_uvc_module_add_constant(&self->module, number, negative, string.bytes.data, 0, length, NULL) !=
            VT_OK)
        self->out_of_memory = true;
    vt_buffer_free(&string.bytes);
    return true;
}

/* instruction = mnemonic {operand} | "LOADC" operand value */
static bool instruction(vt_assembler *self, vt_uvc_op op) {
    const vt_uvc_op_info *info = &vt_uvc_ops[op];
    vt_span mnemonic = vt_asm_take(&self->cursor);
    vt_uvc_operand operands[3] = {0};
    for (unsigned i = 0; i < info->operands; i++) {
        vt_span next = vt_asm_peek(self->cursor);
        if (!next.size)
            return VT_ASM_ERROR(self, next, "%s takes %u operand%s, each a segment and a register: %s",
                                info->name, info->operands, vt_plural(info->operands), info->effect);
        if (!vt_asm_operand(self, &operands[i])) return false;
    }
    uint32_t length = 0;
    uint64_t bits = vt_instruction_bits(op);
    if (op == VT_UVC_LOADC && !vt_asm_value(self, &length)) return false;
    if (op == VT_UVC_LOADC) bits += UINT64_C(32) + length;
    vt_asm_map_line(self, mnemonic, bits, false);
    if (!reserve(self, mnemonic, bits)) return true;
    vt_uvc_encode(&self->section.code, op, operands);
    if (op == VT_UVC_LOADC) {
        vt_bits_put(&self->section.code, length, 32);
        vt_asm_put_value(self, &self->section.code, length);
    }
    return true;
}

/* Opens a section all the same, so that the lines after this one are judged as code. */
static bool require_section(vt_assembler *self, vt_span word) {
    if (self->section.scope) return true;
    vt_asm_open_section(self);
    return VT_ASM_ERROR(self, word, "code needs a header before it, such as 'section: Main'");
}

/* data = "bits:" value */
static bool data(vt_assembler *self, vt_span word) {
    uint32_t length = 0;
    if (!vt_asm_value(self, &length)) return false;
    vt_asm_map_line(self, word, length, true);
    if (reserve(self, word, length)) vt_asm_put_value(self, &self->section.code, length);
    return true;
}

/* names = ("private:" | "shared:" | "registers:") declaration {declaration} */
static bool names(vt_assembler *self, vt_asm_kind kind) {
    uint32_t number;
    do {
        if (!vt_asm_declare(self, kind, &number)) return false;
    } while (vt_asm_peek(self->cursor).size);
    return true;
}

static bool unknown_directive(vt_assembler *self, vt_span word) {
    static const char *const directives[] = {VT_ASM_DIRECTIVES};
    char typed[64];
    snprintf(typed, sizeof typed, "%.*s", VT_SPAN_TEXT(word));
    vt_suggestion suggestion = {.typed = typed};
    for (size_t i = 0; i < VT_COUNT(directives); i++) vt_suggestion_offer(&suggestion, directives[i]);
    if (suggestion.best)
        return VT_ASM_ERROR(self, word, "unknown directive '%s:'; did you mean '%s:'?", typed,
                            suggestion.best);
    return VT_ASM_ERROR(self, word, "unknown directive '%s:'; a label is written 'label: %s'", typed, typed);
}

/* A label may share its line with the instruction that it names. */
static bool label(vt_assembler *self) {
    vt_uvc_op op;
    return vt_asm_label(self) && (!find_op(vt_asm_peek(self->cursor), &op) || instruction(self, op));
}

/* The cursor is past the word and its colon. */
static bool directive(vt_assembler *self, vt_span word) {
    if (vt_asm_is(word, "label")) return require_section(self, word) && label(self);
    if (vt_asm_is(word, "bits")) return require_section(self, word) && data(self, word);
    if (vt_asm_is(word, "private")) return names(self, VT_ASM_PRIVATE);
    if (vt_asm_is(word, "shared")) return names(self, VT_ASM_SHARED);
    if (vt_asm_is(word, "registers")) return names(self, VT_ASM_REGISTER);
    if (vt_asm_is(word, "section")) return vt_asm_header(self, false);
    if (!vt_asm_is(word, "constants")) return unknown_directive(self, word);
    vt_asm_close_section(self);
    return true;
}

static bool unknown_instruction(vt_assembler *self, vt_span word) {
    if (vt_asm_is_number(word))
        return VT_ASM_ERROR(self, word, "expected an instruction; constants need 'constants:' before them");
    if (*word.start == ';' || *word.start == '/') return VT_ASM_ERROR(self, word, "a comment starts with #");
    char typed[64];
    snprintf(typed, sizeof typed, "%.*s", VT_SPAN_TEXT(word));
    vt_suggestion suggestion = {.typed = typed};
    for (size_t i = 0; i < VT_COUNT(opcodes); i++)
        vt_suggestion_offer(&suggestion, vt_uvc_ops[opcodes[i]].name);
    vt_suggestion_offer(&suggestion, "label:");
    if (suggestion.best)
        return VT_ASM_ERROR(self, word, "unknown instruction '%s'; did you mean '%s'?", typed,
                            suggestion.best);
    return VT_ASM_ERROR(self, word, "unknown instruction '%s'", typed);
}

/* Whether the rest of a line could only be a constant's, if its register is named like an instruction. */
static bool looks_like_constant(vt_asm_cursor rest) {
    size_t words = 0;
    if (vt_asm_accept(&rest, "=") || vt_asm_accept(&rest, "+") || vt_asm_accept(&rest, "-")) return true;
    while (vt_asm_take(&rest).size) words++;
    return words == 3;
}

/* The report's header is known by its second line. Its first may be anything that is not a whole instruction,
 * and at the top of a file even that. Lines outside a section are constants. */
static bool statement(vt_assembler *self, bool is_first) {
    vt_asm_cursor rest = self->cursor;
    vt_span word = vt_asm_take(&rest);
    if (vt_asm_accept(&rest, ":")) {
        self->cursor = rest;
        return directive(self, word);
    }
    vt_uvc_op op;
    bool is_op = find_op(word, &op), in_section = self->section.scope != 0;
    bool may_be_title = is_op ? vt_uvc_ops[op].operands && !vt_asm_peek(rest).size : vt_asm_is_name(word);
    if ((is_first || may_be_title) && vt_asm_number_follows(rest)) return vt_asm_header(self, true);
    if (in_section) return is_op ? instruction(self, op) : unknown_instruction(self, word);
    if (is_op && !looks_like_constant(rest)) return require_section(self, word);
    if (vt_asm_peek(rest).size) return constant(self);
    vt_asm_open_section(self);
    return VT_ASM_ERROR(self, word,
                        "a section starts with its name on one line and its segment number on the next");
}

void vt_asm_read_file(vt_assembler *self, const vt_source *file) {
    self->cursor = (vt_asm_cursor){file, (const char *)file->bytes.data};
    vt_asm_map_file(self, file);
    bool more = vt_asm_peek(self->cursor).size || vt_asm_next_line(&self->cursor);
    for (bool is_first = true; more && !vt_diagnostics_full(&self->diagnostics); is_first = false) {
        if (statement(self, is_first)) vt_asm_line_end(self);
        more = vt_asm_next_line(&self->cursor);
    }
    vt_asm_close_section(self);
}
