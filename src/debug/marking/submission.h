/* One file that was handed in: whether it is a program, which cases it has, and its marks.
 *
 * Name it and give it any cases, call vt_submission_build or vt_submission_refuse, run each case, and finish.
 * Threads may work on different submissions, and on different cases of one. */
#ifndef VT_DEBUG_MARKING_SUBMISSION_H
#define VT_DEBUG_MARKING_SUBMISSION_H

#include "debug/marking/run.h"

typedef enum {
    VT_SUBMISSION_PASSED,
    VT_SUBMISSION_FAILED,
    VT_SUBMISSION_NOT_BUILT,
    VT_SUBMISSION_NO_CASES,
    VT_SUBMISSION_BAD_CASES, /* its comments state them wrongly */
    VT_SUBMISSION_SKIPPED,   /* it is not a program */
    VT_SUBMISSION_OUTCOMES,
} vt_outcome;

typedef struct {
    uint64_t cases, passed, points, most_points, steps;
} vt_marks;

/* Start from {0}. */
typedef struct {
    char *path;            /* owned; names it in diagnostics */
    const char *name;      /* borrowed; names it in reports */
    const vt_suite *given; /* borrowed; NULL to take the cases from its comments */
    bool is_program;       /* set this to have it judged as one, whatever it looks like */

    vt_outcome outcome;
    const char *machine; /* NULL if that is not known */
    vt_buffer messages;  /* whole lines: the warnings and mistakes of the build, or why it was skipped */
    vt_suite own;
    vt_program *program; /* NULL if there is nothing to run, and once it is finished */
    vt_case_result *results;
    vt_marks marks;
} vt_submission;

/* Of the options, only the machine and the settings count. The files are those that comments may name. */
void vt_submission_build(vt_submission *submission, vt_bytes contents, vt_program_options options,
                         vt_case_files files);

/* For a file that cannot be read. It gets no marks if its name is a program's, and is skipped otherwise. */
void vt_submission_refuse(vt_submission *submission, const char *reason);
void vt_submission_skip(vt_submission *submission, const char *reason);

/* How many cases there are to run. */
static inline size_t vt_submission_runs(const vt_submission *submission) {
    return submission->program ? (size_t)submission->marks.cases : 0;
}

void vt_submission_run(vt_submission *submission, size_t index, const vt_marking_rules *rules);

/* Adds up the marks, and releases the program. */
void vt_submission_finish(vt_submission *submission);
void vt_submission_free(vt_submission *submission);

/* There is a result for each of the first marks.cases of its cases. */
static inline const vt_suite *vt_submission_suite(const vt_submission *submission) {
    return submission->given ? submission->given : &submission->own;
}

#endif
