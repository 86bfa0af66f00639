/* What goes into a report: the findings of the work, and a survey of the bag that is made afterwards. */
#ifndef VT_ARCHIVE_REPORT_REPORT_H
#define VT_ARCHIVE_REPORT_REPORT_H

#include "archive/bag/reader.h"
#include "base/arena.h"

#include <vitrine/report.h>

#define VT_REPORT_START "<!DOCTYPE html>"

typedef VT_ARRAY(vt_bag_finding) vt_findings;

struct vt_report {
    const char *file, *bag, *source;
    vt_findings problems, notes;
    vt_arena texts;
    bool out_of_memory;
};

/* A copy that lasts as long as the report; never NULL. */
const char *vt_report_keep(vt_report *report, const char *text);

/* A payload file. Its texts are NULL or empty where nothing is known. */
typedef struct {
    const vt_entry *entry; /* NULL for anything else in the bag */
    const char *format, *pronom, *contents;
    const char *result;       /* as views.tsv has it */
    const char *problem;      /* the kind of the first that verify found */
    const vt_format *bundled; /* set only where the bag does not tell the format */
    bool is_picture;
    vt_buffer thumbnail;
} vt_surveyed;

typedef struct {
    const char *name, *pronom;
    uint64_t files, bytes, views;
} vt_format_count;

/* {0} is the survey of nothing. */
typedef struct {
    vt_job job;
    vt_bag bag;
    vt_surveyed *files; /* one for each entry of the bag's tree */
    size_t file_count, picture_count, thumbnail_count;
    VT_ARRAY(const char *) info;       /* the lines of bag-info.txt */
    VT_ARRAY(vt_format_count) formats; /* the most frequent first */
} vt_survey;

static inline vt_surveyed *vt_surveyed_of(const vt_survey *survey, const vt_entry *entry) {
    return &survey->files[entry - survey->bag.tree.items];
}

/* vt_survey_free must follow either way. */
vt_status vt_survey_take(vt_survey *survey, vt_report *report, const vt_bag_options *options,
                         vt_error *error);
void vt_survey_free(vt_survey *survey);

/* The last step of vt_survey_take. */
vt_status vt_survey_make_thumbnails(vt_survey *survey, vt_error *error);

vt_status vt_report_put_page(const vt_report *report, const vt_report_outcome *outcome,
                             const vt_survey *survey, int descriptor, vt_error *error);

#endif
