/* Gives each import its definition, from a source or a symbol file, and each module its key. */
#include "modula/project/state.h"

#include "base/hash.h"
#include "base/numbers.h"
#include "lilith/code/object.h"

/* ---- Keys ---- */

enum { MINUTE = 1, NO_MINUTE = 0x8000 }; /* a word of ETH's keys, and a bit that it never has */

bool vt_m2_is_eth_key(const uint16_t key[M2_KEY_WORDS]) {
    return !(key[MINUTE] & NO_MINUTE);
}

/* FNV-1a, least significant byte first. */
static uint64_t mix(uint64_t digest, uint64_t value, unsigned size) {
    for (unsigned i = 0; i < size; i++) digest = vt_hash64_step(digest, value >> 8 * i & 0xFF);
    return digest;
}

static uint64_t digest_of_name(const char *name, size_t size) {
    uint64_t digest = 0xCBF29CE484222325U;
    for (size_t i = 0; i < size; i++) digest = mix(digest, (uint8_t)name[i], 1);
    return mix(digest, 0, 1);
}

static void fold_into_key(uint64_t digest, uint16_t key[M2_KEY_WORDS]) {
    digest ^= digest >> 48;
    for (size_t i = 0; i < M2_KEY_WORDS; i++) key[i] = (uint16_t)(digest >> 16 * i);
    key[MINUTE] |= NO_MINUTE;
}

/* A program's key follows from as much of its name as its object file has. */
static uint64_t digest_of(const m2_module *module, const m2_unit *unit) {
    const m2_name *name = module->name;
    if (unit->kind == M2_PROGRAM)
        return digest_of_name(name->text, (size_t)vt_least(name->size, VT_MODULE_NAME_SIZE));
    uint64_t digest = digest_of_name(name->text, name->size);
    if (unit->fixed_key) return mix(digest, unit->fixed_key, 4);
    digest = mix(digest, unit->digest, 8);
    for (size_t i = 0; i < module->imports.count; i++)
        for (size_t j = 0; j < M2_KEY_WORDS; j++) digest = mix(digest, module->imports.items[i]->key[j], 2);
    return digest;
}

static void give_key(m2_module *module, const m2_unit *unit) {
    if (module->definition) {
        memcpy(module->key, module->definition->key, sizeof module->key);
        return;
    }
    module->has_fixed_key = unit->fixed_key;
    fold_into_key(digest_of(module, unit), module->key);
}

static vt_status note_first(void *context, const vt_object_module *module, vt_error *error) {
    (void)error;
    if (!module->offset) *(vt_module_name *)context = module->names[0];
    return VT_OK;
}

bool vt_m2_is_library_object(vt_bytes file) {
    vt_module_name id = {0};
    uint16_t as_program[M2_KEY_WORDS];
    if (vt_object_read(file, note_first, &id, NULL) != VT_OK || vt_m2_is_eth_key(id.key)) return false;
    fold_into_key(digest_of_name(id.name, strlen(id.name)), as_program);
    return !vt_m2_same_key(id.key, as_program);
}

/* ---- Finding the file ---- */

static m2_file *symbols_in(m2_project *p, m2_folder *folder, m2_sought name) {
    m2_file_list files = vt_m2_files_in(p, folder, name, M2_SYM_FILE);
    for (size_t i = 0; i < files.count; i++)
        if (files.items[i]->module && vt_m2_is_sought(name, files.items[i]->module)) return files.items[i];
    return NULL;
}

/* A file that has the name of a symbol file but does not tell its module, or tells another. */
static void refuse_stray_symbols(m2_project *p, const m2_file *importer, m2_sought name, bool *is_wrong) {
    m2_folder *folder = NULL;
    for (size_t step = 0; !*is_wrong && vt_m2_place_to_look(p, importer, step, &folder); step++) {
        m2_file_list files = vt_m2_files_in(p, folder, name, M2_SYM_FILE);
        m2_file *file = files.count ? files.items[0] : NULL;
        *is_wrong = file && !file->is_used;
        if (*is_wrong && vt_m2_use(p, file))
            vt_m2_error(&p->compiler, (m2_place){.file = &file->raw},
                        "by its name this file should hold the module '%s', not '%s'", name.text,
                        file->module->text);
    }
}

