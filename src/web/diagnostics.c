/* Takes the text of base/diagnostics.h apart again, for an editor to show each mistake in its place. */
#include "web/project.h"

#include "debug/marking/lines.h"

#include <ctype.h>

/* Cuts ":NUMBER" off the end of a place. Gives 0 if it has none. */
static uint32_t cut_number(vt_bytes *place) {
    size_t start = place->size;
    uint32_t number = 0;
    while (start && isdigit(place->data[start - 1])) start--;
    if (!start || start == place->size || place->data[start - 1] != ':') return 0;
    for (size_t i = start; i < place->size; i++) number = number * 10 + (uint32_t)(place->data[i] - '0');
    place->size = start - 1;
    return number;
}

/* The width of the mark in a line such as "    ^~~~"; 0 for any other line. */
static size_t caret_width(vt_bytes line) {
    size_t start = 0;
    while (start < line.size && line.data[start] == ' ') start++;
    return start < line.size && line.data[start] == '^' ? line.size - start : 0;
}

/* Passes over the quoted source line and its caret, if they come next. */
static size_t take_excerpt(vt_bytes *rest) {
    vt_bytes after = *rest;
    vt_cut_line(&after);
    size_t width = caret_width(vt_cut_line(&after));
    if (width) *rest = after;
    return width;
}

/* The first of ": error: " and its like in the line, or NULL. */
static const uint8_t *find_severity(vt_bytes line, vt_bytes *severity) {
    static const char *const marks[] = {": error: ", ": warning: ", ": note: "};
    const uint8_t *first = NULL;
    for (size_t i = 0; i < VT_COUNT(marks); i++) {
        const uint8_t *mark = memmem(line.data, line.size, marks[i], strlen(marks[i]));
        if (!mark || (first && mark > first)) continue;
        first = mark;
        *severity = (vt_bytes){mark + 2, strlen(marks[i]) - 4};
    }
    return first;
}

static void reply_diagnostic(vt_bytes line, vt_bytes *rest) {
    vt_bytes severity = {0};
    const uint8_t *mark = find_severity(line, &severity);
    if (!mark) return;
    vt_bytes place = vt_cut(&line, (size_t)(mark - line.data));
    vt_cut(&line, severity.size + 4);
    uint32_t last = cut_number(&place), first = last ? cut_number(&place) : 0;
    vt_reply_object(NULL);
    vt_reply_string("severity", severity);
    vt_reply_string("file", place);
    vt_reply_number("line", first ? first : last);
    vt_reply_number("column", first ? last : last != 0);
    vt_reply_number("length", last ? (double)take_excerpt(rest) : 0);
    vt_reply_string("message", line);
    vt_reply_close();
}

void vt_reply_diagnostics(const char *key, vt_bytes report) {
    vt_reply_list(key);
    while (report.size) reply_diagnostic(vt_cut_line(&report), &report);
    vt_reply_close();
}
