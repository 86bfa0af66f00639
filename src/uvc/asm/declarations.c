/* Parses what introduces a name: labels, names of segments and registers, and the header of a section. */
#include "uvc/asm/assembler.h"

#include <inttypes.h>

static const char *const kind_names[] = {
    [VT_ASM_LABEL] = "a label",           [VT_ASM_REGISTER] = "a register",
    [VT_ASM_SECTION] = "a section",       [VT_ASM_PRIVATE] = "a private segment",
    [VT_ASM_SHARED] = "a shared segment", [VT_ASM_LISTED] = "a segment",
};

static bool declared_before(vt_assembler *self, vt_span name, const vt_asm_symbol *symbol) {
    if (!self->second_pass) return false; /* finding the line takes time */
    return VT_ASM_ERROR(self, name, "'%.*s' is already declared as %s, at %s:%zu", VT_SPAN_TEXT(name),
                        kind_names[symbol->kind], symbol->name.file->name, vt_span_line(symbol->name));
}

/* Adds the name, or finds it. Segments and registers may be declared again, as each file stands alone. */
static vt_asm_symbol *introduce(vt_assembler *self, vt_span name, vt_asm_kind kind) {
    if (!vt_asm_is_name(name)) {
        vt_asm_expected(self, name, "a name");
        return NULL;
    }
    uint32_t scope = kind == VT_ASM_LABEL ? self->section.scope : VT_ASM_GLOBAL;
    vt_asm_symbol *symbol = vt_asm_add(&self->symbols, scope, name, kind);
    if (!symbol) self->out_of_memory = true;
    if (!symbol || symbol->name.start == name.start) return symbol;
    if (symbol->kind == VT_ASM_LISTED && kind >= VT_ASM_SECTION && kind != VT_ASM_LISTED) {
        symbol->kind = kind;
        symbol->name = name;
    }
    if (kind == VT_ASM_LISTED ? symbol->kind >= VT_ASM_SECTION : symbol->kind == kind && kind != VT_ASM_LABEL)
        return symbol;
    declared_before(self, name, symbol);
    return NULL;
}

static bool give_number(vt_assembler *self, vt_asm_symbol *symbol, vt_span token, uint32_t number) {
    if (symbol->kind == VT_ASM_PRIVATE && number < VT_UVC_FIRST_PRIVATE)
        return VT_ASM_ERROR(self, token, "private segments are numbered from 1000 up");
    if (symbol->kind == VT_ASM_SHARED && number >= VT_UVC_FIRST_PRIVATE)
        return VT_ASM_ERROR(self, token, "shared segments are numbered below 1000");
    if (symbol->numbered && symbol->number != number)
        return VT_ASM_ERROR(self, token, "'%.*s' already has the number %" PRIu32, VT_SPAN_TEXT(symbol->name),
                            symbol->number);
    symbol->number = number;
    symbol->numbered = true;
    return true;
}

/* declaration = name ["=" number] */
bool vt_asm_declare(vt_assembler *self, vt_asm_kind kind, uint32_t *number) {
    vt_span name = vt_asm_take(&self->cursor);
    vt_asm_symbol *symbol = introduce(self, name, kind);
    if (!symbol) return false;
    if (vt_asm_accept(&self->cursor, "=")) {
        vt_span token = vt_asm_peek(self->cursor);
        vt_map *used = kind == VT_ASM_REGISTER ? &self->symbols.used_registers : &self->symbols.used_segments;
        if (!vt_asm_field(self, "a number", used, number) || !give_number(self, symbol, token, *number))
            return false;
    }
    *number = symbol->number;
    return symbol->numbered || !self->second_pass ||
           VT_ASM_ERROR(self, name, "no number is left for '%.*s'; there are 997 shared segments",
                        VT_SPAN_TEXT(name));
}

