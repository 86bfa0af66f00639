/* Gathers what the listing needs of the modules in an object file, a boot file or the memory. */
#include "lilith/code/disassemble.h"

#include "base/numbers.h"
#include "lilith/code/annotation.h"
#include "lilith/code/boot.h"
#include "lilith/code/instruction.h"
#include "lilith/code/listing.h"
#include "lilith/code/words.h"
#include "lilith/disk/image.h"

#include <stdio.h>
#include <stdlib.h>

unsigned vt_lilith_disassemble(const uint16_t *memory, uint16_t F, uint16_t PC, vt_buffer *text) {
    vt_instruction instruction;
    vt_instruction_fetch(memory, F, PC, &instruction);
    vt_loaded_module used;
    bool is_named = vt_mcode_instructions[instruction.bytes[0]].shape == VT_MCODE_SHAPE_EXTERNAL &&
                    vt_module_numbered(memory, instruction.bytes[1], &used) && *used.id.name;
    vt_instruction_append(&instruction, is_named ? used.id.name : NULL, text);
    return instruction.size;
}

/* ---- Object files ---- */

/* Loads the code at the bottom of an empty memory, to read its table as that of any module. Returns the
 * number of entries, or 0 if memory ran out. */
static unsigned find_entries(const vt_object_frame *code, uint16_t *entries) {
    uint16_t *memory = calloc(VT_LILITH_WORDS, sizeof *memory);
    if (!memory) return 0;
    for (size_t i = 0; i < code->bytes.size / 2; i++) memory[i] = vt_word_at(code->bytes.data, i);
    vt_loaded_module module = {.code_size = (uint32_t)code->bytes.size,
                               .procedures = vt_module_count_entries(memory, 0)};
    for (unsigned number = 0; number < module.procedures; number++)
        entries[number] = vt_module_entry(memory, &module, number);
    free(memory);
    return module.procedures;
}

static void describe_object(const vt_object_module *module, vt_buffer *text) {
    vt_buffer_printf(text, "%smodule %s, ", module->offset ? "\n\n" : "", module->names[0].name);
    vt_append_key(&module->names[0], text);
    vt_buffer_printf(text, "\n  version %u%s, %zu bytes of code, %u words of data, at byte %zu of the file\n",
                     module->version,
                     module->version == VT_OBJECT_VERSION ? "" : " (Medos-2 V4.2 loads only version 3)",
                     module->code.bytes.size, module->data_size, module->offset);
    for (unsigned number = 1; number < module->count; number++) {
        vt_buffer_printf(text, "  import %u: %s, ", number, module->names[number].name);
        vt_append_key(&module->names[number], text);
        vt_buffer_puts(text, "\n");
    }
}

typedef struct {
    vt_shelf shelf;
    vt_source_finder sources;
    vt_buffer *text;
} object_listing;

static vt_status list_object(void *context, const vt_object_module *module, vt_error *error) {
    const object_listing *listing = context;
    vt_listed_name *modules = calloc(module->count, sizeof *modules);
    if (!modules) return VT_FAIL_MEMORY(error);
    vt_listed_module listed = {&module->code, &module->data, .modules = modules,
                               .module_count = module->count};
    if (listing->sources.find) listed.source = listing->sources.find(listing->sources.context, module);
    unsigned procedures = find_entries(&module->code, listed.entries);
    for (unsigned number = 0; number < module->count; number++) {
        modules[number].id = module->names[number];
        vt_procedure_names_find(listing->shelf, &module->names[number], number ? 0 : procedures,
                                &modules[number].procedures);
        if (listed.source) vt_name_procedures(listed.source, &modules[number]);
    }
    describe_object(module, listing->text);
    vt_list_module(&listed, listing->text);
    free(modules);
    return procedures ? VT_OK : VT_FAIL_MEMORY(error);
}

vt_status vt_object_disassemble(vt_bytes file, vt_shelf shelf, vt_buffer *text, vt_error *error) {
    return vt_object_disassemble_with_source(file, shelf, (vt_source_finder){0}, text, error);
}

vt_status vt_object_disassemble_with_source(vt_bytes file, vt_shelf shelf, vt_source_finder sources,
                                            vt_buffer *text, vt_error *error) {
    vt_status status = vt_object_read(file, list_object, &(object_listing){shelf, sources, text}, error);
    return status == VT_OK && text->failed ? VT_FAIL_MEMORY(error) : status;
}

/* ---- Boot files ---- */

enum { LONGEST_RUN_OF_ZEROS = 16 };

typedef struct {
    uint16_t memory[VT_LILITH_WORDS];
    vt_listed_name modules[VT_LILITH_MODULES];
} linked_system;

/* Of a data frame, the zeros are taken as unset, and the first word, which is F, is left to the heading. */
static void copy_frame(const uint16_t *memory, size_t address, size_t size, bool is_code,
                       vt_object_frame *frame) {
    uint8_t *bytes = vt_buffer_extend(&frame->bytes, size), *marks = vt_buffer_extend(&frame->marks, size);
    if (!bytes || !marks) {
        vt_buffer_truncate(&frame->bytes, 0);
        return;
    }
    for (size_t at = 0; at < size; at++) {
        bytes[at] = vt_lilith_code_byte(memory, (uint32_t)(2 * address + at));
        marks[at] = is_code || (at >= 2 && memory[(address + at / 2) % VT_LILITH_WORDS]) ? VT_BYTE_LOADED : 0;
    }
}