/* ETH's definitions may be kept apart from their symbol files. A user's module may only have the same name.
 */
static m2_file *eths_symbols_for(m2_project *p, const m2_file *source) {
    m2_sought name = {source->module->text, false};
    const m2_identifier *exports = source->unit->module.exports;
    m2_folder *folder = NULL;
    for (size_t step = 0;
         exports && !source->folder->is_system && vt_m2_place_to_look(p, source, step, &folder); step++) {
        m2_file *file = symbols_in(p, folder, name);
        if (!file) continue;
        bool is_eths = !file->problem && vt_m2_is_eth_key(file->symbols->key);
        return is_eths && vt_m2_exports_just(file->symbols, exports) ? file : NULL;
    }
    return NULL;
}

/* What ETH's compiler has made keeps its key, which no source of ours could give. That is of no use to a run,
 * though, since our Medos has other keys: then our own module comes first, and a source next. A symbol
 * file of ours may be out of date, so it serves only if no later place has the definition. */
m2_file *vt_m2_locate(m2_project *p, const m2_file *importer, m2_sought name, bool *is_wrong) {
    m2_folder *folder = NULL;
    m2_file *stored = NULL;
    for (size_t step = 0; vt_m2_place_to_look(p, importer, step, &folder); step++) {
        m2_file *symbols = stored || (folder && folder->is_system) ? NULL : symbols_in(p, folder, name);
        if (symbols && vt_m2_is_eth_key(symbols->symbols->key)) {
            if (p->options.goal != M2_TO_RUN) return symbols;
            if (vt_m2_public_definition(p, name)) return NULL;
        }
        m2_file *source =
            vt_m2_source_in(p, folder, name, M2_DEFINITION, symbols || stored ? NULL : is_wrong);
        m2_file *eths = source && p->options.goal != M2_TO_RUN ? eths_symbols_for(p, source) : NULL;
        if (eths) return eths;
        if (source || (is_wrong && *is_wrong)) return source ? source : symbols;
        if (symbols && (!folder || vt_m2_is_eth_key(symbols->symbols->key))) return symbols;
        if (symbols) stored = symbols;
    }
    return stored;
}

/* ---- Loading ---- */

static m2_interface *with_key(const m2_project *p, const m2_name *name, const uint16_t key[M2_KEY_WORDS]) {
    for (size_t i = 0; i < p->known.all.count; i++) {
        m2_interface *known = p->known.all.items[i];
        if (known->module->name == name && vt_m2_same_key(known->module->key, key)) return known;
    }
    return NULL;
}

/* No implementation could be had for more, and a symbol file has no room for their numbers. */
static void check_numbers(m2_compiler *c, const m2_module *definition) {
    if (definition->procedures_end > VT_MODULE_PROCEDURES)
        vt_m2_error(c, definition->place,
                    "the definition has %u procedures, and the Lilith's limit for a module is %d",
                    definition->procedures_end - 1, VT_MODULE_PROCEDURES - 1);
    else if (definition->variables_end > UINT16_MAX)
        vt_m2_error(c, definition->place,
                    "the variables of the definition take more than the Lilith's limit of %d words",
                    UINT16_MAX);
}

m2_module *vt_m2_check_file(m2_project *p, m2_file *file) {
    m2_compiler *c = &p->compiler;
    if (!vt_m2_use(p, file)) return NULL;
    size_t errors = c->errors;
    m2_file *outer = p->current;
    p->current = file;
    m2_module *module = vt_m2_check(c, file->unit);
    p->current = outer;
    if (module->kind == M2_DEFINITION) check_numbers(c, module);
    if (c->errors > errors || file->has_mistakes || file->lacks_import) return NULL;
    give_key(module, file->unit);
    return module;
}

