/* What the page shows of a started RAMM: a View of web/src/machines/ramm/view.ts. */
#include "ramm/parts.h"
#include "ramm/type.h"
#include "web/ramm/cycle.h"
#include "web/ramm/replica.h"
#include "web/started.h"

static const char *kind_of(const vt_map_line *line, int word) {
    if (word == VT_RAMM_UNSET) return "unset";
    return line && !line->is_data ? "code" : "data";
}

static void reply_cell(const vt_machine *m, int address) {
    const vt_source_map *map = &m->program->map;
    const vt_map_line *line = vt_source_map_line(map, (vt_address){0, (uint64_t)address});
    int word = vt_ramm_core(m)->guest.cells[address];
    vt_buffer instruction = {0};
    if (line && !line->is_data) vt_ramm_write_instruction(word, map, &instruction);
    vt_reply_object(NULL);
    vt_reply_text("text", vt_ramm_word_text(word).text);
    vt_reply_text("kind", kind_of(line, word));
    vt_reply_text("label", vt_ramm_cell_name(map, address).text);
    vt_reply_taken("instruction", &instruction);
    vt_reply_close();
}

static vt_status reply_last_cycle(vt_history *history, vt_error *error) {
    vt_machine *copy;
    vt_status status = vt_web_replica(history, vt_history_now(history) - 1, &copy, error);
    if (status == VT_OK) vt_reply_ramm_cycle("last", copy);
    vt_machine_free(copy);
    return status;
}

VT_WEB_CALL(ramm_view) {
    vt_debugger *debugger;
    vt_status status = vt_web_debugger(&debugger, error);
    if (status != VT_OK) return status;
    vt_machine *m = vt_debug_machine(debugger);
    if (m->program->type != &vt_ramm_type) return VT_REFUSE(error, "no RAMM program is started");
    vt_reply_number("steps", (double)m->steps);
    vt_reply_number("pc", vt_ramm_core(m)->guest.pc);
    vt_reply_list("cells");
    for (int address = 0; address < VT_RAMM_CELLS; address++) reply_cell(m, address);
    vt_reply_close();
    if (!m->ended) vt_reply_ramm_preview("next", m);
    return m->steps ? reply_last_cycle(&debugger->history, error) : VT_OK;
}
