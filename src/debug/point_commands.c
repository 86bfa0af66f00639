/* The commands that set, change and list breakpoints and watchpoints. */
#include "debug/commands.h"

#include "base/amounts.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

/* A breakpoint's condition has the names of its place. */
static vt_status parse_condition(vt_debugger *d, const char *text, const vt_point *point,
                                 vt_expression *condition, vt_error *error) {
    vt_scope scope = vt_debug_scope(d);
    scope.binds_later = point->addresses.count;
    scope.at = point->addresses.items;
    return vt_expression_parse(&scope, vt_text_bytes(text), condition, error);
}

/* Gives the text before an "if" in the arguments, and returns what follows it, or NULL. */
static const char *split_at_if(const char *arguments, vt_bytes *before) {
    const char *at = arguments;
    for (; *at; at = vt_after_token(at))
        if (strncmp(at, "if", 2) == 0 && (at == arguments || isspace((unsigned char)at[-1])) &&
            !vt_is_name_character(at[2]))
            break;
    *before = vt_trimmed(arguments, at);
    return *at ? vt_skip_blanks(at + 2) : NULL;
}

static void describe_point(vt_debugger *d, const vt_point *point, vt_buffer *text) {
    if (vt_is_watchpoint(point)) {
        vt_buffer_puts(text, point->watched.text);
        return;
    }
    vt_source_line line;
    vt_describe_address(vt_debug_machine(d), point->addresses.items[0], text);
    if (vt_machine_source_line(vt_debug_machine(d), point->addresses.items[0], &line))
        vt_buffer_printf(text, ": file %s, line %" PRIu32, line.file->name, line.line);
    else if (!vt_is_code(d, point->addresses.items[0]))
        vt_buffer_puts(text, " (not loaded at present)");
    if (point->addresses.count > 1) vt_buffer_printf(text, " (%zu places)", point->addresses.count);
    if (point->only_thread)
        vt_buffer_printf(
            text, ", only for %s",
            d->program->type->threads->inspect(vt_debug_machine(d), point->only_thread - 1, NULL).name);
}

/* Takes the point over if the status is good, and frees it if not. */
static vt_status add_point(vt_debugger *d, vt_point *made, vt_status status, vt_error *error) {
    if (status != VT_OK) {
        vt_point_free(made);
        return status;
    }
    const vt_point *point = vt_points_add(&d->points, made);
    if (!point) return VT_FAIL_MEMORY(error);
    vt_buffer text = {0};
    describe_point(d, point, &text);
    if (vt_is_watchpoint(point))
        vt_say(d, "Watchpoint %zu: %s", point->number, vt_buffer_text(&text));
    else
        vt_say(d, "%s %zu at %s.", point->is_temporary ? "Temporary breakpoint" : "Breakpoint", point->number,
               vt_buffer_text(&text));
    vt_buffer_free(&text);
    return VT_OK;
}

/* Cuts "thread NAME" or "agent NAME" off the end of the place. */
static vt_status take_thread(vt_debugger *d, char *place, vt_point *point, vt_error *error) {
    static const char *const words[] = {"thread ", "agent "};
    for (size_t i = 0; d->program->type->threads && i < VT_COUNT(words); i++) {
        char *word = strstr(place, words[i]);
        if (!word || (word > place && !isspace((unsigned char)word[-1]))) continue;
        vt_status status =
            vt_find_thread(d, vt_skip_blanks(word + strlen(words[i])), &point->only_thread, error);
        point->only_thread++;
        place[vt_trimmed(place, word).size] = 0;
        return status;
    }
    return VT_OK;
}

static vt_status set_breakpoint(vt_debugger *d, const char *arguments, bool is_temporary, vt_error *error) {
    vt_point point = {.is_temporary = is_temporary};
    vt_bytes before;
    const char *test = split_at_if(arguments, &before);
    char *place = strndup((const char *)before.data, before.size);
    vt_status status = place ? take_thread(d, place, &point, error) : VT_FAIL_MEMORY(error);
    if (status == VT_OK) status = vt_find_code(d, place, &point.addresses, error);
    if (status == VT_OK && test) status = parse_condition(d, test, &point, &point.condition, error);
    free(place);
    return add_point(d, &point, status, error);
}

static vt_status break_(vt_debugger *d, const char *arguments, vt_error *error) {
    return set_breakpoint(d, arguments, false, error);
}

static vt_status tbreak(vt_debugger *d, const char *arguments, vt_error *error) {
    return set_breakpoint(d, arguments, true, error);
}

