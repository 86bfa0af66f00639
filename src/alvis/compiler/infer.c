/* Resolves the names in an expression and infers its type. */
#include "alvis/compiler/types.h"

#include "alvis/compiler/foreign.h"
#include "alvis/format.h"

#include "base/amounts.h"

#define SCALAR(name) ((vt_ac_type){.scalar = VT_AC_##name})
#define ANY_LIST ((vt_ac_type){.scalar = VT_AC_ANY, .is_list = true})

const char *vt_ac_type_text(vt_ac_type type) {
    static const char *const texts[][2] = {
        [VT_AC_WRONG] = {"unknown", "a list"},
        [VT_AC_ANY] = {"a single value", "a list"},
        [VT_AC_NUMBER] = {"a number", "a list of numbers"},
        [VT_AC_WHOLE] = {"a whole number", "a list of whole numbers"},
        [VT_AC_INT] = {"Int", "[Int]"},
        [VT_AC_WORD] = {"Word", "[Word]"},
        [VT_AC_DOUBLE] = {"Double", "[Double]"},
        [VT_AC_CHAR] = {"Char", "[Char]"},
        [VT_AC_BOOL] = {"Bool", "[Bool]"},
    };
    return texts[type.scalar][type.is_list];
}

static bool admits(vt_ac_scalar open, vt_ac_scalar scalar) {
    return open == scalar || open == VT_AC_ANY ||
           (open == VT_AC_NUMBER && scalar > open && scalar <= VT_AC_DOUBLE) ||
           (open == VT_AC_WHOLE && scalar > open && scalar <= VT_AC_WORD);
}

bool vt_ac_unify(vt_ac_type *type, vt_ac_type other) {
    if (type->scalar == VT_AC_WRONG || other.scalar == VT_AC_WRONG) {
        *type = SCALAR(WRONG);
        return true;
    }
    if (type->is_list != other.is_list) return false;
    if (admits(type->scalar, other.scalar)) type->scalar = other.scalar;
    return admits(other.scalar, type->scalar);
}

vt_ac_type vt_ac_defaulted(vt_ac_type type) {
    if (type.scalar != VT_AC_WRONG && type.scalar < VT_AC_INT) type.scalar = VT_AC_INT;
    return type;
}

static vt_ac_type listed(vt_ac_type type, bool is_list) {
    return (vt_ac_type){.scalar = type.scalar, .is_list = is_list && type.scalar != VT_AC_WRONG};
}

static const char *conversion_hint(vt_ac_type a, vt_ac_type b) {
    bool are_numbers = a.scalar >= VT_AC_INT && a.scalar <= VT_AC_DOUBLE && b.scalar >= VT_AC_INT &&
                       b.scalar <= VT_AC_DOUBLE && !a.is_list && !b.is_list;
    return are_numbers ? "; 'fromIntegral' converts an Int or a Word" : "";
}

/* The operand's type narrowed to `wanted`. */
static vt_ac_type operand(const vt_ac_surroundings *in, const vt_ac_expression *e, vt_ac_expression *part,
                          vt_ac_type wanted) {
    vt_ac_type type = vt_ac_infer(in, part);
    if (vt_ac_unify(&type, wanted)) return type;
    const char *hint = conversion_hint(type, wanted);
    if (e->kind == VT_AC_FRACTION && *hint) hint = "; whole numbers are divided with `div`";
    if (e->kind == VT_AC_ADD && type.is_list) hint = "; lists are joined with '++'";
    vt_ac_error(in->c, part->span, "'%s' needs %s here, not %s%s", e->name.text, vt_ac_type_text(wanted),
                vt_ac_type_text(type), hint);
    return SCALAR(WRONG);
}

static vt_ac_type agree(vt_ac_context *c, const vt_ac_expression *e, vt_ac_type left, vt_ac_type right) {
    if (vt_ac_unify(&left, right)) return left;
    vt_ac_error(c, e->name.span, "the operands of '%s' do not match: %s and %s%s", e->name.text,
                vt_ac_type_text(e->left->type), vt_ac_type_text(e->right->type),
                conversion_hint(left, right));
    return SCALAR(WRONG);
}

static vt_ac_type both(const vt_ac_surroundings *in, vt_ac_expression *e, vt_ac_type wanted) {
    vt_ac_type left = operand(in, e, e->left, wanted);
    if (left.scalar == VT_AC_WRONG) wanted = left;
    return agree(in->c, e, left, operand(in, e, e->right, wanted));
}

static vt_ac_type yields(vt_ac_type operands, vt_ac_type result) {
    return operands.scalar == VT_AC_WRONG ? operands : result;
}