/* Two copies of a definition are one module, which is the user's if either is. Under a fixed key, though, one
 * of them may have grown. */
static m2_interface *compile_definition(m2_project *p, m2_file *file) {
    m2_module *module = vt_m2_check_file(p, file);
    if (!module) return NULL;
    m2_interface *interface = with_key(p, module->name, module->key);
    const m2_unit *twin = interface ? interface->file->unit : NULL;
    bool is_copy = interface && interface->is_whole && (!twin || twin->digest == file->unit->digest);
    if (!is_copy) interface = vt_m2_add_interface(&p->compiler, &p->known, module);
    if (!is_copy || interface->file->folder->is_system) interface->file = file;
    return interface;
}

static void report_stale(m2_project *p, const m2_file *file, const m2_interface *other) {
    const char *name = file->module->text, *import = other->module->name->text;
    vt_m2_error(&p->compiler, (m2_place){.file = &file->raw},
                "module '%s' is stale: it was compiled against another version of '%s' than %s %s; compile "
                "%s.def again, or put it beside this file",
                name, import, other->is_whole ? "that in" : "was", other->file->raw.name, name);
}

static bool has_room(m2_project *p, m2_place place) {
    if (p->known.all.count < M2_MOST_DEFINITIONS && p->definitions.count < M2_MOST_DEFINITIONS) return true;
    if (!p->is_full)
        vt_m2_error(&p->compiler, place,
                    "there are more than the limit of %d definition modules, and the Lilith can load only %d",
                    M2_MOST_DEFINITIONS, VT_LILITH_MODULES);
    p->is_full = true;
    return false;
}

/* Of a module that has no file, each symbol file tells what it needs. They must agree on its key. */
static m2_interface *absent_unit(m2_project *p, m2_file *file, const m2_stored_unit *unit) {
    m2_interface *interface = with_key(p, unit->name, unit->key);
    for (size_t i = 0; !interface && i < p->known.all.count; i++) {
        const m2_interface *other = p->known.all.items[i];
        if (other->module->name != unit->name || other->is_whole) continue;
        report_stale(p, file, other);
        return NULL;
    }
    if (interface || !has_room(p, (m2_place){.file = &file->raw})) return interface;
    interface = vt_m2_add_empty_interface(&p->compiler, &p->known, unit->name, unit->key);
    interface->file = file;
    return interface;
}

static m2_interface *import_file(m2_project *p, m2_file *importer, m2_file *file, m2_place place);

/* The module that a symbol file was compiled against: the user's or the system's, as the key says. */
static m2_interface *resolve_unit(m2_project *p, m2_file *file, const m2_stored_unit *unit) {
    m2_sought name = {unit->name->text, false};
    m2_place whole = {.file = &file->raw};
    m2_file *ours = vt_m2_public_definition(p, name), *users = vt_m2_locate(p, file, name, NULL);
    m2_interface *system = ours ? import_file(p, file, ours, whole) : NULL;
    if (system && vt_m2_same_key(system->module->key, unit->key)) return system;
    if (!users) return absent_unit(p, file, unit);
    m2_interface *found = import_file(p, file, users, whole);
    if (!found || vt_m2_same_key(found->module->key, unit->key)) return found;
    report_stale(p, file, found);
    return NULL;
}

