/* Reads values by their types, and takes structured ones apart. */
#include "lilith/source/data.h"

#include "base/numbers.h"
#include "lilith/code/instruction.h"
#include "lilith/source/scopes.h"

enum { MOST_OPAQUE_LAYERS = 8, WORD_BITS = 16, ADDRESSES = 1 << 16 };

const m2_type *vt_revealed_type(vt_workstation *w, const m2_type *type) {
    for (unsigned layer = 0; layer < MOST_OPAQUE_LAYERS && type->form == M2_OPAQUE; layer++) {
        const m2_type *hidden = type->hidden;
        if (!hidden && type->named && type->named->module) {
            const vt_unit *unit = vt_unit_named(w, type->named->module->name->text);
            const m2_symbol *own = unit ? vt_module_symbol(unit, type->named->name->text) : NULL;
            if (own && own->kind == M2_IS_TYPE)
                hidden = own->type->form == M2_OPAQUE ? own->type->hidden : own->type;
        }
        if (!hidden) break;
        type = hidden;
    }
    return type;
}

static bool is_boolean(const m2_type *type) {
    return type->named && !type->named->module;
}

static vt_datum_kind kind_of(const m2_type *type) {
    switch (type->form) {
    case M2_SUBRANGE: return kind_of(type->base);
    case M2_REAL: return VT_DATUM_REAL;
    case M2_CHAR: return VT_DATUM_CHARACTER;
    case M2_ENUMERATION: return is_boolean(type) ? VT_DATUM_TRUTH : VT_DATUM_CHOICE;
    case M2_SET: return VT_DATUM_SET;
    case M2_POINTER:
    case M2_ADDRESS:
    case M2_NIL:
    case M2_OPAQUE: return VT_DATUM_POINTER;
    case M2_ARRAY:
    case M2_OPEN_ARRAY: return vt_m2_host(type->base)->form == M2_CHAR ? VT_DATUM_TEXT : VT_DATUM_ARRAY;
    case M2_STRING: return VT_DATUM_TEXT;
    case M2_RECORD: return VT_DATUM_RECORD;
    case M2_PROCEDURE: return VT_DATUM_ROUTINE;
    default: return VT_DATUM_WHOLE;
    }
}

vt_datum vt_datum_of_type(vt_workstation *w, const m2_type *type) {
    const m2_type *form = vt_revealed_type(w, type);
    vt_datum datum = {kind_of(form), form->form == M2_POINTER ? type : form, .size = type->size};
    if (form->form == M2_ARRAY) {
        datum.low = form->low;
        datum.high = form->high;
    }
    datum.has_more_members = form->form == M2_SET && (form->low < 0 || form->high >= VT_SET_ELEMENTS);
    return datum;
}

/* One that is neither stored nor a constant holds zeros. */
static uint16_t word_of(const vt_workstation *w, const vt_datum *datum, uint64_t index) {
    if (datum->is_stored) return w->cpu->memory[(uint16_t)(datum->address.offset + index)];
    const vt_bytes *bytes = &datum->bytes;
    return (uint16_t)((2 * index < bytes->size ? bytes->data[2 * index] << 8 : 0) |
                      (2 * index + 1 < bytes->size ? bytes->data[2 * index + 1] : 0));
}

bool vt_datum_has(vt_workstation *w, const vt_datum *set, int64_t element) {
    const m2_type *type = set->type;
    if (!set->has_more_members) return vt_set_has(set, element);
    if (element < type->low || element > type->high) return false;
    uint64_t bit = (uint64_t)(element - type->low);
    uint16_t word = type->size == 1 ? (uint16_t)set->number : word_of(w, set, bit / WORD_BITS);
    return word & vt_lilith_bit(bit % WORD_BITS);
}

static void take_members(const vt_workstation *w, vt_datum *set) {
    const m2_type *type = set->type;
    memset(set->members, 0, sizeof set->members);
    for (int64_t bit = 0; !set->has_more_members && bit <= type->high - type->low; bit++) {
        uint16_t word = type->size == 1 ? (uint16_t)set->number : word_of(w, set, (uint64_t)bit / WORD_BITS);
        if (word & vt_lilith_bit((unsigned)bit)) vt_set_include(set, type->low + bit);
    }
}