static vt_status watch(vt_debugger *d, const char *arguments, vt_error *error) {
    vt_scope scope = vt_debug_scope(d);
    vt_point point = {0};
    bool of_location = strncmp(arguments, "-l ", 3) == 0 || strncmp(arguments, "-location ", 10) == 0;
    if (of_location) arguments = strchr(arguments, ' ');
    vt_bytes watched;
    const char *test = split_at_if(arguments, &watched);
    vt_status status = test ? parse_condition(d, test, &point, &point.condition, error) : VT_OK;
    if (status == VT_OK) status = vt_expression_parse(&scope, watched, &point.watched, error);
    if (status == VT_OK && of_location) status = vt_expression_pin(&point.watched, &scope, error);
    if (status == VT_OK && !vt_expression_make_variable(&point.watched))
        status = VT_REFUSE(error,
                           "\"%.40s\" never changes. To watch the cell at an address, put a star before it.",
                           point.watched.text);
    if (status == VT_OK) vt_point_keep_to(&point, scope.machine, d->frame);
    return add_point(d, &point, status, error);
}

/* Takes the number at the start of the arguments. */
static vt_status take_point(vt_debugger *d, const char **arguments, vt_point **point, vt_error *error) {
    if (!isdigit((unsigned char)**arguments)) return VT_REFUSE(error, "A breakpoint's number is missing.");
    char *rest = NULL;
    uint64_t number = strtoull(*arguments, &rest, 10);
    *arguments = vt_skip_blanks(rest);
    *point = vt_points_find(&d->points, number);
    return *point ? VT_OK : VT_REFUSE(error, "No breakpoint number %" PRIu64 ".", number);
}

static vt_status condition(vt_debugger *d, const char *arguments, vt_error *error) {
    vt_point *point = NULL;
    vt_expression parsed = {0};
    vt_status status = take_point(d, &arguments, &point, error);
    if (status == VT_OK && *arguments) status = parse_condition(d, arguments, point, &parsed, error);
    if (status != VT_OK) return status;
    vt_expression_free(&point->condition);
    vt_buffer_truncate(&point->trouble, 0);
    point->condition = parsed;
    point->is_bound = false;
    if (!*arguments) vt_say(d, "Breakpoint %zu is now unconditional.", point->number);
    return VT_OK;
}

static vt_status ignore(vt_debugger *d, const char *arguments, vt_error *error) {
    vt_point *point = NULL;
    vt_status status = take_point(d, &arguments, &point, error);
    if (status != VT_OK) return status;
    if (!*arguments) return VT_REFUSE(error, "The number of hits to ignore is missing.");
    status = vt_debug_count(d, arguments, 0, &point->to_ignore, error);
    if (status == VT_OK)
        vt_say(d, "Will ignore next %" PRIu64 " crossings of breakpoint %zu.", point->to_ignore,
               point->number);
    return status;
}

static bool give_commands(vt_debugger *d, uint64_t number) {
    vt_point *point = vt_points_find(&d->points, number);
    if (!point) return false;
    vt_buffer_free(&point->commands);
    vt_buffer_puts(&point->commands, d->scripts.body);
    point->is_silent = strncasecmp(d->scripts.body, "silent\n", strlen("silent\n")) == 0;
    return true;
}

static vt_status commands(vt_debugger *d, const char *arguments, vt_error *error) {
    if (*arguments)
        return vt_for_each_number(d, arguments, "breakpoint", d->points.last_number, give_commands, error);
    return give_commands(d, d->points.last_number) ? VT_OK
                                                   : VT_REFUSE(error, "A breakpoint's number is missing.");
}

static bool delete_one(vt_debugger *d, uint64_t number) {
    vt_point *point = vt_points_find(&d->points, number);
    if (point) vt_points_remove(&d->points, point);
    return point != NULL;
}

static bool enable_one(vt_debugger *d, uint64_t number) {
    vt_point *point = vt_points_find(&d->points, number);
    if (point) point->is_disabled = false;
    return point != NULL;
}

static bool disable_one(vt_debugger *d, uint64_t number) {
    vt_point *point = vt_points_find(&d->points, number);
    if (point) point->is_disabled = true;
    return point != NULL;
}

static vt_status delete_(vt_debugger *d, const char *arguments, vt_error *error) {
    return vt_for_each_number(d, arguments, "breakpoint", d->points.last_number, delete_one, error);
}

static vt_status enable(vt_debugger *d, const char *arguments, vt_error *error) {
    return vt_for_each_number(d, arguments, "breakpoint", d->points.last_number, enable_one, error);
}

static vt_status disable(vt_debugger *d, const char *arguments, vt_error *error) {
    return vt_for_each_number(d, arguments, "breakpoint", d->points.last_number, disable_one, error);
}

