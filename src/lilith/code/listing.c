/* Lists a module procedure by procedure, with its CASE tables, and then its data and strings. */
#include "lilith/code/listing.h"

#include "base/numbers.h"
#include "lilith/code/annotation.h"
#include "lilith/code/instruction.h"
#include "lilith/code/words.h"

#include <string.h>

enum {
    SHOWN_BYTES = 5,
    INSTRUCTION_COLUMN = 9 + 4 * SHOWN_BYTES + 1,
    REMARK_COLUMN = INSTRUCTION_COLUMN + 24
};
enum { PC_VALUES = 1 << 16, ROW_WORDS = 8, TABLE_HEAD = 6, SYSTEM_NEWPROCESS = 2 };

typedef struct {
    const vt_listed_module *module;
    const uint8_t *code;
    size_t strings; /* their byte offset in the data frame, or 0 */
    uint8_t starts_table[PC_VALUES / 8];
    vt_buffer *text;
    size_t line_start;
    const m2_procedure *procedure; /* that is being listed, if its source is known */
    size_t lines_passed;
    m2_place place; /* of the last of its lines */
    uint32_t last_line;
} lister;

void vt_append_key(const vt_module_name *id, vt_buffer *text) {
    vt_buffer_printf(text, "key %04X %04X %04X", id->key[0], id->key[1], id->key[2]);
}

static void move_to(lister *l, size_t column) {
    size_t reached = l->text->size - l->line_start;
    vt_buffer_printf(l->text, "%*s", reached < column ? (int)(column - reached) : 1, "");
}

static void start_line(lister *l, size_t PC, size_t size) {
    l->line_start = l->text->size;
    vt_buffer_printf(l->text, "%7zoB ", PC);
    for (size_t i = 0; i < size && i < SHOWN_BYTES; i++) vt_buffer_printf(l->text, " %03o", l->code[PC + i]);
    move_to(l, INSTRUCTION_COLUMN + 1);
}

static void start_remark(lister *l) {
    move_to(l, REMARK_COLUMN);
    vt_buffer_puts(l->text, "; ");
}

/* False if the instruction does not end before `end`. */
static bool fetch(const lister *l, size_t PC, size_t end, vt_instruction *instruction) {
    if (PC >= end) return false;
    instruction->PC = (uint16_t)PC;
    instruction->size = vt_mcode_length(l->code[PC], PC + 1 < end ? l->code[PC + 1] : 0);
    if (instruction->size > end - PC) return false;
    memcpy(instruction->bytes, l->code + PC, instruction->size);
    return true;
}

/* The operand of an instruction with at most one, whether it lies in the opcode or after it. */
static unsigned operand_of(const vt_instruction *instruction) {
    const uint8_t *bytes = instruction->bytes;
    return instruction->size == 1   ? bytes[0] % 16U
           : instruction->size == 2 ? bytes[1]
                                    : vt_word_at(bytes + 1, 0);
}

/* A body takes the address of the first free global word, moves it past each array and record, and stores the
 * result as the address of the strings. */
static size_t find_strings(const lister *l) {
    size_t word = 0, addend = 0;
    vt_instruction next;
    for (size_t PC = l->module->entries[0]; fetch(l, PC, l->module->code->bytes.size, &next);
         PC += next.size) {
        uint8_t opcode = vt_mcode_long_form(next.bytes[0]);
        if (opcode == VT_MCODE_SGW && operand_of(&next) == 2) return 2 * word;
        if (opcode == VT_MCODE_LGA) word = operand_of(&next);
        if (opcode == VT_MCODE_LSA) word += operand_of(&next);
        if (opcode == VT_MCODE_LIB || opcode == VT_MCODE_LIW) addend = operand_of(&next);
        if (opcode == VT_MCODE_UADD || opcode == VT_MCODE_ADD) word += addend;
    }
    return 0;
}

static vt_bytes string_at(const vt_object_frame *data, size_t at) {
    size_t end = at;
    while (end < data->bytes.size && data->bytes.data[end]) end++;
    return end > at ? (vt_bytes){data->bytes.data + at, end - at} : (vt_bytes){0};
}

