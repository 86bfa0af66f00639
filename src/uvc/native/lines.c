/* Collects the lines of a generated function, finds those that are needed, and prints them. */
#include "uvc/native/lines.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { DEEPEST_EXPRESSION = 6 };

void vt_body_begin(vt_body *body) {
    body->lines.count = body->edges.count = body->snapshots.count = 0;
    vt_buffer_truncate(&body->texts, 0);
    vt_add_line(body, (vt_line){.role = VT_LINE_CONSTANT});
}

bool vt_body_failed(const vt_body *body) {
    return body->lines.failed || body->edges.failed || body->snapshots.failed || body->texts.failed;
}

void vt_body_free(vt_body *body) {
    free(body->lines.items);
    free(body->edges.items);
    free(body->snapshots.items);
    vt_buffer_free(&body->texts);
}

vt_id vt_add_line(vt_body *body, vt_line line) {
    if (line.role == VT_LINE_PURE || line.role == VT_LINE_SCALED) {
        for (size_t i = 0; i < VT_COUNT(line.operands.of); i++) {
            uint32_t below = body->lines.items[line.operands.of[i]].depth;
            if (below > line.depth) line.depth = below;
        }
        if (line.role == VT_LINE_PURE && ++line.depth > DEEPEST_EXPRESSION) {
            line.role = VT_LINE_READ;
            line.depth = 0;
        }
    }
    return VT_PUSH(body->lines, line) ? (vt_id)body->lines.count - 1 : 0;
}

vt_id vt_add_text(vt_body *body, vt_line_role role, vt_operands operands, const char *format, ...) {
    vt_line line = {.role = role, .operands = operands, .text = (uint32_t)body->texts.size};
    va_list arguments;
    va_start(arguments, format);
    vt_buffer_vprintf(&body->texts, format, arguments);
    va_end(arguments);
    vt_buffer_extend(&body->texts, 1);
    return vt_add_line(body, line);
}

/* A scaled value is always written in place, so each of its uses is a use of its operand. */
static void use(vt_body *body, vt_id id, vt_indices *newly_needed) {
    if (body->lines.items[id].role == VT_LINE_SCALED) id = body->lines.items[id].operands.of[0];
    if (!body->lines.items[id].uses++ && !VT_PUSH(*newly_needed, id)) body->lines.failed = true;
}

static void count_uses(vt_body *body) {
    vt_indices needed = {0};
    for (vt_id id = 0; id < body->lines.count; id++)
        if (body->lines.items[id].role >= VT_LINE_STATEMENT) use(body, id, &needed);
    while (needed.count) {
        const vt_line *line = &body->lines.items[needed.items[--needed.count]];
        for (size_t i = 0; i < VT_COUNT(line->operands.of); i++) use(body, line->operands.of[i], &needed);
        if (line->role != VT_LINE_MERGE) continue;
        for (uint32_t e = body->joins[line->join].last_edge; e; e = body->edges.items[e - 1].previous)
            use(body, body->snapshots.items[body->edges.items[e - 1].registers + line->index], &needed);
    }
    free(needed.items);
}

static bool has_variable(const vt_line *line) {
    if (line->role == VT_LINE_PURE) return line->uses > 1;
    return line->uses && (line->role == VT_LINE_READ || line->role == VT_LINE_MERGE);
}

static bool is_loop_merge(const vt_body *body, const vt_line *line) {
    return line->role == VT_LINE_MERGE && body->joins[line->join].is_loop;
}

static void print_text(const vt_body *body, const vt_line *line, vt_buffer *out);

static void print_term(vt_buffer *out, vt_wide number) {
    bool negative = (int64_t)(uint64_t)number < 0;
    vt_buffer_printf(out, "%s%" PRIu64 "ull", negative ? " - " : " + ",
                     (uint64_t)(negative ? -number : number));
}

