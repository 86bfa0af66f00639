/* Works out, for the disassembler, where a section's instructions are and which of them are branched to.
 * A wrong guess makes the text harder to read, but never changes its bits. */
#ifndef VT_UVC_ASM_SURVEY_H
#define VT_UVC_ASM_SURVEY_H

#include "uvc/instruction.h"
#include "uvc/module.h"

typedef enum {
    VT_MARK_INSTRUCTION,  /* one starts here; the bits between instructions are data */
    VT_MARK_TARGET,       /* a branch may come here */
    VT_MARK_LOADS_TARGET, /* the LOADC here gives a branch its target */
    VT_MARK_KINDS,
} vt_mark;

typedef struct {
    const vt_uvc_module *module;
    vt_map constant_of_register; /* index plus one, of those that no instruction is seen to change */
    const vt_uvc_section *section;
    uint8_t *marks; /* a bit for each kind of mark and each address of the section, its end included */
} vt_survey;

/* Each is false when memory runs out. vt_survey_end must follow either way. */
bool vt_survey_begin(vt_survey *survey, const vt_uvc_module *module);
bool vt_survey_section(vt_survey *survey, const vt_uvc_section *section);
void vt_survey_end(vt_survey *survey);

bool vt_survey_has(const vt_survey *survey, vt_mark mark, uint64_t address);

/* Whether a label belongs at the address. */
bool vt_survey_has_label(const vt_survey *survey, uint64_t address);

/* The constant that the operand names, or NULL. */
const vt_uvc_constant *vt_survey_constant(const vt_survey *survey, vt_uvc_operand operand);

/* The string's value, or UINT64_MAX if it has more than 64 bits. */
uint64_t vt_survey_value(const uint8_t *data, uint64_t at, uint32_t length);

#endif