static const vt_listed_name *module_used(const lister *l, const vt_instruction *instruction) {
    const vt_listed_module *module = l->module;
    bool is_external = vt_mcode_instructions[instruction->bytes[0]].shape == VT_MCODE_SHAPE_EXTERNAL;
    if (!is_external && instruction->bytes[0] != VT_MCODE_LIW) return NULL;
    bool is_number =
        module->is_linked ? is_external : module->code->marks.data[instruction->PC + 1] & VT_BYTE_FIXED_UP;
    unsigned number = instruction->bytes[1];
    return is_number && number < module->module_count && *module->modules[number].id.name
               ? &module->modules[number]
               : NULL;
}

static void remark_on_call(lister *l, const vt_listed_name *callee, unsigned number) {
    if (!*callee->procedures.of[number]) return;
    start_remark(l);
    vt_buffer_puts(l->text, callee->procedures.of[number]);
}

static void remark(lister *l, const vt_instruction *instruction, const vt_listed_name *used) {
    uint8_t opcode = vt_mcode_long_form(instruction->bytes[0]);
    unsigned operand = operand_of(instruction);
    vt_access access = {l->module->source,          l->procedure, l->place, opcode, operand,
                        used ? used->id.name : NULL};
    const m2_symbol *variable = l->procedure ? vt_variable_reached(&access) : NULL;
    if (variable) {
        start_remark(l);
        vt_buffer_puts(l->text, variable->name->text);
    } else if (used && (opcode == VT_MCODE_CX || opcode == VT_MCODE_LIW)) {
        remark_on_call(l, used, instruction->bytes[2]);
    } else if (opcode == VT_MCODE_CL || opcode == VT_MCODE_CI) {
        remark_on_call(l, &l->module->modules[l->module->own_number], operand);
    } else if (opcode == VT_MCODE_CX && operand == SYSTEM_NEWPROCESS) {
        start_remark(l);
        vt_buffer_puts(l->text, "NEWPROCESS");
    } else if (opcode == VT_MCODE_LSTA && l->strings) {
        start_remark(l);
        vt_append_quoted(string_at(l->module->data, l->strings + 2 * (size_t)operand), l->text);
    } else if (opcode == VT_MCODE_LIB && operand >= ' ' && operand <= '~') {
        start_remark(l);
        vt_buffer_printf(l->text, operand == '\'' ? "\"%c\"" : "'%c'", (int)operand);
    } else if (opcode == VT_MCODE_LIW && operand > INT16_MAX) {
        start_remark(l);
        vt_buffer_printf(l->text, "%d, %oB", (int16_t)operand, operand);
    } else if (opcode == VT_MCODE_LID) {
        start_remark(l);
        vt_buffer_printf(l->text, "as a REAL %.7G",
                         vt_real_value((uint32_t)operand << 16 | vt_word_at(instruction->bytes + 1, 1)));
    }
}

/* Each returns the bytes that it has listed, or 0 if they do not end before `end`. */

static size_t list_instruction(lister *l, size_t PC, size_t end) {
    vt_instruction instruction;
    if (!fetch(l, PC, end, &instruction)) return 0;
    const vt_listed_name *used = module_used(l, &instruction);
    start_line(l, PC, instruction.size);
    vt_instruction_append(&instruction, used ? used->id.name : NULL, l->text);
    remark(l, &instruction, used);
    vt_buffer_puts(l->text, "\n");
    uint16_t table = 0;
    if (instruction.bytes[0] == VT_MCODE_ENTC && vt_instruction_target(&instruction, &table))
        l->starts_table[table / 8] |= (uint8_t)(1U << table % 8);
    return instruction.size;
}

static size_t list_table(lister *l, size_t PC, size_t end) {
    if (end - PC < TABLE_HEAD) return 0;
    int low = (int16_t)vt_word_at(l->code + PC, 0), high = (int16_t)vt_word_at(l->code + PC, 1);
    size_t size = TABLE_HEAD + (high < low ? 0 : 2 * (size_t)(high - low + 1));
    if (size > end - PC) return 0;
    start_line(l, PC, 4);
    vt_buffer_printf(l->text, "table %d..%d\n", low, high);
    for (size_t at = 4; at < size; at += 2) {
        start_line(l, PC + at, 2);
        if (at < TABLE_HEAD)
            vt_buffer_puts(l->text, "  else");
        else
            vt_buffer_printf(l->text, "  case %d", low + (int)(at - TABLE_HEAD) / 2);
        vt_buffer_printf(l->text, ": %oB\n", (uint16_t)(PC + at + vt_word_at(l->code + PC + at, 0)));
    }
    return size;
}

