/* Collects the findings for a report, and sees that it is written whole and harms nothing. */
#include "archive/report/report.h"

#include "base/file.h"
#include "base/names.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* The absolute path without links of something that need not exist, though its folder must. */
static bool resolve(const char *path, vt_buffer *resolved) {
    char real[PATH_MAX];
    if (realpath(path, real)) {
        vt_buffer_puts(resolved, real);
        return true;
    }
    char *folder = strdup(path), *name = strdup(path);
    bool found = *path && folder && name && realpath(dirname(folder), real);
    if (found) vt_path_join(resolved, real, basename(name));
    free(folder);
    free(name);
    return found;
}

static bool lies_in(const char *resolved, const char *path) {
    vt_buffer outer = {0};
    bool within = path && resolve(path, &outer) &&
                  strncmp(resolved, vt_buffer_text(&outer), outer.size) == 0 &&
                  (!resolved[outer.size] || resolved[outer.size] == '/');
    vt_buffer_free(&outer);
    return within;
}

static bool can_write(char *resolved) {
    struct stat info;
    bool exists = stat(resolved, &info) == 0;
    if (!exists || S_ISREG(info.st_mode)) return access(dirname(resolved), W_OK) == 0;
    errno = EISDIR;
    return !S_ISDIR(info.st_mode) && access(resolved, W_OK) == 0;
}

/* A slip such as `--report scan.tif` must not cost a file. */
static bool would_replace_other_kind(const char *file) {
    struct stat info;
    if (stat(file, &info) != 0 || !S_ISREG(info.st_mode) || !info.st_size) return false;
    if (vt_has_extension(file, "html") || vt_has_extension(file, "htm")) return false;
    char start[sizeof VT_REPORT_START] = "";
    FILE *stream = fopen(file, "rb");
    bool is_page = stream && fgets(start, sizeof start, stream) && strcmp(start, VT_REPORT_START) == 0;
    if (stream) fclose(stream);
    return !is_page;
}

static vt_status check_place(const char *file, const char *bag, const char *source, vt_error *error) {
    vt_buffer place = {0};
    bool found = resolve(file, &place) && !place.failed;
    vt_status status = VT_OK;
    if (found && lies_in(vt_buffer_text(&place), bag))
        status = VT_FAIL(error, VT_REFUSED, "%s: the report must lie outside the bag", file);
    else if (found && lies_in(vt_buffer_text(&place), source))
        status = VT_FAIL(error, VT_REFUSED, "%s: the report must lie outside what is packed", file);
    else if (!found || !can_write((char *)place.data))
        status = VT_FAIL_ERRNO(error, file);
    else if (would_replace_other_kind(file))
        status = VT_FAIL(error, VT_REFUSED, "%s: is not HTML, so the report does not replace it", file);
    vt_buffer_free(&place);
    return status;
}

vt_status vt_report_begin(const char *file, const char *bag, const char *source, vt_report **report,
                          vt_error *error) {
    *report = NULL;
    vt_status status = check_place(file, bag, source, error);
    if (status != VT_OK) return status;
    if (!(*report = malloc(sizeof **report))) return VT_FAIL_MEMORY(error);
    **report = (vt_report){.file = file, .bag = bag, .source = source};
    return VT_OK;
}

const char *vt_report_keep(vt_report *report, const char *text) {
    if (!text || !*text) return "";
    size_t size = strlen(text) + 1;
    char *copy = vt_arena_take(&report->texts, size);
    report->out_of_memory |= !copy;
    return copy ? memcpy(copy, text, size) : "";
}

void vt_report_add(vt_report *report, const vt_bag_finding *finding) {
    if (strcmp(finding->kind, "unknown") == 0) return; /* the list of files says as much */
    const vt_bag_finding kept = {vt_report_keep(report, finding->path), vt_report_keep(report, finding->kind),
                                 vt_report_keep(report, finding->cause), finding->problem};
    vt_findings *list = finding->problem ? &report->problems : &report->notes;
    report->out_of_memory |= !VT_PUSH(*list, kept);
}

vt_status vt_report_write(vt_report *report, const vt_report_outcome *outcome, vt_error *error) {
    const vt_bag_options *options = outcome->options;
    bool saw_whole_bag = outcome->summary->finished && !(options && options->shard);
    vt_survey survey = {0};
    vt_status status = saw_whole_bag ? vt_survey_take(&survey, report, options, error) : VT_OK;
    if (status == VT_OK && report->out_of_memory) status = VT_FAIL_MEMORY(error);
    if (status != VT_OK) vt_error_prefix(error, "%s was not written", report->file);
    vt_draft draft;
    if (status == VT_OK) status = vt_draft_open(&draft, report->file, error);
    if (status == VT_OK)
        status = vt_draft_close(&draft, vt_report_put_page(report, outcome, &survey, draft.descriptor, error),
                                error);
    vt_survey_free(&survey);
    return status;
}

void vt_report_free(vt_report *report) {
    if (!report) return;
    free(report->problems.items);
    free(report->notes.items);
    vt_arena_free(&report->texts);
    free(report);
}