static vt_ac_type infer_list(const vt_ac_surroundings *in, vt_ac_expression *e) {
    vt_ac_type element = listed(e->type, false);
    for (vt_ac_expression *item = e->left; item; item = item->next) {
        vt_ac_type type = vt_ac_infer(in, item);
        if (vt_ac_unify(&element, type)) continue;
        if (type.is_list)
            vt_ac_error(in->c, item->span, "a list of lists" VT_AC_IS_HASKELL);
        else
            vt_ac_error(in->c, item->span, "a list's elements have one type, but this is %s after %s",
                        vt_ac_type_text(type), vt_ac_type_text(element));
        element = SCALAR(WRONG);
    }
    return listed(element, true);
}

static bool has_arguments(vt_ac_context *c, const vt_ac_expression *e, uint32_t count) {
    if (e->count == count) return true;
    bool is_like_c = e->count < count || (e->left && e->left->next);
    vt_ac_error(c, e->span, "'%s' takes %u argument%s, not %u%s", e->name.text, count, vt_plural(count),
                e->count,
                is_like_c && e->count ? "; put brackets around each that is more than one word" : "");
    return false;
}

static vt_ac_type infer_native(const vt_ac_surroundings *in, vt_ac_expression *e) {
    const vt_ac_native *native = e->native;
    if (native->result.scalar == VT_AC_WRONG || !has_arguments(in->c, e, native->count)) return SCALAR(WRONG);
    if (in->setting == VT_AC_IN_CONSTANT || in->setting == VT_AC_IN_INVARIANT) {
        vt_ac_error(in->c, e->name.span, "%s cannot call a native function",
                    in->setting == VT_AC_IN_CONSTANT ? "a constant" : "an invariant");
        return SCALAR(WRONG);
    }
    if (native->count > VT_AVM_MAX_ARGUMENTS)
        vt_ac_error(in->c, e->name.span, "a native function takes at most %d arguments",
                    VT_AVM_MAX_ARGUMENTS);
    vt_ac_type result = native->result;
    const vt_ac_parameter *parameter = native->parameters;
    e->kind = VT_AC_NATIVE;
    for (vt_ac_expression *argument = e->left; argument;
         argument = argument->next, parameter = parameter->next)
        result = yields(operand(in, e, argument, parameter->type), result);
    return result;
}

static vt_ac_type infer_variable(const vt_ac_surroundings *in, vt_ac_expression *e) {
    if (in->setting == VT_AC_IN_CONSTANT) {
        vt_ac_error(in->c, e->name.span, "a first value must be constant, and '%s' is a variable",
                    e->name.text);
    } else if (e->count) {
        vt_ac_error(in->c, e->span, "'%s' is a variable, and takes no argument; %s", e->name.text,
                    e->left->kind == VT_AC_LIST && e->variable->type.is_list
                        ? "a list is read with 'head' and 'tail'"
                        : "is an operator or a ';' missing?");
    } else {
        e->kind = VT_AC_VARIABLE;
        return e->variable->type;
    }
    return SCALAR(WRONG);
}

static void report_unknown(const vt_ac_surroundings *in, vt_ac_name name, const char *const *functions) {
    vt_ac_context *c = in->c;
    const vt_ac_agent *owner =
        in->setting == VT_AC_IN_INVARIANT && c->errors < VT_MOST_DIAGNOSTICS ? c->model.agents : NULL;
    while (owner && !vt_ac_find(c, &owner->body->variable_names, name)) owner = owner->next;
    const char *hint = vt_ac_hint(c, name.text, in->body ? &in->body->variable_names : NULL, functions);
    if (!*hint) hint = vt_ac_hint(c, name.text, &c->model.native_names, NULL);
    if (owner)
        vt_ac_error(c, name.span, "an invariant names a variable with its agent, as in '%s.%s'",
                    owner->name.text, name.text);
    else if (in->setting == VT_AC_IN_INVARIANT && vt_ac_find(c, &c->model.agent_names, name))
        vt_ac_error(c, name.span, "'%s' is an agent; go on with '.variable', '@label' or 'is MODE'",
                    name.text);
    else if (vt_ac_is_haskell_function(name.text) || vt_ac_is_haskell_keyword(name.text))
        vt_ac_error(c, name.span, "'%s'" VT_AC_IS_HASKELL, name.text);
    else
        vt_ac_error(c, name.span, "'%s' is not defined%s", name.text, hint);
}

