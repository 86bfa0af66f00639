/* Decodes instructions as the analysis reaches them, and works out which register each operand means. */
#include "uvc/native/analysis.h"

#include "uvc/engine.h"

enum {
    MOST_SITES = 2000000, /* a module with more instructions is left to the interpreter */
    FEWEST_POWERS = 8,    /* fewer are taken for chance, and stay free to be written */
};

/* Numbers the keys of a map from 0 in the order in which they come. */
static uint32_t number_of(vt_analysis *analysis, vt_map *map, uint64_t key) {
    uint64_t known = vt_map_get(map, key);
    if (known) return (uint32_t)known - 1;
    uint32_t number = (uint32_t)map->count;
    if (!vt_map_put(map, key, (uint64_t)number + 1)) analysis->failed = true;
    return number;
}

static void add_shared(vt_analysis *analysis) {
    vt_shared fresh = {.fact = VT_UNWRITTEN, .constant = VT_NO_INDEX, .slot = VT_NO_INDEX};
    if (!VT_PUSH(analysis->shared, fresh)) analysis->failed = true;
}

/* A space is a lasting segment: one that all sections share, or one that belongs to a section. */
static uint32_t shared_register(vt_analysis *analysis, uint32_t space, uint32_t number) {
    uint32_t index = 1 + number_of(analysis, &analysis->shared_of_name, (uint64_t)space << 32 | number);
    if (index == analysis->shared.count) add_shared(analysis);
    return index;
}

static void find_powers(vt_analysis *analysis, uint32_t space) {
    uint32_t registers[64], count = 0;
    for (; count < VT_COUNT(registers); count++) {
        registers[count] = shared_register(analysis, space, count);
        if (analysis->failed) return;
        const vt_fact *fact = &analysis->shared.items[registers[count]].fact;
        if (vt_fact_exponent(fact) != (int)count || !fact->minimal) break;
    }
    analysis->powers = count < FEWEST_POWERS ? 0 : count;
    for (uint32_t i = 0; i < analysis->powers; i++) analysis->shared.items[registers[i]].frozen = true;
}

void vt_name_constants(vt_analysis *analysis) {
    add_shared(analysis); /* the flag */
    uint32_t space = number_of(analysis, &analysis->space_of_name, 0);
    for (uint32_t i = 0; i < analysis->module->constants.count; i++) {
        const vt_uvc_constant *constant = &analysis->module->constants.items[i];
        uint32_t index = shared_register(analysis, space, constant->number);
        if (i >= MOST_SITES) analysis->failed = true;
        if (analysis->failed) return;
        vt_shared *shared = &analysis->shared.items[index];
        vt_fact bits = vt_fact_string(constant->string, 0, constant->length);
        shared->fact = vt_fact_with_sign(&bits, constant->negative);
        shared->initial = (uint64_t)shared->fact.low;
        shared->constant = i;
        shared->frozen = constant->length > 64;
    }
    find_powers(analysis, space);
}

static bool is_private(const vt_routine *routine, uint32_t segment) {
    return segment >= VT_UVC_FIRST_PRIVATE && segment != routine->section->segment;
}

static uint32_t space_of(vt_analysis *analysis, const vt_routine *routine, uint32_t segment) {
    uint64_t owner = segment == 1 ? routine->section->segment : 0;
    return number_of(analysis, &analysis->space_of_name, owner << 32 | segment);
}

static vt_place place_of(vt_analysis *analysis, vt_routine *routine, vt_uvc_operand operand) {
    bool may_be_power = operand.segment == 0 && analysis->powers;
    if (operand.segment == 2 || (operand.indirect && !may_be_power)) return (vt_place){VT_PLACE_UNKNOWN, 0};
    if (is_private(routine, operand.segment)) {
        uint64_t name = (uint64_t)operand.segment << 32 | operand.number;
        uint32_t index = number_of(analysis, &routine->private_of_name, name);
        routine->private_count = (uint32_t)routine->private_of_name.count;
        return (vt_place){VT_PLACE_PRIVATE, index};
    }
    uint32_t index = shared_register(analysis, space_of(analysis, routine, operand.segment), operand.number);
    return (vt_place){operand.indirect ? VT_PLACE_POWER : VT_PLACE_SHARED, index};
}

/* Native code has every memory but segment 2's and those that hold code. */
static void find_memory(vt_analysis *analysis, vt_routine *routine, uint32_t segment, vt_site *site) {
    site->own_memory = is_private(routine, segment);
    if (site->own_memory)
        site->memory = number_of(analysis, &routine->memory_of_segment, segment);
    else if (segment != 2 && !vt_uvc_module_section(analysis->module, segment))
        site->memory = number_of(analysis, &analysis->memory_of_space, space_of(analysis, routine, segment));
}

uint32_t vt_site_at(vt_analysis *analysis, uint32_t routine_index, uint32_t address) {
    vt_routine *routine = &analysis->routines.items[routine_index];
    uint32_t known = (uint32_t)vt_map_get(&routine->site_of_address, address);
    if (known) return known - 1;
    const vt_uvc_section *section = routine->section;
    vt_site site = {.address = address, .memory = VT_NO_INDEX, .block = VT_NO_INDEX, .owner = VT_NO_INDEX};
    site.decoded =
        vt_uvc_decode(section->code, section->length, address, &site.instruction) == VT_UVC_DECODED;
    if (site.decoded) {
        const vt_uvc_instruction *instruction = &site.instruction;
        for (unsigned i = 0; i < vt_uvc_ops[instruction->op].operands; i++)
            site.places[i] = place_of(analysis, routine, instruction->operands[i]);
        int at = vt_address_operand(instruction->op);
        if (at >= 0) find_memory(analysis, routine, instruction->operands[at].segment, &site);
    }
    uint32_t index = (uint32_t)analysis->sites.count;
    if (index >= MOST_SITES || !vt_spend(analysis, 0, sizeof site) || !VT_PUSH(analysis->sites, site) ||
        !vt_map_put(&routine->site_of_address, address, (uint64_t)index + 1))
        analysis->failed = true;
    return analysis->failed ? VT_NO_INDEX : index;
}
