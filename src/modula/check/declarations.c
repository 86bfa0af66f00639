/* Enters the names that a block declares, and works out what each means when that is first asked for. */
#include "modula/check/checker.h"

#include "base/amounts.h"

enum { HIGHEST_PRIORITY = 15, MOST_UNDER_WAY = 1000 };

m2_scope *vt_m2_new_scope(m2_checker *k, m2_scope *outer, const m2_declaration *declaration,
                          m2_symbol *symbol) {
    m2_scope *scope = M2_NEW(k->c, m2_scope, .outer = outer, .declaration = declaration, .symbol = symbol);
    scope->pervasive = k->standard->pervasive->exports;
    scope->owner = symbol && symbol->procedure ? symbol->procedure : outer ? outer->owner : NULL;
    scope->level = outer ? outer->level + 1 : 0;
    scope->priority = outer ? outer->priority : M2_NO_PRIORITY;
    return scope;
}

m2_symbol *vt_m2_new_symbol(m2_checker *k, const m2_scope *scope, m2_symbol_kind kind, m2_identifier id) {
    return M2_NEW(k->c, m2_symbol, .kind = kind, .name = id.name, .place = id.place, .module = k->module,
                  .owner = scope->owner, .within = vt_m2_is_local_module(scope) ? scope->symbol : NULL);
}

/* ---- Entering the names ---- */

static m2_pending *declare(m2_checker *k, m2_scope *scope, m2_symbol_kind kind, m2_identifier id) {
    m2_symbol *symbol = vt_m2_new_symbol(k, scope, kind, id);
    m2_pending *pending = M2_NEW(k->c, m2_pending, .scope = scope, .symbol = symbol);
    vt_m2_enter(k, scope, (m2_entry){id.name, symbol, &symbol->place, M2_DECLARED});
    M2_APPEND(k->c, scope->members, pending);
    return pending;
}

static m2_type *collect_enumeration(m2_checker *k, m2_scope *scope, const m2_type_phrase *phrase) {
    m2_type *type = vt_m2_new_type(k->c, M2_ENUMERATION, NULL);
    for (const m2_identifier *id = phrase->values; id; id = id->next) {
        if (type->members.count == M2_MOST_ELEMENTS)
            vt_m2_error(k->c, id->place, "an enumeration can have at most %d constants", M2_MOST_ELEMENTS);
        vt_m2_add_constant(k->c, type, declare(k, scope, M2_IS_CONSTANT, *id)->symbol);
    }
    return type;
}

static void collect_in_type(m2_checker *k, m2_scope *scope, const m2_type_phrase *phrase);

static void collect_in_fields(m2_checker *k, m2_scope *scope, const m2_field_phrase *fields) {
    for (const m2_field_phrase *field = fields; field; field = field->next) {
        collect_in_type(k, scope, field->type);
        for (const m2_variant *variant = field->variants; variant; variant = variant->next)
            collect_in_fields(k, scope, variant->fields);
    }
}

/* The constants of an enumeration belong to the scope, however deep in a type it is written. */
static void collect_in_type(m2_checker *k, m2_scope *scope, const m2_type_phrase *phrase) {
    for (; phrase; phrase = phrase->base) {
        if (phrase->kind == M2_WRITTEN_ENUMERATION) collect_enumeration(k, scope, phrase);
        collect_in_type(k, scope, phrase->index);
        collect_in_fields(k, scope, phrase->fields);
    }
}

static m2_pending *postpone(m2_checker *k, m2_scope *scope, m2_symbol_kind kind, const m2_declaration *d) {
    m2_pending *pending = declare(k, scope, kind, d->id);
    pending->declaration = d;
    return pending->symbol->pending = pending;
}

static void collect_type(m2_checker *k, m2_scope *scope, const m2_declaration *d) {
    if (!d->type || d->type->kind != M2_WRITTEN_ENUMERATION) {
        postpone(k, scope, M2_IS_TYPE, d);
        collect_in_type(k, scope, d->type);
        return;
    }
    m2_symbol *symbol = declare(k, scope, M2_IS_TYPE, d->id)->symbol;
    m2_type *type = collect_enumeration(k, scope, d->type);
    type->named = symbol;
    symbol->type = type;
}

