/* Writes a compiled model as fields, and reads it back. */
#include "alvis/compiler/transfer.h"

/* With its zero; NULL has no bytes. */
static void put_text(vt_buffer *out, const char *text) {
    vt_put_counted(out, (vt_bytes){(const uint8_t *)text, text ? strlen(text) + 1 : 0});
}

static void put_position(vt_buffer *out, vt_alvis_position position) {
    vt_put_field(out, position.line, 4);
    vt_put_field(out, position.column, 4);
}

void vt_alvis_compiled_put(vt_buffer *out, const vt_alvis_compiled *compiled) {
    vt_put_counted(out, vt_buffer_bytes(&compiled->image));
    put_text(out, compiled->file.name);
    put_text(out, (const char *)compiled->file.bytes.data);
    vt_put_field(out, compiled->agent_count, 4);
    for (size_t i = 0; i < compiled->agent_count; i++) {
        const vt_alvis_source_agent *agent = &compiled->agents[i];
        put_text(out, agent->name);
        put_position(out, agent->position);
        vt_put_field(out, agent->statement_count, 4);
        for (size_t k = 0; k < agent->statement_count; k++) {
            put_position(out, agent->statements[k].position);
            vt_put_field(out, agent->statements[k].offset, 2);
            put_text(out, agent->statements[k].text);
            put_text(out, agent->statements[k].label);
        }
    }
}

/* A lack of memory fails the cursor. */
static void *take_room(vt_cursor *in, vt_arena *arena, size_t size) {
    void *room = vt_arena_take(arena, size + 1);
    in->failed |= !room;
    return room;
}

static const char *take_text(vt_cursor *in, vt_arena *arena) {
    vt_bytes text = vt_take_counted(in);
    char *copy = text.size ? take_room(in, arena, text.size) : NULL;
    return copy ? memcpy(copy, text.data, text.size) : NULL;
}

static vt_alvis_position take_position(vt_cursor *in) {
    uint32_t line = (uint32_t)vt_take_field(in, 4);
    return (vt_alvis_position){line, (uint32_t)vt_take_field(in, 4)};
}

static void take_agent(vt_cursor *in, vt_arena *arena, vt_alvis_source_agent *agent) {
    agent->name = take_text(in, arena);
    agent->position = take_position(in);
    agent->statement_count = (size_t)vt_take_field(in, 4);
    vt_alvis_source_statement *statements = take_room(in, arena, agent->statement_count * sizeof *statements);
    for (size_t i = 0; statements && i < agent->statement_count; i++) {
        statements[i].position = take_position(in);
        statements[i].offset = (uint16_t)vt_take_field(in, 2);
        statements[i].text = take_text(in, arena);
        statements[i].label = take_text(in, arena);
    }
    agent->statements = statements;
}

bool vt_alvis_compiled_take(vt_cursor *in, vt_alvis_compiled *compiled) {
    *compiled = (vt_alvis_compiled){0};
    vt_arena *arena = &compiled->arena;
    vt_bytes image = vt_take_counted(in);
    vt_buffer_append(&compiled->image, image.data, image.size);
    compiled->file.name = take_text(in, arena);
    const char *text = take_text(in, arena);
    compiled->file.bytes = (vt_bytes){(const uint8_t *)text, text ? strlen(text) : 0};
    compiled->agent_count = (size_t)vt_take_field(in, 4);
    vt_alvis_source_agent *agents = take_room(in, arena, compiled->agent_count * sizeof *agents);
    for (size_t i = 0; agents && i < compiled->agent_count; i++) take_agent(in, arena, &agents[i]);
    compiled->agents = agents;
    if (!in->failed && !compiled->image.failed) return true;
    vt_alvis_compiled_free(compiled);
    return false;
}