static void find_code(vt_workstation *w, vt_datum *routine) {
    vt_loaded_module module;
    unsigned number = (unsigned)routine->number % VT_MODULE_PROCEDURES;
    uint16_t entry = routine->number &&
                             vt_module_numbered(w->cpu->memory, (unsigned)routine->number >> 8, &module) &&
                             number < module.procedures
                         ? vt_module_entry(w->cpu->memory, &module, number)
                         : 0;
    routine->has_code = entry != 0;
    if (entry) routine->code = vt_lilith_address_of(w, module.F, entry);
}

static void take_words(vt_workstation *w, vt_datum *datum, uint32_t words) {
    m2_form form = vt_m2_host(datum->type)->form;
    datum->number = form == M2_INTEGER   ? (int16_t)words
                    : form == M2_LONGINT ? (int32_t)words
                                         : (int64_t)words;
    if (datum->kind == VT_DATUM_REAL) datum->real = vt_real_value(words);
    if (datum->kind == VT_DATUM_SET) take_members(w, datum);
    if (datum->kind == VT_DATUM_ROUTINE) find_code(w, datum);
}

static void read_value(vt_workstation *w, vt_datum *datum) {
    const m2_type *type = datum->type;
    uint32_t first = word_of(w, datum, 0);
    if (datum->detail) first = datum->detail == VT_HIGH_BYTE ? first >> 8 : first & UINT8_MAX;
    if (!vt_m2_is_structured(type))
        take_words(w, datum, type->size == 2 ? first << WORD_BITS | word_of(w, datum, 1) : first);
    else if (datum->kind == VT_DATUM_SET)
        take_members(w, datum);
}

void vt_lilith_refresh(vt_machine *m, vt_datum *datum) {
    datum->address.offset %= ADDRESSES;
    if (datum->is_stored) read_value(m->guest, datum);
}

static uint64_t scrambled(uint64_t words, uint64_t position) {
    uint64_t product = (words ^ position * UINT64_C(0x9E3779B97F4A7C15)) * UINT64_C(0xD6E8FEB86659FD93);
    return product ^ product >> 32;
}

/* A watchpoint asks at every step. A sum has no chain of products, and so takes a fraction of a CRC's time.
 */
int64_t vt_lilith_digest(vt_machine *m, const vt_datum *datum) {
    if (!datum->is_stored || !vt_m2_is_structured(datum->type)) return datum->number;
    const uint16_t *words = ((const vt_workstation *)m->guest)->cpu->memory + datum->address.offset;
    uint64_t size = vt_least(datum->size, ADDRESSES - datum->address.offset), sum = 0, at = 0;
    for (uint64_t four = 0; at + 4 <= size; at += 4) {
        memcpy(&four, words + at, sizeof four);
        sum += scrambled(four, at);
    }
    for (; at < size; at++) sum += scrambled(words[at], at);
    return (int64_t)sum;
}

vt_datum vt_datum_in_memory(vt_workstation *w, const m2_type *type, uint16_t address, uint16_t high) {
    vt_datum datum = vt_datum_of_type(w, type);
    datum.is_stored = true;
    datum.address.offset = address;
    if (type->form == M2_OPEN_ARRAY) {
        datum.high = high;
        datum.size = type->is_packed ? high / 2U + 1 : (high + UINT64_C(1)) * type->base->size;
    }
    read_value(w, &datum);
    return datum;
}

vt_datum vt_datum_of_words(vt_workstation *w, const m2_type *type, uint32_t words) {
    vt_datum datum = vt_datum_of_type(w, type);
    take_words(w, &datum, words);
    return datum;
}

vt_datum vt_datum_of_constant(vt_workstation *w, const m2_type *type, const m2_value *value) {
    vt_datum datum = vt_datum_of_type(w, type);
    if (type->form == M2_WHOLE) {
        datum.number = value->number;
    } else if (!vt_m2_is_structured(type)) {
        uint32_t words = type->size == 2 ? (uint32_t)value->number : (uint16_t)value->number;
        take_words(w, &datum, type->form == M2_NIL ? VT_LILITH_NIL : words);
    } else if (type->form == M2_STRING && value->bytes.size == 1) {
        datum = (vt_datum){VT_DATUM_CHARACTER, .number = *value->bytes.data};
    } else {
        datum.bytes = value->bytes;
        if (type->form == M2_STRING) datum.high = (int64_t)value->bytes.size - 1;
        read_value(w, &datum);
    }
    return datum;
}