/* The prologue's line is the heading. */
static void list_source(lister *l, size_t PC) {
    const m2_procedure *procedure = l->procedure;
    for (; procedure && l->lines_passed < procedure->lines.count; l->lines_passed++) {
        const m2_line *line = &procedure->lines.items[l->lines_passed];
        if ((size_t)procedure->entry + line->offset > PC) break;
        m2_place place = l->lines_passed     ? line->place
                         : procedure->symbol ? procedure->symbol->place
                                             : l->module->source->place;
        l->place = place;
        if (!line->is_statement || !place.line || place.line == l->last_line) continue;
        vt_append_source_line(place, l->text);
        l->last_line = place.line;
    }
}

static void list_code(lister *l, size_t PC, size_t end) {
    for (size_t size = 0; PC < end; PC += size ? size : 1) {
        size = 0;
        if (!l->module->code->marks.data[PC]) continue;
        list_source(l, PC);
        if (l->starts_table[PC / 8] >> PC % 8 & 1) size = list_table(l, PC, end);
        if (!size) size = list_instruction(l, PC, end);
        if (size) continue;
        start_line(l, PC, 1);
        vt_buffer_printf(l->text, "byte %oB\n", l->code[PC]);
    }
}

static size_t next_entry(const vt_listed_module *module, size_t after) {
    size_t next = module->code->bytes.size;
    for (size_t i = 0; i < VT_MODULE_PROCEDURES; i++)
        if (module->entries[i] > after) next = (size_t)vt_least(next, module->entries[i]);
    return next;
}

static void list_procedures(lister *l) {
    const vt_listed_module *module = l->module;
    const vt_listed_name *own = &module->modules[module->own_number];
    for (size_t PC = next_entry(module, 0); PC < module->code->bytes.size; PC = next_entry(module, PC)) {
        vt_buffer_puts(l->text, "\n");
        l->procedure = module->source ? vt_procedure_entered_at(module->source, PC) : NULL;
        l->lines_passed = l->last_line = 0;
        for (unsigned number = 0; number < VT_MODULE_PROCEDURES; number++) {
            const char *name = number ? own->procedures.of[number] : "the body";
            if (module->source && !l->procedure) name = "a helper of the compiler's";
            if (module->entries[number] == PC)
                vt_buffer_printf(l->text, "procedure %s.%u%s%s\n", own->id.name, number, *name ? ", " : "",
                                 name);
        }
        list_code(l, PC, next_entry(module, PC));
    }
}

/* Each lists one line of the data frame and returns its bytes. */

static size_t list_string(lister *l, size_t at) {
    vt_bytes string = string_at(l->module->data, at);
    vt_append_quoted(string, l->text);
    return string.size / 2 * 2 + 2;
}

static size_t list_words(lister *l, size_t at) {
    const vt_object_frame *data = l->module->data;
    size_t end =
               (size_t)vt_least(at + 2 * (size_t)ROW_WORDS,
                                l->strings > at ? vt_least(l->strings, data->bytes.size) : data->bytes.size),
           size = 0;
    for (; at + size < end && data->marks.data[at + size]; size += 2)
        vt_buffer_printf(l->text, "%s%06o", size ? " " : "", vt_word_at(data->bytes.data + at + size, 0));
    return size;
}

static void list_data(lister *l) {
    const vt_object_frame *data = l->module->data;
    bool has_heading = false;
    for (size_t at = 0, size = 0; at < data->bytes.size; at += size) {
        size = 2;
        if (!data->marks.data[at]) continue;
        if (!has_heading)
            vt_buffer_printf(l->text, "\ndata of %s\n", l->module->modules[l->module->own_number].id.name);
        has_heading = true;
        vt_buffer_printf(l->text, "%8zu  ", at / 2);
        size = l->strings && at >= l->strings ? list_string(l, at) : list_words(l, at);
        vt_buffer_puts(l->text, "\n");
    }
}

void vt_list_module(const vt_listed_module *module, vt_buffer *text) {
    lister l = {.module = module, .code = module->code->bytes.data, .text = text};
    l.strings = find_strings(&l);
    list_procedures(&l);
    list_data(&l);
}

void vt_list_code(const vt_listed_module *module, size_t PC, vt_buffer *text) {
    list_code(&(lister){.module = module, .code = module->code->bytes.data, .text = text}, PC,
              module->code->bytes.size);
}