/* Memory that nothing was loaded into is no code. */
static size_t loaded_code_size(const uint16_t *memory, const vt_loaded_module *module) {
    size_t size = module->code_size, padding = VT_LONGEST_INSTRUCTION;
    while (size && !vt_lilith_code_byte(memory, vt_lilith_code_address(module->F, (uint16_t)(size - 1))))
        size--;
    return module->code_size - size > padding ? size + 1 : module->code_size;
}

static void list_resident(const linked_system *system, const vt_loaded_module *module, vt_buffer *text) {
    size_t name_at = (size_t)vt_most(2 * (size_t)module->F, VT_MODULE_NAME_WORDS) - VT_MODULE_NAME_WORDS;
    size_t data_size = module->G && name_at > module->G ? name_at - module->G : 0;
    vt_object_frame code = {0}, data = {0};
    copy_frame(system->memory, 2 * (size_t)module->F, loaded_code_size(system->memory, module), true, &code);
    copy_frame(system->memory, module->G, 2 * data_size, false, &data);
    vt_listed_module listed = {&code,
                               &data,
                               .modules = system->modules,
                               .module_count = VT_LILITH_MODULES,
                               .own_number = module->number,
                               .is_linked = true};
    for (unsigned number = 0; number < module->procedures; number++)
        listed.entries[number] = vt_module_entry(system->memory, module, number);
    vt_buffer_printf(text, "\n\nmodule %s, ", system->modules[module->number].id.name);
    vt_append_key(&module->id, text);
    vt_buffer_printf(text, "\n  number %u, G = %oB, F = %oB, %zu bytes of code\n", module->number, module->G,
                     module->F, code.bytes.size);
    vt_list_module(&listed, text);
    text->failed |= code.bytes.failed || code.marks.failed || data.bytes.failed || data.marks.failed;
    vt_object_frame_free(&code);
    vt_object_frame_free(&data);
}

/* Nothing tells where such code ends, but a long run of zeros is none. */
static size_t end_of_bare_code(const uint16_t *memory, uint16_t F, size_t PC) {
    size_t end = PC;
    for (size_t at = PC; at <= UINT16_MAX && at - end < LONGEST_RUN_OF_ZEROS; at++)
        if (vt_lilith_code_byte(memory, vt_lilith_code_address(F, (uint16_t)at))) end = at + 1;
    vt_instruction last;
    for (; PC < end; PC += last.size) vt_instruction_fetch(memory, F, (uint16_t)PC, &last);
    return (size_t)vt_least(PC, UINT16_MAX + 1);
}

/* A boot file needs no table of modules: a process and its code will do. */
static void list_bare_code(const linked_system *system, uint16_t F, uint16_t PC, vt_buffer *text) {
    vt_object_frame code = {0};
    copy_frame(system->memory, 2 * (size_t)F, end_of_bare_code(system->memory, F, PC), true, &code);
    vt_buffer_printf(text, "\ncode of no module, F = %oB\n", F);
    vt_list_code(&(vt_listed_module){&code, .modules = system->modules, .module_count = VT_LILITH_MODULES,
                                     .is_linked = true},
                 PC, text);
    text->failed |= code.bytes.failed || code.marks.failed;
    vt_object_frame_free(&code);
}

static void list_system(linked_system *system, vt_shelf shelf, vt_buffer *text) {
    const uint16_t *memory = system->memory, *process = memory + memory[VT_LILITH_FIRST_PROCESS];
    vt_buffer_printf(text, "boot file\n  first process: P = %oB, G = %oB, L = %oB, PC = %oB, M = %oB\n",
                     memory[VT_LILITH_FIRST_PROCESS], process[0], process[1], process[2], process[3]);
    vt_loaded_module module;
    for (unsigned number = 0; number < VT_LILITH_MODULES; number++) {
        if (!vt_module_numbered(memory, number, &module)) continue;
        vt_listed_name *name = &system->modules[number];
        name->id = module.id;
        vt_procedure_names_find(shelf, &module.id, module.procedures, &name->procedures);
        if (!*name->id.name) snprintf(name->id.name, sizeof name->id.name, "%u", number);
    }
    uint16_t F = memory[process[0]], PC = process[2];
    unsigned procedure = 0;
    if (!vt_module_at(memory, vt_lilith_code_address(F, PC), &module) || module.F != F ||
        !vt_module_procedure_at(memory, &module, PC, &procedure))
        list_bare_code(system, F, PC, text);
    for (unsigned number = 0; number < VT_LILITH_MODULES; number++)
        if (vt_module_numbered(memory, number, &module)) list_resident(system, &module, text);
}

vt_status vt_boot_disassemble(vt_bytes file, vt_shelf shelf, vt_buffer *text, vt_error *error) {
    linked_system *system = calloc(1, sizeof *system);
    if (!system) return VT_FAIL_MEMORY(error);
    vt_status status = vt_boot_load(file, system->memory, error);
    if (status == VT_OK) list_system(system, shelf, text);
    free(system);
    return status == VT_OK && text->failed ? VT_FAIL_MEMORY(error) : status;
}

vt_status vt_disk_disassemble(const uint8_t *image, vt_shelf shelf, vt_buffer *text, vt_error *error) {
    vt_buffer sectors = {0};
    vt_disk_boot_sectors(image, 0, &sectors);
    vt_status status = sectors.failed ? VT_FAIL_MEMORY(error)
                                      : vt_boot_disassemble(vt_buffer_bytes(&sectors), shelf, text, error);
    vt_buffer_free(&sectors);
    return status;
}