/* A variable or a native function hides a function of Haskell's that has its name. */
static vt_ac_type infer_application(const vt_ac_surroundings *in, vt_ac_expression *e) {
    static const char *const names[] = {"not", "head", "tail", "length", "fromIntegral",
                                        "div", "mod",  "True", "False",  NULL};
    static const vt_ac_operation kinds[] = {VT_AC_NOT,     VT_AC_HEAD, VT_AC_TAIL, VT_AC_LENGTH,
                                            VT_AC_CONVERT, VT_AC_DIV,  VT_AC_MOD};
    e->variable = in->body ? vt_ac_find(in->c, &in->body->variable_names, e->name) : NULL;
    if (e->variable) return infer_variable(in, e);
    e->native = vt_ac_find(in->c, &in->c->model.native_names, e->name);
    if (e->native) return infer_native(in, e);
    for (size_t i = 0; i < VT_COUNT(kinds); i++) {
        if (strcmp(e->name.text, names[i]) != 0) continue;
        if (!has_arguments(in->c, e, kinds[i] >= VT_AC_DIV ? 2 : 1)) return SCALAR(WRONG);
        e->kind = kinds[i];
        e->right = e->left->next;
        e->left->next = NULL;
        return vt_ac_infer(in, e);
    }
    report_unknown(in, e->name, names);
    return SCALAR(WRONG);
}

static vt_ac_type infer_ready(const vt_ac_surroundings *in, vt_ac_expression *e) {
    if (in->setting != VT_AC_IN_GUARD) {
        vt_ac_error(in->c, e->span,
                    "'ready' may stand only in the guard of an 'if', 'elseif', 'loop' or 'alt'");
        return SCALAR(WRONG);
    }
    for (vt_ac_expression *offer = e->left; offer; offer = offer->next) {
        offer->right = in->body->offers;
        in->body->offers = offer;
    }
    return SCALAR(BOOL);
}

static vt_ac_type infer(const vt_ac_surroundings *in, vt_ac_expression *e) {
    vt_ac_type left = {0};
    switch (e->kind) {
    case VT_AC_BROKEN:
    case VT_AC_OFFER: break;
    case VT_AC_LITERAL:
    case VT_AC_VARIABLE:
    case VT_AC_NATIVE: return e->type;
    case VT_AC_LIST: return infer_list(in, e);
    case VT_AC_APPLY: return infer_application(in, e);
    case VT_AC_READY: return infer_ready(in, e);
    case VT_AC_MEMBER:
    case VT_AC_IN_MODE:
    case VT_AC_AT_PLACE: return vt_ac_infer_observation(in->c, e);
    case VT_AC_ANNOTATED: e->name.text = "::"; return operand(in, e, e->left, e->type);
    case VT_AC_NEGATE: return operand(in, e, e->left, SCALAR(NUMBER));
    case VT_AC_NOT: return operand(in, e, e->left, SCALAR(BOOL));
    case VT_AC_HEAD: return listed(operand(in, e, e->left, ANY_LIST), false);
    case VT_AC_TAIL: return operand(in, e, e->left, ANY_LIST);
    case VT_AC_LENGTH: return yields(operand(in, e, e->left, ANY_LIST), SCALAR(INT));
    case VT_AC_CONVERT: return yields(operand(in, e, e->left, SCALAR(WHOLE)), SCALAR(NUMBER));
    case VT_AC_OR:
    case VT_AC_AND: return both(in, e, SCALAR(BOOL));
    case VT_AC_EQ:
    case VT_AC_NE:
    case VT_AC_LT:
    case VT_AC_LE:
    case VT_AC_GT:
    case VT_AC_GE:
        left = vt_ac_infer(in, e->left);
        return yields(agree(in->c, e, left, vt_ac_infer(in, e->right)), SCALAR(BOOL));
    case VT_AC_CONS:
        left = listed(operand(in, e, e->left, SCALAR(ANY)), true);
        return agree(in->c, e, left, operand(in, e, e->right, ANY_LIST));
    case VT_AC_JOIN: return both(in, e, ANY_LIST);
    case VT_AC_ADD:
    case VT_AC_SUB:
    case VT_AC_MUL: return both(in, e, SCALAR(NUMBER));
    case VT_AC_FRACTION: return both(in, e, SCALAR(DOUBLE));
    case VT_AC_DIV:
    case VT_AC_MOD: return both(in, e, SCALAR(WHOLE));
    }
    return SCALAR(WRONG);
}

vt_ac_type vt_ac_infer(const vt_ac_surroundings *in, vt_ac_expression *e) {
    vt_ac_type type = infer(in, e);
    e->type = type;
    return type;
}

bool vt_ac_check_expression(const vt_ac_surroundings *in, vt_ac_expression *e, vt_ac_type wanted,
                            const char *what) {
    size_t errors = in->c->errors;
    vt_ac_type type = vt_ac_infer(in, e);
    if (!vt_ac_unify(&type, wanted)) {
        vt_ac_error(in->c, e->span, "%s must be %s, not %s%s", what, vt_ac_type_text(wanted),
                    vt_ac_type_text(type), type.scalar == VT_AC_DOUBLE ? "" : conversion_hint(type, wanted));
        return false;
    }
    vt_ac_settle(in->c, e, type);
    return type.scalar != VT_AC_WRONG && in->c->errors == errors;
}