/* label = "label:" name */
bool vt_asm_label(vt_assembler *self) {
    vt_asm_symbol *symbol = introduce(self, vt_asm_take(&self->cursor), VT_ASM_LABEL);
    if (!symbol) return false;
    symbol->number = (uint32_t)self->section.address;
    symbol->numbered = true;
    return true;
}

void vt_asm_close_section(vt_assembler *self) {
    vt_asm_section *section = &self->section;
    /* A number that the module refuses was reported in the header. */
    if (section->code.bytes.failed ||
        (section->scope && self->second_pass &&
         vt_uvc_module_add_section(&self->module, section->segment, section->code.bytes.data, 0,
                                   (uint32_t)section->code.length, NULL) == VT_LIMIT))
        self->out_of_memory = true;
    vt_buffer_free(&section->code.bytes);
    vt_map_free(&section->listed);
    *section = (vt_asm_section){0};
}

void vt_asm_open_section(vt_assembler *self) {
    vt_asm_close_section(self);
    self->section = (vt_asm_section){.scope = ++self->section_count};
    self->module_bits += 64;
}

bool vt_asm_number_follows(vt_asm_cursor cursor) {
    return vt_asm_next_line(&cursor) && vt_asm_is_number(vt_asm_take(&cursor)) && !vt_asm_take(&cursor).size;
}

/* The report makes no use of a section's name, so sections that have numbers may share one. */
static bool name_section(vt_assembler *self, vt_span name, vt_span number) {
    vt_asm_symbol *symbol = introduce(self, name, VT_ASM_SECTION);
    if (!symbol) return false;
    if (symbol->name.start != name.start) {
        symbol->ambiguous = number.size != 0;
        return symbol->ambiguous || declared_before(self, name, symbol);
    }
    symbol->inner_scope = self->section.scope;
    if (number.size) return give_number(self, symbol, number, self->section.segment);
    self->section.segment = symbol->number;
    return true;
}

static bool check_segment(vt_assembler *self, vt_span token) {
    uint32_t segment = self->section.segment;
    if (segment <= 2) return VT_ASM_ERROR(self, token, "segments 0, 1 and 2 cannot hold a section");
    if (vt_uvc_module_section(&self->module, segment))
        return VT_ASM_ERROR(self, token, "segment %" PRIu32 " already holds a section", segment);
    return true;
}

/* list = (number | declaration) {"," (number | declaration)} */
static bool segment_list(vt_assembler *self) {
    vt_asm_cursor ahead = self->cursor;
    if (!vt_asm_next_line(&ahead)) return true;
    vt_span first = vt_asm_peek(ahead);
    if (!vt_asm_is_number(first) && first.start[first.size] != ',') return true;
    self->cursor = ahead;
    for (vt_span token; (token = vt_asm_peek(self->cursor)).size;) {
        uint32_t segment = 0;
        if (!(vt_asm_is_name(token) ? vt_asm_declare(self, VT_ASM_LISTED, &segment)
                                    : vt_asm_segment(self, &segment)))
            return false;
        if (!vt_map_put(&self->section.listed, segment, 1)) self->out_of_memory = true;
    }
    return true;
}

/* header = "section:" name [number] [NEWLINE list] | title NEWLINE number [NEWLINE list] */
bool vt_asm_header(vt_assembler *self, bool as_in_report) {
    vt_asm_open_section(self);
    vt_span name = vt_asm_take(&self->cursor);
    bool is_alone = !vt_asm_peek(self->cursor).size;
    bool has_name = !as_in_report || (is_alone && vt_asm_is_name(name)); /* any words will do for a title */
    if (as_in_report || (is_alone && vt_asm_number_follows(self->cursor))) vt_asm_next_line(&self->cursor);
    vt_span number = vt_asm_peek(self->cursor);
    bool good = !number.size ||
                vt_asm_field(self, "a segment number", &self->symbols.used_segments, &self->section.segment);
    good = good && (!has_name || name_section(self, name, number));
    good = good && check_segment(self, number.size ? number : name) && vt_asm_line_end(self);
    return segment_list(self) && good;
}
