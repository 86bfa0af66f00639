/* Sets the page's breakpoints in the debugger. */
#include "web/session.h"

static const char *field(size_t index, const char *name) {
    return vt_request_item("breakpoints", index, name);
}

static vt_status find_places(vt_debugger *d, size_t index, vt_addresses *places, vt_error *error) {
    if (vt_request_has(field(index, "address")))
        return VT_PUSH(*places, vt_request_address(field(index, "address"))) ? VT_OK : VT_FAIL_MEMORY(error);
    vt_buffer place = {0};
    vt_buffer_printf(&place, "%s:%" PRIu64, vt_request_text(field(index, "file")),
                     vt_request_whole(field(index, "line"), 0));
    vt_status status = vt_find_code(d, vt_buffer_text(&place), places, error);
    vt_buffer_free(&place);
    return status;
}

static vt_status read_condition(vt_debugger *d, size_t index, vt_point *point, vt_error *error) {
    vt_bytes text = vt_request_bytes(field(index, "condition"));
    vt_scope scope = vt_debug_scope(d);
    scope.binds_later = true;
    scope.at = point->addresses.items;
    return text.size ? vt_expression_parse(&scope, text, &point->condition, error) : VT_OK;
}

static vt_status place(vt_web_session *s, size_t index, vt_error *error) {
    vt_debugger *d = s->debugger;
    vt_point made = {0};
    vt_status status = find_places(d, index, &made.addresses, error);
    if (status == VT_OK) status = read_condition(d, index, &made, error);
    if (status != VT_OK) {
        vt_point_free(&made);
        return status;
    }
    const vt_point *point = vt_points_add(&d->points, &made);
    if (!point || !VT_PUSH(s->breakpoints, point->number)) return VT_FAIL_MEMORY(error);
    const vt_map_line *line = vt_machine_line(vt_debug_machine(d), point->addresses.items[0]);
    if (line) vt_reply_number("line", line->line);
    vt_reply_address("address", point->addresses.items[0]);
    return VT_OK;
}

VT_WEB_CALL(set_breakpoints) {
    vt_web_session *s = NULL;
    if (vt_web_session_of(&s, error) != VT_OK) return VT_REFUSED;
    while (s->breakpoints.count) {
        vt_point *point = vt_points_find(&s->debugger->points, s->breakpoints.items[--s->breakpoints.count]);
        if (point) vt_points_remove(&s->debugger->points, point);
    }
    vt_reply_list("placed");
    for (size_t i = 0; i < vt_request_count("breakpoints"); i++) {
        vt_reply_object(NULL);
        bool is_placed = place(s, i, error) == VT_OK;
        vt_reply_flag("ok", is_placed);
        if (!is_placed) vt_reply_text("reason", error->message);
        vt_reply_close();
    }
    vt_reply_close();
    return VT_OK;
}