static vt_status clear(vt_debugger *d, const char *arguments, vt_error *error) {
    vt_addresses addresses = {0};
    size_t count = d->points.all.count;
    vt_status status = vt_find_code(d, arguments, &addresses, error);
    for (size_t i = 0; status == VT_OK && i < d->points.all.count;) {
        vt_point *point = &d->points.all.items[i];
        if (vt_is_watchpoint(point) || !vt_addresses_hold(&addresses, point->addresses.items[0])) {
            i++;
            continue;
        }
        vt_say(d, "Deleted breakpoint %zu.", point->number);
        vt_points_remove(&d->points, point);
    }
    free(addresses.items);
    return status == VT_OK && d->points.all.count == count ? VT_REFUSE(error, "No breakpoint is there.")
                                                           : status;
}

#define HEADING "Num  Type        Disp  Enb  What"

static bool show_one(vt_debugger *d, uint64_t number) {
    const vt_point *point = vt_points_find(&d->points, number);
    if (!point) return false;
    vt_buffer text = {0};
    describe_point(d, point, &text);
    vt_say(d, "%-4zu %-11s %-5s %-4s %s", point->number,
           vt_is_watchpoint(point) ? "watchpoint" : "breakpoint", point->is_temporary ? "del" : "keep",
           point->is_disabled ? "n" : "y", vt_buffer_text(&text));
    vt_buffer_free(&text);
    if (point->condition.text) vt_say(d, "     stop only if %s", point->condition.text);
    if (point->hits)
        vt_say(d, "     breakpoint already hit %" PRIu64 " time%s", point->hits, vt_plural(point->hits));
    if (point->to_ignore) vt_say(d, "     ignore next %" PRIu64 " hits", point->to_ignore);
    for (const char *line = vt_buffer_text(&point->commands); *line; line += strcspn(line, "\n") + 1)
        vt_say(d, "       %.*s", (int)strcspn(line, "\n"), line);
    return true;
}

static vt_status info_breakpoints(vt_debugger *d, const char *arguments, vt_error *error) {
    vt_say(d, d->points.all.count ? HEADING : "No breakpoints or watchpoints.");
    return vt_for_each_number(d, arguments, "breakpoint", d->points.last_number, show_one, error);
}

static vt_status info_watchpoints(vt_debugger *d, const char *arguments, vt_error *error) {
    (void)arguments, (void)error;
    bool any = false;
    for (size_t i = 0; i < d->points.all.count; i++) {
        if (!vt_is_watchpoint(&d->points.all.items[i])) continue;
        if (!any) vt_say(d, HEADING);
        any = show_one(d, d->points.all.items[i].number);
    }
    if (!any) vt_say(d, "No watchpoints.");
    return VT_OK;
}

const vt_command vt_point_commands[] = {
    {"break", "b br hbreak", "[PLACE] [if EXPR]", break_, VT_COMPLETE_PLACE, 0,
     "Stop at a LINE, FILE:LINE, SYMBOL or *ADDRESS"},
    {"tbreak", "tb", "[PLACE] [if EXPR]", tbreak, VT_COMPLETE_PLACE, 0, "Stop there once"},
    {"watch", "wa", "[-l] EXPR [if EXPR]", watch, VT_COMPLETE_NAME, 0, "Stop when a value changes"},
    {"condition", "", "N [EXPR]", condition, VT_COMPLETE_NAME, 0, "Set or remove the condition of point N"},
    {"ignore", "", "N COUNT", ignore, 0, 0, "Pass over the next hits of point N"},
    {"commands", "", "[N...]", commands, 0, VT_HAS_BODY, "Do the lines up to \"end\" at each hit"},
    {"delete", "d del", "[N...]", delete_, 0, 0, "Remove these points, or all"},
    {"clear", "cl", "[PLACE]", clear, VT_COMPLETE_PLACE, 0, "Remove the breakpoints at a place"},
    {"enable", "en", "[N...]", enable, 0, 0, "Switch these points on, or all"},
    {"disable", "dis disa", "[N...]", disable, 0, 0, "Switch them off"},
    {"info breakpoints", "b", "[N...]", info_breakpoints, 0, 0, "List the points"},
    {"info watchpoints", "", "", info_watchpoints, 0, 0, "List the watchpoints alone"},
    {"delete breakpoints", "", "[N...]", delete_, 0, VT_IS_UNLISTED, "The same as delete"},
    {"enable breakpoints", "", "[N...]", enable, 0, VT_IS_UNLISTED, "The same as enable"},
    {"disable breakpoints", "", "[N...]", disable, 0, VT_IS_UNLISTED, "The same as disable"},
    {0},
};
