/* The calls that work on files, and leave the started program alone. */
#include "web/project.h"

#include "catalogue/catalogue.h"
#include "debug/marking/report.h"
#include "machine/snapshot.h"

#include <stdlib.h>

VT_WEB_CALL(build) {
    vt_web_project project = {0};
    vt_web_project_build(&project, VT_TO_READ, error);
    vt_web_project_reply(&project);
    vt_web_project_free(&project);
    return VT_OK;
}

VT_WEB_CALL(disassemble_program) {
    vt_web_project project = {0};
    vt_buffer text = {0};
    vt_status status = vt_web_project_build(&project, VT_TO_READ, error);
    if (status == VT_OK) status = vt_program_disassemble(project.program, &text, error);
    vt_reply_taken("text", &text);
    vt_web_project_free(&project);
    return status;
}

/* A snapshot names its machine within. */
static vt_status find_type(const vt_source *file, const vt_machine_type **type, vt_error *error) {
    vt_status status = vt_refuse_other_formats(file, 1, error);
    if (status != VT_OK) return status;
    if (!vt_is_snapshot(file->bytes)) return vt_recognise(file, 1, NULL, 0, type, error);
    vt_program *program = NULL;
    status = vt_program_build(file, 1, NULL, &program, error);
    if (status == VT_OK) *type = program->type;
    vt_program_free(program);
    return status;
}

VT_WEB_CALL(recognise) {
    const vt_source file = {vt_request_text("name"), vt_request_bytes("contents")};
    const vt_machine_type *type = NULL;
    if (find_type(&file, &type, error) == VT_OK)
        vt_reply_text("machine", type->name);
    else
        vt_reply_text("reason", error->message);
    vt_buffer text = {0};
    if (vt_text_decode(file.bytes, &text, NULL) == VT_OK) vt_reply_string("text", vt_buffer_bytes(&text));
    vt_buffer_free(&text);
    return VT_OK;
}

/* ---- Marking ---- */

static vt_status read_named_file(void *project, const char *name, vt_buffer *contents, vt_error *error) {
    if (vt_web_project_file(project, name, contents)) return VT_OK;
    return VT_FAIL(error, VT_REFUSED, "%s: no file of that name is open", name);
}

static void reply_points(uint64_t points, uint64_t most) {
    vt_reply_number("points", (double)points / VT_POINT);
    vt_reply_number("mostPoints", (double)most / VT_POINT);
}

static void reply_case(const vt_case *c, const vt_case_result *result) {
    bool passed = result->verdict == VT_CASE_PASSED;
    vt_buffer reason = {0};
    vt_append_case_reason(&reason, result);
    vt_reply_object(NULL);
    vt_reply_string("name", vt_buffer_bytes(&c->name));
    vt_reply_flag("passed", passed);
    vt_reply_text("verdict", vt_verdict_name(result->verdict));
    vt_reply_taken("reason", &reason);
    reply_points(passed ? c->points : 0, c->points);
    vt_reply_number("steps", (double)result->steps);
    vt_reply_string("input", vt_buffer_bytes(&c->input));
    vt_reply_string("expected", vt_buffer_bytes(&c->output));
    vt_reply_string("output", vt_buffer_bytes(&result->output));
    vt_reply_close();
}

static void reply_marks(const vt_submission *s) {
    vt_buffer report = {0};
    vt_report_text(&(vt_report){.submissions = s, .count = 1, .in_full = true}, &report);
    vt_reply_taken("report", &report);
    vt_reply_text("outcome", vt_outcome_name(s->outcome));
    vt_reply_diagnostics("diagnostics", vt_buffer_bytes(&s->messages));
    reply_points(s->marks.points, s->marks.most_points);
    vt_reply_list("cases");
    for (size_t i = 0; i < s->marks.cases; i++)
        reply_case(&vt_submission_suite(s)->cases.items[i], &s->results[i]);
    vt_reply_close();
}

static void mark(vt_web_project *project, vt_submission *s) {
    const vt_case_files files = {project, read_named_file};
    const vt_source cases = {vt_request_text("cases.name"), vt_request_bytes("cases.contents")};
    vt_suite suite = {0};
    s->given = vt_request_has("cases") ? &suite : NULL;
    if (s->given && !vt_suite_read_file(&suite, &cases, files, &(vt_diagnostics){.out = &s->messages}))
        s->outcome = VT_SUBMISSION_BAD_CASES;
    else
        vt_submission_build(s, project->files.items[0].bytes, vt_web_project_options(project, VT_TO_TRY),
                            files);
    for (size_t i = 0; i < vt_submission_runs(s); i++) vt_submission_run(s, i, &(vt_marking_rules){0});
    vt_submission_finish(s);
    reply_marks(s);
    s->given = NULL;
    vt_suite_free(&suite);
}

VT_WEB_CALL(test) {
    vt_web_project project = {0};
    vt_submission submission = {.is_program = true};
    vt_status status = vt_web_project_read(&project, error);
    if (status == VT_OK && !project.given) status = VT_FAIL(error, VT_REFUSED, "there is no program to test");
    if (status == VT_OK) submission.name = submission.path = strdup(project.files.items[0].name);
    if (status == VT_OK && !submission.path) status = VT_FAIL_MEMORY(error);
    if (status == VT_OK) mark(&project, &submission);
    vt_submission_free(&submission);
    vt_web_project_free(&project);
    return status;
}
