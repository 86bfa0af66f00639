/* The calls that show the started program's memory, code, calls and variables. */
#include "web/session.h"

#include "base/numbers.h"

#include <stdlib.h>

enum { MOST_CELLS = 1 << 16, MOST_FRAMES = 200, MOST_VARIABLES = 500, LONGEST_VALUE = 4096 };

vt_address vt_request_address(const char *path) {
    vt_buffer space = {0}, offset = {0};
    vt_buffer_printf(&space, "%s.space", path);
    vt_buffer_printf(&offset, "%s.offset", path);
    vt_address address = {(uint32_t)vt_request_whole(vt_buffer_text(&space), 0),
                          vt_request_whole(vt_buffer_text(&offset), 0)};
    vt_buffer_free(&space);
    vt_buffer_free(&offset);
    return address;
}

void vt_reply_address(const char *key, vt_address address) {
    vt_reply_object(key);
    vt_reply_number("space", address.space);
    vt_reply_number("offset", (double)address.offset);
    vt_reply_close();
}

void vt_reply_line(const char *key, vt_machine *m, vt_address address) {
    vt_source_line line;
    if (!vt_machine_source_line(m, address, &line)) return;
    vt_reply_object(key);
    vt_reply_text("file", line.file->name);
    vt_reply_number("line", line.line);
    vt_reply_close();
}

static void reply_place(vt_machine *m, vt_location location) {
    const vt_symbol *symbol = vt_source_map_symbol_at(&m->program->map, location);
    vt_buffer name = {0};
    vt_machine_name(m, location, &name);
    vt_reply_taken("name", &name);
    if (symbol && vt_same_address(symbol->location.address, location.address))
        vt_reply_text("label", symbol->name);
    if (!location.is_register) vt_reply_address("address", location.address);
}

/* Frees the text. */
static void reply_value(const char *key, vt_buffer *text) {
    if (text->size > LONGEST_VALUE) {
        vt_buffer_truncate(text, LONGEST_VALUE);
        vt_buffer_puts(text, "...");
    }
    vt_reply_taken(key, text);
}

void vt_reply_cell(vt_machine *m, vt_location location) {
    const int64_t most_exact = INT64_C(1) << 53;
    vt_content content;
    vt_buffer text = {0};
    vt_machine_read(m, 0, location, &content, &text);
    vt_reply_object(NULL);
    reply_place(m, location);
    reply_value("text", &text);
    if (content.kind == VT_CONTENT_NUMBER && content.number >= -most_exact && content.number <= most_exact)
        vt_reply_number("number", (double)content.number);
    vt_reply_close();
}

uint64_t vt_reply_instruction(const char *key, vt_machine *m, vt_address address) {
    vt_buffer text = {0};
    uint64_t size = vt_machine_disassemble(m, address, &text);
    vt_reply_object(key);
    reply_place(m, (vt_location){.address = address});
    reply_value("text", &text);
    vt_reply_line("line", m, address);
    vt_reply_close();
    return size;
}

/* ---- Memory and code ---- */

static bool has_cell(vt_machine *m, vt_address address) {
    vt_content content;
    return vt_machine_read(m, 0, (vt_location){.address = address}, &content, NULL);
}

static vt_status find_start(vt_debugger **d, vt_address *address, vt_error *error) {
    if (vt_web_debugger(d, error) != VT_OK) return VT_REFUSED;
    *address = vt_request_address("from");
    if (vt_request_has("from.offset")) return VT_OK;
    vt_location location;
    const char *text = vt_request_text("from");
    if (!vt_machine_find(vt_debug_machine(*d), 0, text, &location) || location.is_register)
        return vt_find_address(*d, vt_text_bytes(text), 0, address, error);
    *address = location.address;
    return VT_OK;
}

VT_WEB_CALL(memory) {
    vt_debugger *d = NULL;
    vt_address at;
    if (find_start(&d, &at, error) != VT_OK) return VT_REFUSED;
    vt_machine *m = vt_debug_machine(d);
    vt_reply_list("items");
    for (uint64_t left = vt_least(vt_request_whole("count", 0), MOST_CELLS); left && has_cell(m, at);
         left--) {
        vt_reply_cell(m, (vt_location){.address = at});
        at.offset += d->program->type->cell_size;
    }
    vt_reply_close();
    return VT_OK;
}

VT_WEB_CALL(instructions) {
    vt_debugger *d = NULL;
    vt_address at;
    if (find_start(&d, &at, error) != VT_OK) return VT_REFUSED;
    vt_reply_list("items");
    for (uint64_t left = vt_least(vt_request_whole("count", 0), MOST_CELLS); left && vt_is_code(d, at);
         left--)
        at.offset += vt_reply_instruction(NULL, vt_debug_machine(d), at);
    vt_reply_close();
    return VT_OK;
}

/* A memory has no holes, so its end is found by halving. */
static void reply_region(vt_machine *m, const char *name, vt_address start) {
    uint64_t present = 0, absent = (uint64_t)MOST_CELLS * 16 + 1;
    while (absent - present > 1) {
        uint64_t middle = (present + absent) / 2, offset = (middle - 1) * m->program->type->cell_size;
        *(has_cell(m, (vt_address){start.space, start.offset + offset}) ? &present : &absent) = middle;
    }
    if (!present) return;
    vt_reply_object(NULL);
    vt_reply_text("name", name);
    vt_reply_address("start", start);
    vt_reply_number("size", (double)present);
    vt_reply_close();
}

static void reply_region_at(vt_machine *m, const char *name, const char *register_name) {
    vt_location base;
    vt_content content;
    if (vt_machine_find(m, 0, register_name, &base) && vt_machine_read(m, 0, base, &content, NULL))
        reply_region(m, name, (vt_address){0, (uint64_t)content.number});
}

