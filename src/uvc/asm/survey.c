/* Sweeps a section from its start, and follows each branch's register back to the LOADC that filled it. */
#include "uvc/asm/survey.h"

#include <stdlib.h>

#define NOTHING UINT64_MAX /* in a map, where an entry cannot be removed */

enum { CONVINCING_RUN = 6 }; /* instructions; one random byte in ten is an opcode */

static bool decodes(const vt_uvc_section *section, uint32_t at, vt_uvc_instruction *instruction) {
    return vt_uvc_decode(section->code, section->length, at, instruction) == VT_UVC_DECODED;
}

/* Whether code seems to resume here, after data. */
static bool resumes(const vt_uvc_section *section, uint32_t at) {
    vt_uvc_instruction instruction;
    for (unsigned i = 0; i < CONVINCING_RUN && at < section->length; i++, at = instruction.next)
        if (!decodes(section, at, &instruction)) return false;
    return true;
}

/* Finds the first instruction from *at on, passing over data. False at the section's end. */
static bool find_instruction(const vt_uvc_section *section, uint32_t *at, vt_uvc_instruction *instruction) {
    if (decodes(section, *at, instruction)) return true;
    while (!resumes(section, *at)) ++*at;
    return decodes(section, *at, instruction);
}

/* For a direct operand of segment 0 this is the register's number. */
static uint64_t key_of(vt_uvc_operand operand) {
    return operand.indirect ? NOTHING : (uint64_t)operand.segment << 32 | operand.number;
}

static bool forget_written(vt_map *registers, const vt_uvc_instruction *instruction) {
    for (unsigned result = 0; result < 2; result++) {
        int operand = vt_written_operand(instruction->op, result);
        if (operand < 0) break;
        uint64_t key = key_of(instruction->operands[operand]);
        if (vt_map_get(registers, key) && !vt_map_put(registers, key, NOTHING)) return false;
    }
    return true;
}

bool vt_survey_begin(vt_survey *survey, const vt_uvc_module *module) {
    *survey = (vt_survey){.module = module};
    for (size_t i = 0; i < module->constants.count; i++)
        if (!vt_map_put(&survey->constant_of_register, module->constants.items[i].number, i + 1))
            return false;
    vt_uvc_instruction instruction;
    for (size_t i = 0; i < module->sections.count; i++)
        for (uint32_t at = 0; find_instruction(&module->sections.items[i], &at, &instruction);
             at = instruction.next)
            if (!forget_written(&survey->constant_of_register, &instruction)) return false;
    return true;
}

void vt_survey_end(vt_survey *survey) {
    vt_map_free(&survey->constant_of_register);
    free(survey->marks);
}

const vt_uvc_constant *vt_survey_constant(const vt_survey *survey, vt_uvc_operand operand) {
    uint64_t index = vt_map_get(&survey->constant_of_register, key_of(operand));
    return index && index != NOTHING ? &survey->module->constants.items[index - 1] : NULL;
}

uint64_t vt_survey_value(const uint8_t *data, uint64_t at, uint32_t length) {
    return length <= 64 ? vt_bits_get(data, at, length) : UINT64_MAX;
}

static void set_mark(vt_survey *survey, vt_mark mark, uint64_t address) {
    uint64_t bit = address * VT_MARK_KINDS + mark;
    if (address <= survey->section->length) survey->marks[bit / 8] |= (uint8_t)(1 << bit % 8);
}

bool vt_survey_has(const vt_survey *survey, vt_mark mark, uint64_t address) {
    uint64_t bit = address * VT_MARK_KINDS + mark;
    return address <= survey->section->length && survey->marks[bit / 8] >> bit % 8 & 1;
}

bool vt_survey_has_label(const vt_survey *survey, uint64_t address) {
    return vt_survey_has(survey, VT_MARK_TARGET, address) &&
           vt_survey_has(survey, VT_MARK_INSTRUCTION, address);
}

/* loads holds, for each register, the address plus one of the LOADC that filled it last. */
static void mark_target(vt_survey *survey, const vt_map *loads, vt_uvc_operand operand) {
    const vt_uvc_constant *constant = vt_survey_constant(survey, operand);
    if (constant) set_mark(survey, VT_MARK_TARGET, vt_survey_value(constant->string, 0, constant->length));
    uint64_t found = operand.indirect ? 0 : vt_map_get(loads, key_of(operand));
    vt_uvc_instruction load;
    if (!found || found == NOTHING || !decodes(survey->section, (uint32_t)(found - 1), &load)) return;
    set_mark(survey, VT_MARK_LOADS_TARGET, found - 1);
    set_mark(survey, VT_MARK_TARGET,
             vt_survey_value(survey->section->code, load.string_at, load.string_length));
}

bool vt_survey_section(vt_survey *survey, const vt_uvc_section *section) {
    free(survey->marks);
    survey->section = section;
    survey->marks = calloc((size_t)section->length / 8 + 1, VT_MARK_KINDS);
    bool good = survey->marks != NULL;
    vt_map loads = {0};
    vt_uvc_instruction instruction;
    for (uint32_t at = 0; good && find_instruction(section, &at, &instruction); at = instruction.next) {
        set_mark(survey, VT_MARK_INSTRUCTION, at);
        if (instruction.op == VT_UVC_BR || instruction.op == VT_UVC_BRC)
            mark_target(survey, &loads, instruction.operands[0]);
        good = instruction.op == VT_UVC_LOADC
                   ? vt_map_put(&loads, key_of(instruction.operands[0]), (uint64_t)at + 1)
                   : forget_written(&loads, &instruction);
    }
    vt_map_free(&loads);
    return good;
}
