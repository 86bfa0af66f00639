/* The report for a person: what went wrong in each program, a table of marks, and the count. */
#include "debug/marking/report.h"

#include "base/amounts.h"
#include "base/numbers.h"
#include "debug/marking/lines.h"

#include <inttypes.h>
#include <stdio.h>

#define BOLD "1"
#define RED "31"
#define GREEN "32"
#define YELLOW "33"

typedef struct {
    vt_buffer *out;
    bool in_colour, shows_every_case;
} page;

/* Pads the text with blanks to that width. */
static void put_styled(const page *p, const char *style, const char *text, size_t width) {
    if (p->in_colour) vt_buffer_printf(p->out, "\033[%sm", style);
    size_t columns = vt_text_append_visible(p->out, vt_text_bytes(text));
    if (p->in_colour) vt_buffer_puts(p->out, "\033[0m");
    vt_buffer_printf(p->out, "%*s", (int)(vt_most(width, columns) - columns), "");
}

/* ---- Each program ---- */

static void put_case(const page *p, const vt_case *c, const vt_case_result *result) {
    bool passed = result->verdict == VT_CASE_PASSED;
    vt_buffer_puts(p->out, "  ");
    put_styled(p, passed ? GREEN : RED, passed ? "ok" : "FAIL", 5);
    vt_text_append_visible(p->out, vt_buffer_bytes(&c->name));
    if (result->ran)
        vt_buffer_printf(p->out, " (%" PRIu64 " step%s)", result->steps, vt_plural(result->steps));
    vt_buffer_puts(p->out, "\n");
    if (!passed) vt_append_case_details(p->out, "       ", c, result);
}

static void put_cases(const page *p, const vt_submission *s) {
    size_t failures = 0;
    for (size_t i = 0; i < s->marks.cases; i++) {
        vt_verdict verdict = s->results[i].verdict;
        if (verdict == VT_CASE_NOT_BUILT) continue;
        failures += verdict != VT_CASE_PASSED;
        if (p->shows_every_case || (verdict != VT_CASE_PASSED && failures == 1))
            put_case(p, &vt_submission_suite(s)->cases.items[i], &s->results[i]);
    }
    if (!p->shows_every_case && failures > 1)
        vt_buffer_printf(p->out, "  and %zu more failed case%s\n", failures - 1, vt_plural(failures - 1));
}

/* Most cases of a program give the same warnings, so those that add nothing are left out. */
static void put_warnings(const page *p, const vt_submission *s) {
    enum { ENOUGH = 4096 };
    vt_buffer shown = {0};
    for (size_t i = 0; i < s->marks.cases && shown.size < ENOUGH; i++) {
        vt_bytes warnings = vt_buffer_bytes(&s->results[i].warnings);
        if (warnings.size && !vt_contains(vt_buffer_bytes(&shown), warnings))
            vt_buffer_append(&shown, warnings.data, warnings.size);
    }
    vt_append_lines(p->out, "  ", vt_buffer_bytes(&shown));
    vt_buffer_free(&shown);
}

/* Of many programs only the first few lines are shown, since a broken program can have hundreds. */
static void put_messages(const page *p, const vt_submission *s) {
    enum { MOST_LINES = 9 };
    vt_bytes all = vt_buffer_bytes(&s->messages), rest = all;
    for (size_t i = 0; rest.size && (p->shows_every_case || i < MOST_LINES); i++) vt_cut_line(&rest);
    vt_append_lines(p->out, "  ", vt_cut(&all, all.size - rest.size));
    if (rest.size) vt_buffer_puts(p->out, "  and more\n");
}

static bool has_warnings(const vt_submission *s) {
    for (size_t i = 0; i < s->marks.cases; i++)
        if (s->results[i].warnings.size) return true;
    return false;
}

static void put_program(const page *p, const vt_submission *s) {
    bool had_to_fail = s->outcome == VT_SUBMISSION_PASSED && !s->results[0].ran;
    bool has_news =
        s->outcome != VT_SUBMISSION_PASSED || (s->messages.size && !had_to_fail) || has_warnings(s);
    if (!has_news && !p->shows_every_case) return;
    put_styled(p, BOLD, s->name, 0);
    vt_buffer_puts(p->out, "\n");
    put_messages(p, s);
    if (s->outcome == VT_SUBMISSION_NO_CASES) vt_buffer_puts(p->out, "  there are no cases for it\n");
    put_cases(p, s);
    put_warnings(p, s);
    vt_buffer_puts(p->out, "\n");
}