static void reply_segment(vt_machine *m, uint32_t segment) {
    vt_buffer name = {0};
    vt_buffer_printf(&name, "Segment %" PRIu32, segment);
    reply_region(m, vt_buffer_text(&name), (vt_address){segment, 0});
    vt_buffer_free(&name);
}

/* The three that every activation has, and those of the registers that this one names. */
static void reply_segments(vt_machine *m) {
    vt_location registers[MOST_VARIABLES];
    size_t count = (size_t)vt_least(vt_machine_registers(m, 0, registers, MOST_VARIABLES), MOST_VARIABLES);
    for (uint32_t segment = 0; segment <= 2; segment++) reply_segment(m, segment);
    for (size_t i = 0; i < count; i++) {
        bool is_new = registers[i].address.space > 2;
        for (size_t k = 0; k < i; k++) is_new &= registers[k].address.space != registers[i].address.space;
        if (is_new) reply_segment(m, registers[i].address.space);
    }
}

VT_WEB_CALL(regions) {
    vt_debugger *d = NULL;
    if (vt_web_debugger(&d, error) != VT_OK) return VT_REFUSED;
    vt_machine *m = vt_debug_machine(d);
    const char *machine = d->program->type->name;
    vt_reply_list("items");
    if (strcmp(machine, "uvc") == 0)
        reply_segments(m);
    else
        reply_region(m, strcmp(machine, "alvis") == 0 ? "Code" : "Memory", (vt_address){0});
    if (strcmp(machine, "lilith") == 0) {
        reply_region_at(m, "Globals (G)", "$G");
        reply_region_at(m, "Locals (L)", "$L");
    }
    vt_reply_close();
    return VT_OK;
}

/* ---- Calls and variables ---- */

VT_WEB_CALL(frames) {
    vt_debugger *d = NULL;
    if (vt_web_debugger(&d, error) != VT_OK) return VT_REFUSED;
    vt_machine *m = vt_debug_machine(d);
    vt_reply_list("items");
    for (size_t frame = 0, depth = vt_debug_depth(d); frame < depth && frame < MOST_FRAMES; frame++) {
        vt_buffer description = {0};
        vt_describe_frame(m, frame, &description);
        vt_reply_object(NULL);
        reply_value("description", &description);
        vt_reply_line("line", m, vt_machine_position(m, frame));
        vt_reply_close();
    }
    vt_reply_close();
    return VT_OK;
}

typedef struct {
    vt_machine *machine;
    vt_variable_class scope;
    size_t count;
    vt_addresses globals;
} variable_list;

static const char *const class_names[] = {
    [VT_ARGUMENTS] = "argument", [VT_LOCALS] = "local", [VT_GLOBALS] = "global"};

/* Frees the value. */
static void reply_variable(variable_list *list, const char *name, vt_buffer *value) {
    list->count++;
    vt_reply_object(NULL);
    vt_reply_text("name", name);
    vt_reply_text("scope", class_names[list->scope]);
    reply_value("value", value);
    vt_reply_close();
}

static void note_global(void *context, const char *name, const vt_datum *datum) {
    variable_list *list = context;
    (void)name;
    if (datum && datum->is_stored) (void)VT_PUSH(list->globals, datum->address);
}

/* The variables of a module's body or of an agent are both local and global, and are listed once. */
static void reply_datum(void *context, const char *name, const vt_datum *datum) {
    variable_list *list = context;
    if (list->count == MOST_VARIABLES) return;
    if (list->scope == VT_LOCALS && datum && datum->is_stored &&
        vt_addresses_hold(&list->globals, datum->address))
        return;
    vt_buffer value = {0};
    vt_describe_datum(list->machine, datum, (vt_wording){0}, &value);
    reply_variable(list, name, &value);
}

static void reply_data(const vt_language *language, variable_list *list, size_t frame) {
    language->visit_variables(list->machine, frame, VT_GLOBALS, NULL, note_global, list);
    for (list->scope = VT_ARGUMENTS; list->scope <= VT_GLOBALS; list->scope++)
        language->visit_variables(list->machine, frame, list->scope, NULL, reply_datum, list);
    free(list->globals.items);
}

static void reply_data_symbols(vt_debugger *d, variable_list *list, size_t frame) {
    const vt_source_map *map = &d->program->map;
    for (size_t i = 0; i < map->symbols.count && list->count < MOST_VARIABLES; i++) {
        const vt_symbol *symbol = &map->symbols.items[i];
        const vt_map_line *line = vt_source_map_line(map, symbol->location.address);
        bool is_foreign = !symbol->location.is_register && line && !vt_is_own_file(d, line->file);
        vt_content content;
        vt_buffer value = {0};
        if (symbol->kind == VT_SYMBOL_DATA && !is_foreign &&
            vt_machine_read(list->machine, frame, symbol->location, &content, &value))
            reply_variable(list, symbol->name, &value);
        vt_buffer_free(&value);
    }
}

/* With no frame, they are those of the innermost that is the user's own. */
VT_WEB_CALL(variables) {
    vt_debugger *d = NULL;
    if (vt_web_debugger(&d, error) != VT_OK) return VT_REFUSED;
    variable_list list = {.machine = vt_debug_machine(d), .scope = VT_GLOBALS};
    const vt_language *language = vt_machine_language(list.machine);
    size_t frame = 0;
    if (language) vt_machine_own_frame(list.machine, &frame);
    frame = (size_t)vt_least(vt_request_whole("frame", frame), vt_machine_depth(list.machine) - 1);
    vt_reply_list("items");
    if (language)
        reply_data(language, &list, frame);
    else
        reply_data_symbols(d, &list, frame);
    vt_reply_close();
    return VT_OK;
}
