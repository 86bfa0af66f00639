/* Draws the progress of pack, verify, restore and check. */
#include "cli/progress.h"

#include "archive/wording.h"
#include "base/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum { BAR_WIDTH = 20, SECONDS_BETWEEN_LINES = 5 };
#define SECONDS_BETWEEN_BARS 0.1

cli_phrase cli_size_phrase(uint64_t bytes) {
    cli_phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%s", vt_size_phrase(bytes).text);
    return phrase;
}

double cli_seconds(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

void cli_progress_begin(cli_progress *display, const char *activity, bool busy_output) {
    const char *terminal = getenv("TERM");
    bool has_bar = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0) &&
                   !(busy_output && isatty(STDOUT_FILENO));
    *display = (cli_progress){
        .activity = activity, .has_bar = has_bar, .due = has_bar ? 0 : cli_seconds() + SECONDS_BETWEEN_LINES};
}

void cli_progress_clear(cli_progress *display) {
    if (display->bar_is_shown) fputs("\r\033[K", stderr);
    display->bar_is_shown = false;
}

/* Bytes run ahead of decoding and files stand still during a large one, so each counts for half. */
static double fraction_done(const vt_bag_progress *progress) {
    double files = (double)progress->files_done / (double)progress->files;
    return progress->bytes ? (files + (double)progress->bytes_done / (double)progress->bytes) / 2 : files;
}

static void describe(const cli_progress *display, const vt_bag_progress *progress, vt_buffer *line) {
    vt_buffer_puts(line, display->activity);
    if (progress->stage != VT_BAG_WORKING) {
        vt_buffer_puts(line, progress->stage == VT_BAG_PREPARING ? ": preparing" : ": writing to disk");
        return;
    }
    double fraction = fraction_done(progress);
    if (display->has_bar) {
        vt_buffer_puts(line, " [");
        for (int i = 0; i < BAR_WIDTH; i++) vt_buffer_puts(line, i < (int)(fraction * BAR_WIDTH) ? "#" : ".");
        vt_buffer_puts(line, "]");
    }
    vt_buffer_printf(line, " %2d%%  %" PRIu64 "/%" PRIu64 " files  ", (int)(fraction * 100),
                     progress->files_done, progress->files);
}

/* Leaves room for the echo of Ctrl-C, which would otherwise wrap the line. */
static size_t usable_columns(void) {
    struct winsize size;
    return (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 3 ? size.ws_col : 80U) - 3;
}

/* Appends as much of the path's end as fits in that many columns. */
static void append_path(vt_buffer *line, const char *path, size_t columns) {
    size_t start = line->size, length = strlen(path);
    for (size_t from = length / 4 > columns ? length - 4 * columns : 0; from < length; from++) {
        if (from && (path[from] & 0xC0) == 0x80) continue;
        vt_buffer_puts(line, from ? "..." : "");
        size_t used = vt_text_append_visible(line, vt_text_bytes(path + from));
        if (used + (from ? 3 : 0) <= columns) return;
        vt_buffer_truncate(line, start);
    }
}

void cli_progress_show(cli_progress *display, const vt_bag_progress *progress) {
    double time = cli_seconds();
    bool changed = display->has_bar && progress->stage != display->stage;
    if (time < display->due && !changed) return;
    display->stage = progress->stage;
    display->due = time + (display->has_bar ? SECONDS_BETWEEN_BARS : SECONDS_BETWEEN_LINES);
    size_t columns = display->has_bar ? usable_columns() : SIZE_MAX;
    vt_buffer line = {0};
    describe(display, progress, &line);
    vt_buffer_truncate(&line, columns);
    if (progress->path) append_path(&line, progress->path, columns - line.size);
    fprintf(stderr, display->has_bar ? "\r%s\033[K" : "%s\n", vt_buffer_text(&line));
    display->bar_is_shown = display->has_bar;
    vt_buffer_free(&line);
}

void cli_progress_tell(cli_progress *display, const char *text) {
    double time = cli_seconds();
    if (time < display->due) return;
    display->due = time + (display->has_bar ? SECONDS_BETWEEN_BARS : SECONDS_BETWEEN_LINES);
    vt_buffer line = {0};
    vt_buffer_printf(&line, "%s: %s", display->activity, text);
    if (display->has_bar) vt_buffer_truncate(&line, usable_columns());
    fprintf(stderr, display->has_bar ? "\r%s\033[K" : "%s\n", vt_buffer_text(&line));
    display->bar_is_shown = display->has_bar;
    vt_buffer_free(&line);
}