static void collect_procedure(m2_checker *k, m2_scope *scope, const m2_declaration *d) {
    bool is_definition = k->module->kind == M2_DEFINITION;
    m2_symbol *symbol = vt_m2_find(&scope->names, d->id.name);
    m2_pending *pending = symbol && symbol->kind == M2_IS_PROCEDURE ? symbol->pending : NULL;
    if (pending && !is_definition && !pending->declaration->block && d->block) {
        pending->forward = pending->declaration;
        pending->declaration = d;
        symbol->place = d->id.place;
    } else {
        symbol = postpone(k, scope, M2_IS_PROCEDURE, d)->symbol;
        if (!is_definition)
            symbol->procedure = M2_NEW(k->c, m2_procedure, .symbol = symbol, .outer = scope->owner);
    }
    if (symbol->procedure) symbol->procedure->is_code = d->block && d->block->is_code;
}

static void collect_module(m2_checker *k, m2_scope *scope, const m2_declaration *d) {
    m2_pending *pending = declare(k, scope, M2_IS_MODULE, d->id);
    pending->symbol->exports = vt_m2_take(k->c, 1, sizeof(m2_table));
    pending->symbol->is_qualified = d->is_qualified;
    pending->symbol->scope = pending->inner = vt_m2_new_scope(k, scope, d, pending->symbol);
    vt_m2_collect(k, pending->inner);
}

void vt_m2_collect(m2_checker *k, m2_scope *scope) {
    const m2_pending *list = NULL; /* the first variable of the latest list */
    for (const m2_declaration *d = scope->declaration->block->declarations; d; d = d->next) {
        switch (d->kind) {
        case M2_DECLARE_CONSTANT: postpone(k, scope, M2_IS_CONSTANT, d); break;
        case M2_DECLARE_TYPE: collect_type(k, scope, d); break;
        case M2_DECLARE_PROCEDURE: collect_procedure(k, scope, d); break;
        case M2_DECLARE_MODULE: collect_module(k, scope, d); break;
        case M2_DECLARE_VARIABLE:
            if (list && list->declaration->type == d->type) {
                postpone(k, scope, M2_IS_VARIABLE, d)->first_of_list = list->symbol;
                break;
            }
            list = postpone(k, scope, M2_IS_VARIABLE, d);
            collect_in_type(k, scope, d->type);
        }
    }
}

/* ---- Headings that must agree ---- */

static const char *parameter_text(m2_checker *k, const m2_symbol *parameter) {
    return vt_m2_format(k->c, "%s%s", parameter->is_var ? "VAR " : "", vt_m2_type_text(k, parameter->type));
}

static const char *result_text(m2_checker *k, const m2_type *heading) {
    return heading->base ? vt_m2_type_text(k, heading->base) : "nothing";
}

static bool match_parameters(m2_checker *k, const m2_symbol *procedure, const m2_type *earlier,
                             const char *what) {
    const m2_symbols *now = &procedure->type->members, *before = &earlier->members;
    for (size_t i = 0; i < now->count; i++) {
        const m2_symbol *a = now->items[i], *b = before->items[i];
        if (a->is_var == b->is_var && vt_m2_same_type(a->type, b->type)) continue;
        vt_m2_error(k->c, a->place, "parameter %zu of '%s' is %s here, but %s in %s", i + 1,
                    procedure->name->text, parameter_text(k, a), parameter_text(k, b), what);
        return false;
    }
    return true;
}

void vt_m2_match_heading(m2_checker *k, const m2_symbol *procedure, const m2_symbol *earlier,
                         const char *what) {
    const m2_type *now = procedure->type, *before = earlier->type;
    if (now->form == M2_WRONG || before->form == M2_WRONG || vt_m2_same_signature(k, now, before)) return;
    const char *name = procedure->name->text;
    size_t count = now->members.count;
    if (count != before->members.count)
        vt_m2_error(k->c, procedure->place, "'%s' has %zu parameter%s here, but %zu in %s", name, count,
                    vt_plural(count), before->members.count, what);
    else if (match_parameters(k, procedure, before, what))
        vt_m2_error(k->c, procedure->place, "'%s' returns %s here, but %s in %s", name, result_text(k, now),
                    result_text(k, before), what);
    vt_m2_note(k->c, earlier->place, "%s is here", what);
}

/* ---- Working out the meanings ---- */

static void resolve_constant(m2_checker *k, m2_symbol *symbol, const m2_declaration *d) {
    const m2_expression *value = vt_m2_constant(k, d->value, "the value of a constant");
    symbol->type = value->type;
    symbol->value = value->value;
}