/* ---- The table ---- */

enum { COLUMNS = 3, OUTCOME_WIDTH = 9 };

typedef struct {
    char cells[COLUMNS][48];
} row;

static row row_of(const vt_marks *marks) {
    row r = {{"-", "-", "-"}};
    if (!marks->cases) return r;
    snprintf(r.cells[0], sizeof r.cells[0], "%s/%s", vt_points_as_text(marks->points).text,
             vt_points_as_text(marks->most_points).text);
    snprintf(r.cells[1], sizeof r.cells[1], "%" PRIu64 "/%" PRIu64, marks->passed, marks->cases);
    snprintf(r.cells[2], sizeof r.cells[2], "%" PRIu64, marks->steps);
    return r;
}

static void put_cells(const page *p, const row *r, const size_t *widths, const char *name) {
    for (size_t k = 0; k < COLUMNS; k++) vt_buffer_printf(p->out, "  %*s", (int)widths[k], r->cells[k]);
    vt_buffer_puts(p->out, "  ");
    vt_text_append_visible(p->out, vt_text_bytes(name));
}

static void put_row(const page *p, const vt_submission *s, const size_t *widths) {
    bool skipped = s->outcome == VT_SUBMISSION_SKIPPED;
    const char *style = s->outcome == VT_SUBMISSION_PASSED ? GREEN : skipped ? YELLOW : RED;
    put_styled(p, style, vt_outcome_name(s->outcome), OUTCOME_WIDTH);
    const row r = row_of(&s->marks);
    put_cells(p, &r, widths, s->name);
    if (skipped) {
        vt_buffer_puts(p->out, ": ");
        vt_append_submission_reason(p->out, s);
    }
    vt_buffer_puts(p->out, "\n");
}

static void put_table(const page *p, const vt_report *report) {
    const row heading = {{"Points", "Cases", "Steps"}};
    size_t widths[COLUMNS] = {0};
    for (size_t i = 0; i <= report->count; i++) {
        const row r = i < report->count ? row_of(&report->submissions[i].marks) : heading;
        for (size_t k = 0; k < COLUMNS; k++) widths[k] = (size_t)vt_most(widths[k], strlen(r.cells[k]));
    }
    vt_buffer_printf(p->out, "%-*s", OUTCOME_WIDTH, "Result");
    put_cells(p, &heading, widths, "File");
    vt_buffer_puts(p->out, "\n");
    for (int skipped = 0; skipped <= 1; skipped++)
        for (size_t i = 0; i < report->count; i++)
            if ((report->submissions[i].outcome == VT_SUBMISSION_SKIPPED) == skipped)
                put_row(p, &report->submissions[i], widths);
}

static void put_count(const page *p, const vt_report *report, const vt_tally *tally) {
    size_t passed = tally->with[VT_SUBMISSION_PASSED], skipped = tally->with[VT_SUBMISSION_SKIPPED];
    const vt_suite *suite = vt_shared_suite(report);
    vt_buffer_printf(p->out, "\n%zu of %zu program%s passed", passed, tally->programs,
                     vt_plural(tally->programs));
    if (suite) {
        vt_buffer_puts(p->out, " the cases in ");
        vt_text_append_visible(p->out, vt_buffer_bytes(&suite->name));
    }
    if (skipped) vt_buffer_printf(p->out, "; %zu other file%s skipped", skipped, vt_plural(skipped));
    vt_buffer_puts(p->out, "\n");
}

void vt_report_text(const vt_report *report, vt_buffer *out) {
    vt_tally tally = vt_report_tally(report);
    const page p = {out, report->in_colour, report->in_full || tally.programs == 1};
    for (size_t i = 0; i < report->count; i++)
        if (report->submissions[i].outcome != VT_SUBMISSION_SKIPPED) put_program(&p, &report->submissions[i]);
    put_table(&p, report);
    if (report->count > 1 || (report->count && report->submissions[0].given)) put_count(&p, report, &tally);
}