static m2_interface *read_definition(m2_project *p, m2_file *file) {
    m2_compiler *c = &p->compiler;
    if (!vt_m2_use(p, file)) return NULL;
    m2_symbol_file *symbols = file->symbols;
    size_t last = symbols->units.count - 1;
    m2_interface **units = (m2_interface **)vt_m2_take(c, last + 1, sizeof(m2_interface *));
    for (size_t i = 0; i < last; i++)
        if (!(units[i] = resolve_unit(p, file, &symbols->units.items[i]))) return NULL;
    m2_interface *own = with_key(p, symbols->name, symbols->key);
    if (own && own->is_whole) return own;
    units[last] = own ? own : vt_m2_add_empty_interface(c, &p->known, symbols->name, symbols->key);
    units[last]->file = file;
    if (vt_m2_read_symbols(c, &p->known, symbols, units)) return units[last];
    vt_m2_error(c, (m2_place){.file = &file->raw}, "%s", symbols->problem);
    return NULL;
}

m2_interface *vt_m2_load_definition(m2_project *p, m2_file *definition) {
    if (definition->is_loaded) return definition->interface;
    definition->is_loading = true;
    M2_APPEND(&p->compiler, p->definitions, definition);
    definition->interface =
        definition->kind == M2_SYM_FILE ? read_definition(p, definition) : compile_definition(p, definition);
    definition->is_loading = false;
    definition->is_loaded = true;
    return definition->interface;
}

/* ---- Imports ---- */

static void report_cycle(m2_project *p, const m2_file *importer, const m2_file *file, m2_place place) {
    m2_compiler *c = &p->compiler;
    const char *cycle = file->module->text;
    for (const m2_file *at = importer; at != file; at = at->importer)
        cycle = vt_m2_format(c, "%s -> %s", at->module->text, cycle);
    if (importer == file)
        vt_m2_error(c, place, "the definition module '%s' imports itself", cycle);
    else
        vt_m2_error(c, place,
                    "definition modules cannot import each other in a cycle: %s -> %s; move one of the "
                    "imports to an implementation",
                    file->module->text, cycle);
}

static m2_interface *import_file(m2_project *p, m2_file *importer, m2_file *file, m2_place place) {
    if (file->is_loaded) return file->interface;
    if (file->is_loading) {
        report_cycle(p, importer, file, place);
        return NULL;
    }
    size_t depth = 0;
    for (const m2_file *at = importer; at && at->is_loading; at = at->importer) depth++;
    if (depth == M2_DEEPEST_IMPORTS) {
        vt_m2_error(&p->compiler, place,
                    "definition modules import one another more than the limit of %d deep",
                    M2_DEEPEST_IMPORTS);
        return NULL;
    }
    if (!has_room(p, place)) return NULL;
    file->importer = importer;
    return vt_m2_load_definition(p, file);
}

static m2_interface *import_named(m2_project *p, m2_file *importer, const m2_name *name, m2_place place) {
    m2_sought sought = {name->text, false};
    bool is_wrong = false;
    m2_file *file = vt_m2_locate(p, importer, sought, &is_wrong);
    if (!file && !is_wrong) file = vt_m2_public_definition(p, sought);
    if (file) return import_file(p, importer, file, place);
    refuse_stray_symbols(p, importer, sought, &is_wrong);
    if (is_wrong)
        vt_m2_note(&p->compiler, place, "'%s' is needed here", name->text);
    else
        vt_m2_report_missing(p, importer, name, place);
    return NULL;
}

const m2_module *vt_m2_find_definition(m2_compiler *c, const m2_name *name, m2_place asked_at) {
    m2_project *p = c->finder;
    m2_file *importer = p->current;
    if (p->is_full || vt_m2_has_enough_errors(c)) {
        importer->lacks_import = true;
        return NULL;
    }
    size_t i = 0;
    while (i < importer->imports.count && importer->imports.items[i].name != name) i++;
    if (i == importer->imports.count) {
        m2_interface *interface = import_named(p, importer, name, asked_at);
        M2_APPEND(c, importer->imports, (m2_known_import){name, interface, asked_at});
    }
    const m2_interface *interface = importer->imports.items[i].interface;
    importer->lacks_import |= !interface;
    return interface ? interface->module : NULL;
}
