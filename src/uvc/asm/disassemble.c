/* Writes a module as one assembly text. Sections are named for their segments, labels for addresses. */
#include <vitrine/uvc_build.h>

#include "uvc/asm/survey.h"

#include <inttypes.h>

enum { COMMENT_COLUMN = 44, DATA_LINE_BITS = 96 };

typedef struct {
    vt_survey survey;
    vt_buffer *text;
    size_t line_start;
} disassembler;

/* "LENGTH 0xVALUE", without leading zeros. */
static void put_value(vt_buffer *text, const uint8_t *data, uint64_t at, uint32_t length) {
    vt_buffer_printf(text, "%" PRIu32 " 0x", length);
    bool started = false;
    for (uint32_t left = length, count; left; left -= count, at += count) {
        count = (left - 1) % 64 + 1;
        uint64_t piece = vt_bits_get(data, at, count);
        if (started || piece) vt_buffer_printf(text, "%0*" PRIX64, started ? 16 : 1, piece);
        started = started || piece;
    }
    if (!started) vt_buffer_puts(text, "0");
}

static void begin_line(disassembler *self, const char *word) {
    self->line_start = self->text->size;
    vt_buffer_printf(self->text, "    %-5s", word);
}

static void begin_comment(disassembler *self, uint32_t address) {
    size_t width = self->text->size - self->line_start;
    vt_buffer_printf(self->text, "%*s# %" PRIu32, width < COMMENT_COLUMN ? (int)(COMMENT_COLUMN - width) : 1,
                     "", address);
}

static void describe_constant(disassembler *self, vt_uvc_op op, const vt_uvc_constant *constant) {
    vt_buffer_printf(self->text, "  (0,%" PRIu32 ") ", constant->number);
    uint64_t value = vt_survey_value(constant->string, 0, constant->length);
    const char *sign = constant->negative ? "-" : "";
    if (constant->length > 128) {
        vt_buffer_printf(self->text, "has %" PRIu32 " bits", constant->length);
    } else if (constant->length > 64) {
        uint64_t high = vt_bits_get(constant->string, 0, constant->length - 64);
        uint64_t low = vt_bits_get(constant->string, constant->length - 64, 64);
        vt_buffer_printf(self->text, "= %s0x%.0" PRIX64 "%0*" PRIX64, sign, high, high ? 16 : 1, low);
    } else if ((op == VT_UVC_BR || op == VT_UVC_BRC) && vt_survey_has_label(&self->survey, value)) {
        vt_buffer_printf(self->text, "= %sL%" PRIu64, sign, value);
    } else {
        vt_buffer_printf(self->text, value > UINT16_MAX ? "= %s0x%" PRIX64 : "= %s%" PRIu64, sign, value);
    }
}

static void put_loaded_value(disassembler *self, uint32_t at, const vt_uvc_instruction *load) {
    const uint8_t *code = self->survey.section->code;
    uint64_t value = vt_survey_value(code, load->string_at, load->string_length);
    vt_buffer_puts(self->text, "  ");
    if (!vt_survey_has(&self->survey, VT_MARK_LOADS_TARGET, at) || !vt_survey_has_label(&self->survey, value))
        put_value(self->text, code, load->string_at, load->string_length);
    else if (load->string_length == 32)
        vt_buffer_printf(self->text, "L%" PRIu64, value);
    else
        vt_buffer_printf(self->text, "%" PRIu32 " L%" PRIu64, load->string_length, value);
}

/* Each of these two returns the address after what it wrote. */
static uint32_t put_instruction(disassembler *self, uint32_t at) {
    const vt_uvc_section *section = self->survey.section;
    vt_uvc_instruction instruction;
    vt_uvc_decode(section->code, section->length, at, &instruction);
    const vt_uvc_op_info *info = &vt_uvc_ops[instruction.op];
    if (vt_survey_has_label(&self->survey, at)) vt_buffer_printf(self->text, "label: L%" PRIu32 "\n", at);
    begin_line(self, info->name);
    for (unsigned i = 0; i < info->operands; i++) {
        vt_uvc_operand operand = instruction.operands[i];
        vt_buffer_printf(self->text, "%s%" PRIu32 " %" PRIu32 "%s", i ? "  " : " ", operand.segment,
                         operand.number, operand.indirect ? "*" : "");
    }
    if (instruction.op == VT_UVC_LOADC) put_loaded_value(self, at, &instruction);
    begin_comment(self, at);
    for (unsigned i = 0; i < info->operands; i++) {
        const vt_uvc_constant *constant = vt_survey_constant(&self->survey, instruction.operands[i]);
        if (constant) describe_constant(self, instruction.op, constant);
    }
    vt_buffer_puts(self->text, "\n");
    return instruction.next;
}

static uint32_t put_data(disassembler *self, uint32_t at) {
    const vt_uvc_section *section = self->survey.section;
    uint32_t end = at + 1;
    while (end < section->length && end - at < DATA_LINE_BITS &&
           !vt_survey_has(&self->survey, VT_MARK_INSTRUCTION, end))
        end++;
    begin_line(self, "bits: ");
    put_value(self->text, section->code, at, end - at);
    begin_comment(self, at);
    vt_buffer_puts(self->text, "\n");
    return end;
}

static bool put_section(disassembler *self, const vt_uvc_section *section) {
    if (!vt_survey_section(&self->survey, section)) return false;
    vt_buffer_printf(self->text, "\nsection: S%" PRIu32 " %" PRIu32 "\n", section->segment, section->segment);
    for (uint32_t at = 0; at < section->length && !self->text->failed;)
        at = vt_survey_has(&self->survey, VT_MARK_INSTRUCTION, at) ? put_instruction(self, at)
                                                                   : put_data(self, at);
    return true;
}

static void put_constants(vt_buffer *text, const vt_uvc_module *module) {
    if (module->constants.count) vt_buffer_puts(text, "\nconstants: # register, sign, length, value\n");
    for (size_t i = 0; i < module->constants.count; i++) {
        const vt_uvc_constant *constant = &module->constants.items[i];
        vt_buffer_printf(text, "    %" PRIu32 " %d ", constant->number, constant->negative);
        put_value(text, constant->string, 0, constant->length);
        vt_buffer_puts(text, "\n");
    }
}

vt_status vt_uvc_disassemble(vt_bytes module, vt_buffer *text, vt_error *error) {
    vt_uvc_module parts;
    vt_status status = vt_uvc_module_read(module, &parts, error);
    if (status != VT_OK) return status;
    disassembler self = {.text = text};
    bool good = vt_survey_begin(&self.survey, &parts);
    vt_buffer_puts(text, "# UVC assembly. Comments give addresses in bits, and the values of constants.\n");
    put_constants(text, &parts);
    for (size_t i = 0; i < parts.sections.count && good; i++)
        good = put_section(&self, &parts.sections.items[i]);
    vt_survey_end(&self.survey);
    vt_uvc_module_free(&parts);
    return good && !text->failed ? VT_OK : VT_FAIL_MEMORY(error);
}