static void print_value(const vt_body *body, vt_id id, vt_buffer *out) {
    const vt_line *line = &body->lines.items[id];
    if (line->role == VT_LINE_CONSTANT) {
        vt_buffer_printf(out, "%" PRIu64 "ull", (uint64_t)line->offset);
    } else if (has_variable(line)) {
        vt_buffer_printf(out, "v%" PRIu32, id);
    } else if (line->role == VT_LINE_SCALED) {
        vt_buffer_puts(out, line->scale < 0 ? "(-" : "(");
        print_value(body, line->operands.of[0], out);
        uint64_t scale = (uint64_t)(line->scale < 0 ? -line->scale : line->scale);
        /* GCC finds a swap of bytes among shifts, but not among products. */
        if (scale >= 256 && !(scale & (scale - 1)) && !(uint64_t)line->offset)
            vt_buffer_printf(out, " << %d", __builtin_ctzll(scale));
        else if (scale != 1)
            vt_buffer_printf(out, " * %" PRIu64 "ull", scale);
        if ((uint64_t)line->offset) print_term(out, line->offset);
        vt_buffer_puts(out, ")");
    } else {
        vt_buffer_puts(out, "(");
        print_text(body, line, out);
        vt_buffer_puts(out, ")");
    }
}

static void print_text(const vt_body *body, const vt_line *line, vt_buffer *out) {
    for (const char *text = vt_buffer_text(&body->texts) + line->text;; text += 2) {
        size_t plain = strcspn(text, "$");
        vt_buffer_append(out, text, plain);
        text += plain;
        if (!*text) return;
        print_value(body, line->operands.of[text[1] - '0'], out);
    }
}

/* At a loop a merge is given its value in a second variable, since another's new value may need its old one.
 */
static void print_jump(const vt_body *body, const vt_line *line, vt_buffer *out) {
    const vt_join *join = &body->joins[line->join];
    const vt_edge *edge = &body->edges.items[line->index];
    print_text(body, line, out);
    vt_buffer_puts(out, "{ ");
    for (vt_id id = join->first_merge; id < join->first_merge + join->merge_count; id++) {
        const vt_line *merge = &body->lines.items[id];
        vt_id value = body->snapshots.items[edge->registers + merge->index];
        if (!merge->uses || value == id) continue;
        vt_buffer_printf(out, "%s%" PRIu32 " = ", join->is_loop ? "in" : "v", id);
        print_value(body, value, out);
        vt_buffer_puts(out, "; ");
    }
    if (edge->steps) vt_buffer_printf(out, "fuel -= %" PRId64 "; ", edge->steps);
    if (edge->backward) vt_buffer_puts(out, "if (fuel < 0) goto no_steps; ");
    vt_buffer_printf(out, "goto at%" PRIu32 "; }", join->address);
}

size_t vt_body_print(vt_body *body, size_t most, vt_buffer *text) {
    size_t variables = 0;
    count_uses(body);
    for (vt_id id = 0; id < body->lines.count; id++) {
        const vt_line *line = &body->lines.items[id];
        if (!has_variable(line)) continue;
        vt_buffer_printf(text, "%sv%" PRIu32, variables % 16 ? ", " : variables ? ";\nu64 " : "u64 ", id);
        if (is_loop_merge(body, line)) vt_buffer_printf(text, ", in%" PRIu32, id);
        variables++;
    }
    if (variables) vt_buffer_puts(text, ";\n");
    for (vt_id id = 0; id < body->lines.count && text->size <= most; id++) {
        const vt_line *line = &body->lines.items[id];
        if (line->role == VT_LINE_JUMP) {
            print_jump(body, line, text);
        } else if (line->role == VT_LINE_STATEMENT) {
            print_text(body, line, text);
        } else if (!has_variable(line) || (line->role == VT_LINE_MERGE && !is_loop_merge(body, line))) {
            continue;
        } else if (line->role == VT_LINE_MERGE) {
            vt_buffer_printf(text, "v%" PRIu32 " = in%" PRIu32 ";", id, id);
        } else {
            vt_buffer_printf(text, "v%" PRIu32 " = ", id);
            print_text(body, line, text);
            vt_buffer_puts(text, ";");
        }
        vt_buffer_puts(text, "\n");
    }
    return variables;
}