static void resolve_type(m2_checker *k, m2_symbol *symbol, const m2_declaration *d) {
    if (d->type) {
        symbol->type = vt_m2_written_type(k, d->type, symbol);
    } else if (k->module->kind == M2_DEFINITION) {
        m2_type *opaque = vt_m2_new_type(k->c, M2_OPAQUE, NULL);
        opaque->named = symbol;
        symbol->type = opaque;
    } else {
        vt_m2_error(k->c, d->id.place, "'%s' needs '=' and a type; only a definition module has opaque types",
                    d->id.name->text);
        symbol->type = k->standard->wrong;
    }
}

static void resolve_variable(m2_checker *k, m2_symbol *symbol, const m2_pending *pending) {
    const m2_declaration *d = pending->declaration;
    symbol->type = pending->first_of_list ? vt_m2_resolve(k, pending->first_of_list, d->id.place)->type
                                          : vt_m2_written_type(k, d->type, NULL);
    int64_t address = 0;
    if (!d->value) return;
    symbol->is_absolute =
        vt_m2_whole_constant(k, d->value, "an address", (m2_label){0, UINT16_MAX}, &address);
    symbol->number = (uint32_t)address;
}

static void resolve_procedure(m2_checker *k, m2_symbol *symbol, const m2_pending *pending) {
    symbol->type = vt_m2_written_heading(k, pending->declaration->type);
    symbol->value.procedure = symbol;
}

static bool can_resolve(m2_checker *k, const m2_symbol *symbol, m2_place used_at) {
    const char *name = symbol->name->text;
    if (symbol->pending->is_under_way) {
        vt_m2_error(k->c, used_at, "'%s' is defined in terms of itself%s", name,
                    symbol->kind == M2_IS_TYPE ? "; a type can contain itself only through a POINTER" : "");
        if (symbol->place.line != used_at.line) vt_m2_note_declaration(k, symbol);
        return false;
    }
    if (k->under_way < MOST_UNDER_WAY && k->depth <= M2_LONGEST_CHAIN) return true;
    vt_m2_error(k->c, used_at,
                "too many declarations wait for later ones (the limit is %d, with %d operators); declare "
                "'%s' earlier",
                MOST_UNDER_WAY, M2_LONGEST_CHAIN, name);
    return false;
}

m2_symbol *vt_m2_resolve(m2_checker *k, m2_symbol *symbol, m2_place used_at) {
    m2_pending *pending = symbol->pending;
    if (!pending) return symbol;
    if (!can_resolve(k, symbol, used_at)) return vt_m2_wrong_symbol(k, symbol->name);
    m2_scope *scope = k->scope;
    k->scope = pending->scope;
    k->under_way++;
    pending->is_under_way = true;
    if (symbol->kind == M2_IS_CONSTANT) resolve_constant(k, symbol, pending->declaration);
    if (symbol->kind == M2_IS_TYPE) resolve_type(k, symbol, pending->declaration);
    if (symbol->kind == M2_IS_VARIABLE) resolve_variable(k, symbol, pending);
    if (symbol->kind == M2_IS_PROCEDURE) resolve_procedure(k, symbol, pending);
    symbol->pending = NULL;
    k->under_way--;
    k->scope = scope;
    return symbol;
}

/* A local module's priority is written among the names of its surroundings, or else its own. */
static void resolve_priority(m2_checker *k, m2_scope *scope) {
    const m2_phrase *phrase = scope->declaration->value;
    int64_t priority = scope->outer ? scope->outer->priority : M2_NO_PRIORITY;
    bool is_own = phrase && phrase->kind == M2_PHRASE_NAME && vt_m2_entry(&scope->names, phrase->name);
    k->scope = scope->outer && !is_own ? scope->outer : scope;
    if (phrase) vt_m2_whole_constant(k, phrase, "a priority", (m2_label){0, HIGHEST_PRIORITY}, &priority);
    scope->priority = (int)priority;
}

static void resolve_members(m2_checker *k, m2_scope *scope) {
    if (scope->declaration->kind == M2_DECLARE_MODULE) resolve_priority(k, scope);
    for (size_t i = 0; i < scope->members.count; i++) {
        const m2_pending *member = scope->members.items[i];
        vt_m2_resolve(k, member->symbol, member->symbol->place);
        if (member->inner) resolve_members(k, member->inner);
    }
}

void vt_m2_resolve_all(m2_checker *k, m2_scope *scope) {
    resolve_members(k, scope);
    for (size_t i = 0; i < k->incomplete_types.count; i++) vt_m2_complete(k, k->incomplete_types.items[i]);
    k->incomplete_types.count = 0;
    k->scope = scope;
}
