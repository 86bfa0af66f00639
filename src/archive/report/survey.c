/* Reads a bag for its report. It is judged already, so what is wrong with it is passed over here. The report
 * is thus the same whether the work ran at once, was resumed or was merged from shards. */
#include "archive/report/report.h"

#include "archive/identify.h"
#include "archive/kind.h"

#include <stdlib.h>

enum { MAX_INFO_LINES = 1000 };

/* NULL unless that is a payload file. */
static vt_surveyed *file_named(vt_survey *survey, const char *path) {
    const vt_entry *entry = vt_bag_file(&survey->bag, path);
    return entry && vt_is_payload(path) ? vt_surveyed_of(survey, entry) : NULL;
}

static void read_info(vt_survey *survey, vt_report *report) {
    vt_lines lines;
    vt_lines_open(&lines, &survey->job, survey->bag.root, "bag-info.txt", survey->bag.encoding);
    for (char *line; survey->info.count < MAX_INFO_LINES && (line = vt_lines_next(&lines));)
        report->out_of_memory |= !VT_PUSH(survey->info, vt_report_keep(report, line));
    vt_lines_close(&lines);
}

static void take_row(vt_survey *survey, vt_report *report, char *const *row) {
    vt_surveyed *file = file_named(survey, row[VT_COLUMN_PATH]);
    /* The tool that copied the bag may have changed the normalisation of its names. */
    const vt_entry *respelled = file ? NULL : vt_bag_respelled(&survey->bag, row[VT_COLUMN_PATH], false);
    if (respelled) file = file_named(survey, respelled->path);
    if (!file) return;
    file->format = vt_report_keep(report, row[VT_COLUMN_FORMAT]);
    file->result = vt_report_keep(report, row[VT_COLUMN_RESULT]);
    file->contents = vt_report_keep(report, row[VT_COLUMN_CONTENTS]);
    if (row[VT_COLUMN_PRONOM]) file->pronom = vt_report_keep(report, row[VT_COLUMN_PRONOM]);
}

static void read_rows(vt_survey *survey, vt_report *report) {
    vt_lines lines;
    vt_lines_open(&lines, &survey->job, survey->bag.root, VT_VIEWS, "UTF-8");
    char *line = vt_lines_next(&lines);
    size_t columns = line && strcmp(line, VT_VIEWS_HEADER_1) == 0 ? VT_COLUMN_PRONOM : VT_COLUMN_COUNT;
    while ((line = vt_lines_next(&lines))) {
        char *row[VT_COLUMN_COUNT] = {0};
        if (vt_split_row(line, row, columns)) take_row(survey, report, row);
    }
    vt_lines_close(&lines);
}

static void mark_problems(vt_survey *survey, const vt_report *report) {
    for (size_t i = report->problems.count; i-- > 0;) {
        vt_surveyed *file = file_named(survey, report->problems.items[i].path);
        if (file) file->problem = report->problems.items[i].kind;
    }
}

/* For a file of which the bag records no identifier, not even that there is none. */
static void identify(const vt_survey *survey, vt_surveyed *file) {
    int input = vt_open_file(survey->bag.root, file->entry->path);
    vt_identity identity = vt_identify(input, file->entry->path);
    vt_close_quietly(input);
    file->format = identity.name ? identity.name : "";
    file->pronom = identity.pronom ? identity.pronom : "";
    file->bundled = identity.format;
    file->is_picture = identity.format && identity.format->kind == &vt_picture_kind;
}

static bool has_view(const vt_survey *survey, const vt_surveyed *file) {
    return !file->problem && vt_decoder_of(&survey->bag, file->entry);
}

static vt_status complete_files(vt_survey *survey, vt_error *error) {
    vt_status status = VT_OK;
    for (size_t i = 0; i < survey->bag.tree.count && status == VT_OK; i++) {
        const vt_entry *entry = &survey->bag.tree.items[i];
        vt_surveyed *file = &survey->files[i];
        if (!S_ISREG(entry->mode) || !vt_is_payload(entry->path)) continue;
        file->entry = entry;
        if (!file->pronom) identify(survey, file);
        if (survey->job.summary.vitrine_bag)
            file->is_picture =
                has_view(survey, file) && survey->bag.claims[i].plan.rendering == VT_RENDER_PNG;
        file->is_picture &= !file->problem;
        survey->file_count++;
        survey->picture_count += file->is_picture;
        status = vt_job_poll(&survey->job, error);
    }
    return status;
}

static int by_format(const void *left, const void *right) {
    const vt_format_count *a = left, *b = right;
    int order = strcmp(a->name, b->name);
    return order ? order : strcmp(a->pronom, b->pronom);
}

static int by_frequency(const void *left, const void *right) {
    const vt_format_count *a = left, *b = right;
    return a->files == b->files ? by_format(a, b) : a->files > b->files ? -1 : 1;
}

static bool count_formats(vt_survey *survey) {
    for (size_t i = 0; i < survey->bag.tree.count; i++) {
        const vt_surveyed *file = &survey->files[i];
        if (file->entry &&
            !VT_PUSH(survey->formats, (vt_format_count){file->format, file->pronom, 1, file->entry->size,
                                                        has_view(survey, file)}))
            return false;
    }
    if (!survey->formats.count) return true;
    vt_format_count *all = survey->formats.items, *last = all;
    qsort(all, survey->formats.count, sizeof *all, by_format);
    for (size_t i = 1; i < survey->formats.count; i++) {
        if (by_format(last, &all[i]) != 0) {
            *++last = all[i];
            continue;
        }
        last->files++;
        last->bytes += all[i].bytes;
        last->views += all[i].views;
    }
    survey->formats.count = (size_t)(last - all) + 1;
    qsort(all, survey->formats.count, sizeof *all, by_frequency);
    return true;
}

vt_status vt_survey_take(vt_survey *survey, vt_report *report, const vt_bag_options *options,
                         vt_error *error) {
    vt_bag_options quiet = options ? *options : (vt_bag_options){0};
    quiet.finding = NULL;
    quiet.progress = NULL;
    vt_job_begin(&survey->job, &quiet);
    vt_status status = vt_bag_open(&survey->bag, &survey->job, report->bag, error);
    if (status == VT_OK) status = vt_bag_read(&survey->bag, error);
    if (status != VT_OK) return status;
    if (!(survey->files = calloc(survey->bag.tree.count + 1, sizeof *survey->files)))
        return VT_FAIL_MEMORY(error);
    read_info(survey, report);
    read_rows(survey, report);
    if (!report->source) mark_problems(survey, report);
    status = complete_files(survey, error);
    if (status == VT_OK && !count_formats(survey)) status = VT_FAIL_MEMORY(error);
    return status == VT_OK && survey->picture_count ? vt_survey_make_thumbnails(survey, error) : status;
}

void vt_survey_free(vt_survey *survey) {
    for (size_t i = 0; survey->files && i < survey->bag.tree.count; i++)
        vt_buffer_free(&survey->files[i].thumbnail);
    if (survey->bag.job) vt_bag_close(&survey->bag);
    free(survey->formats.items);
    free(survey->info.items);
    free(survey->files);
}