/* ---- Parts ---- */

static vt_datum part_at(vt_workstation *w, const vt_datum *whole, const m2_type *type, uint64_t offset,
                        uint32_t half) {
    vt_datum part = vt_datum_of_type(w, type);
    part.detail = half;
    part.is_stored = whole->is_stored;
    part.address.offset = (uint16_t)(whole->address.offset + offset);
    if (2 * offset < whole->bytes.size)
        part.bytes = (vt_bytes){whole->bytes.data + 2 * offset, (size_t)(whole->bytes.size - 2 * offset)};
    read_value(w, &part);
    return part;
}

vt_datum vt_datum_field(vt_workstation *w, const vt_datum *record, const m2_symbol *field) {
    return part_at(w, record, field->type, field->number, VT_WHOLE_WORDS);
}

bool vt_lilith_field(vt_machine *m, const vt_datum *record, vt_bytes name, vt_datum *part) {
    const m2_symbols *fields = &((const m2_type *)record->type)->members;
    for (size_t i = 0; i < fields->count; i++) {
        const m2_name *own = fields->items[i]->name;
        if (!own || !vt_same_bytes((vt_bytes){(const uint8_t *)own->text, own->size}, name)) continue;
        *part = vt_datum_field(m->guest, record, fields->items[i]);
        return true;
    }
    return false;
}

void vt_lilith_visit_fields(const vt_datum *record, vt_name_visitor *visit, void *context) {
    const m2_symbols *fields = &((const m2_type *)record->type)->members;
    for (size_t i = 0; i < fields->count; i++)
        if (fields->items[i]->name) visit(context, fields->items[i]->name->text);
}

static vt_status refuse_index(const vt_datum *array, int64_t index, vt_error *error) {
    const m2_type *type = array->type, *index_type = type && type->form == M2_ARRAY ? type->index : NULL;
    vt_buffer range = {0};
    vt_append_range(index_type, array->low, array->high, &range);
    vt_error_set(error, "The index %lld is outside %s.", (long long)index, vt_buffer_text(&range));
    vt_buffer_free(&range);
    return VT_REFUSED;
}

vt_status vt_lilith_element(vt_machine *m, const vt_datum *whole, int64_t index, vt_datum *part,
                            vt_error *error) {
    vt_workstation *w = m->guest;
    const m2_type *type = whole->type;
    if (whole->kind == VT_DATUM_SET) {
        *part = (vt_datum){VT_DATUM_TRUTH, .number = vt_datum_has(w, whole, index)};
        return VT_OK;
    }
    bool is_literal = !type || type->form == M2_STRING;
    if (index < whole->low || index > whole->high) {
        if (!is_literal) *part = vt_datum_of_type(w, type->base);
        return refuse_index(whole, index, error);
    }
    uint64_t number = (uint64_t)(index - whole->low);
    if (is_literal)
        *part = (vt_datum){VT_DATUM_CHARACTER, .number = whole->bytes.data[number]};
    else if (type->is_packed)
        *part = part_at(w, whole, type->base, number / 2, number % 2 ? VT_LOW_BYTE : VT_HIGH_BYTE);
    else
        *part = part_at(w, whole, type->base, number * type->base->size, VT_WHOLE_WORDS);
    return VT_OK;
}

vt_status vt_lilith_target(vt_machine *m, const vt_datum *pointer, vt_datum *target, vt_error *error) {
    vt_workstation *w = m->guest;
    const m2_type *type = pointer->type ? vt_revealed_type(w, pointer->type) : NULL;
    const m2_type *base = type && type->form == M2_POINTER ? type->base : NULL;
    if (base) *target = vt_datum_of_type(w, base);
    if (pointer->number == VT_LILITH_NIL) return VT_FAIL(error, VT_REFUSED, "The pointer is NIL.");
    if (type && type->form == M2_OPAQUE)
        return VT_FAIL(error, VT_REFUSED,
                       "The type is opaque, and its implementation's source is not known.");
    uint16_t address = (uint16_t)pointer->number;
    *target = base ? vt_datum_in_memory(w, base, address, 0)
                   : (vt_datum){VT_DATUM_WHOLE, .number = w->cpu->memory[address]};
    return VT_OK;
}
