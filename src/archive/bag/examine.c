/* Chooses a file's decoder, runs it, and words the outcome as a row of views.tsv. */
#include "archive/bag/examine.h"

#include "archive/bag/own_decoders.h"
#include "archive/bag/tree.h"
#include "archive/bundled.h"
#include "archive/kind.h"
#include "archive/program/programs.h"
#include "base/file.h"
#include "base/text.h"
#include "uvc/native/native.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

struct vt_examiner {
    const vt_job *job;
    vt_own_decoders own;
    vt_bundled bundled;
};

vt_status vt_examiner_open(vt_job *job, vt_examiner **examiner, vt_error *error) {
    if (!(*examiner = malloc(sizeof **examiner))) return VT_FAIL_MEMORY(error);
    **examiner = (vt_examiner){.job = job, .bundled = VT_BUNDLED_FOR(job->options.engine)};
    return vt_own_decoders_load(&(*examiner)->own, &job->options, error);
}

void vt_examiner_free(vt_examiner *examiner) {
    if (!examiner) return;
    vt_bundled_free(&examiner->bundled);
    vt_own_decoders_free(&examiner->own);
    free(examiner);
}

static void add_piece(vt_hasher *hasher, vt_bytes piece) {
    char size[24];
    vt_hasher_add(hasher,
                  (vt_bytes){(uint8_t *)size, (size_t)snprintf(size, sizeof size, "%zu:", piece.size)});
    vt_hasher_add(hasher, piece);
}

vt_digest vt_examiner_digest(const vt_examiner *examiner) {
    const vt_bag_options *options = &examiner->job->options;
    vt_hasher hasher;
    if (!vt_hasher_begin(&hasher, "sha256")) return (vt_digest){0};
    char settings[128];
    snprintf(settings, sizeof settings, "%s %llu %llu %llu", vt_version(),
             (unsigned long long)options->max_steps, (unsigned long long)options->max_memory,
             (unsigned long long)options->max_output);
    add_piece(&hasher, vt_text_bytes(settings));
    for (size_t i = 0; vt_native_bundled[i]; i++) /* the modules themselves would take long to digest */
        add_piece(&hasher, vt_text_bytes(vt_native_bundled[i]->digest));
    for (size_t i = 0; i < examiner->own.count; i++) {
        const vt_own_decoder *own = &examiner->own.items[i];
        add_piece(&hasher, vt_text_bytes(own->name));
        add_piece(&hasher, vt_text_bytes(own->pattern ? own->pattern : ""));
        add_piece(&hasher, vt_buffer_bytes(&own->files.items[0].bytes));
    }
    return vt_hasher_end(&hasher);
}

static bool has_view(const vt_examined *examined) {
    return examined->decoder && examined->view.verdict == VT_VIEW_MADE;
}

static vt_status try_bundled(vt_examiner *examiner, vt_view_request request, vt_examined *examined,
                             vt_error *error) {
    const vt_format *format = examined->identity.format;
    vt_status status = vt_bundled_get(&examiner->bundled, format, &request.decoder, error);
    if (status != VT_OK) return status;
    bool is_emulator = format->kind == &vt_run_kind;
    request.check = is_emulator ? NULL : format;
    examined->decoder = format->decoder;
    vt_view_take(&request, &examined->view);
    if (!is_emulator) return VT_OK;
    if (examined->view.verdict == VT_VIEW_LIMIT && !vt_job_has_own_limits(examiner->job)) {
        examined->view.verdict = VT_VIEW_UNSUPPORTED; /* a sound program may draw without end */
        vt_error_prefix(&examined->view.cause, "its trial is too much work");
    }
    vt_program_check(format, request.input, &examined->view);
    return VT_OK;
}

static void run_own(const vt_own_decoder *own, vt_view_request request, vt_view_result *view) {
    request.decoder = own->program;
    request.any_messages = true;
    vt_view_take(&request, view);
    if (view->verdict == VT_VIEW_MADE) vt_error_set(&view->cause, "%s has no reference library", own->name);
}

/* A decoder without a pattern has only its own word for which files are its format's. One that refuses a file
 * before it has begun a view has declined it; after that, the file is its to answer for. */
static void offer(const vt_own_decoder *own, const vt_view_request *request, vt_examined *examined) {
    vt_view_result view;
    run_own(own, *request, &view);
    if (view.messages || view.verdict == VT_VIEW_IO) {
        examined->decoder = own->name;
        examined->view = view;
    } else if (!examined->decoder && view.verdict != VT_VIEW_UNSUPPORTED && !*examined->note.message) {
        vt_error_set(&examined->note, "no decoder knows this format (%s: %s)", own->name, view.cause.message);
    }
}

static vt_status choose_and_run(vt_examiner *examiner, const vt_view_request *request, vt_examined *examined,
                                vt_error *error) {
    const vt_own_decoder *named = vt_own_decoder_for(&examiner->own, request->name);
    if (named) {
        examined->decoder = named->name;
        run_own(named, *request, &examined->view);
        return VT_OK;
    }
    vt_status status = examined->identity.format ? try_bundled(examiner, *request, examined, error) : VT_OK;
    for (size_t i = 0; i < examiner->own.count && status == VT_OK; i++) {
        bool is_open = !examined->decoder || examined->view.verdict == VT_VIEW_UNSUPPORTED;
        if (is_open && !examiner->own.items[i].pattern) offer(&examiner->own.items[i], request, examined);
    }
    return status;
}

/* Only XML can show a view of the user's own kind, and nobody would want that in place of the file. */
static void plan_restoring(vt_examined *examined) {
    const vt_view_kind *kind = examined->view.kind;
    vt_restoring plan = {kind ? kind->renderings[0] : VT_RENDER_XML,
                         !kind || examined->identity.is_used_whole};
    if (!has_view(examined) || !plan.rendering || (plan.copy && plan.rendering == VT_RENDER_FOLDER))
        plan = (vt_restoring){.copy = true};
    vt_word_restoring(plan, examined->restored_as, sizeof examined->restored_as);
}

static void word_note(vt_examined *examined) {
    const vt_view_result *view = &examined->view;
    bool is_exact = has_view(examined) && *view->checked_against && !view->is_close;
    const char *cause = is_exact ? "" : view->cause.message;
    const char *warning = has_view(examined) ? view->warning.message : "";
    if (examined->decoder)
        vt_error_set(&examined->note, "%s%s%s", cause, *cause && *warning ? "; " : "", warning);
    else if (!*examined->note.message)
        vt_error_set(&examined->note, "no decoder knows this format");
}

vt_status vt_examine(vt_examiner *examiner, int input, const char *path, vt_examined *examined,
                     vt_error *error) {
    *examined = (vt_examined){.identity = vt_identify(input, path)};
    vt_view_request request = vt_job_request(examiner->job, NULL, input);
    request.name = path;
    request.format_of_member = vt_format_of_member;
    vt_status status = choose_and_run(examiner, &request, examined, error);
    if (status != VT_OK) return status;
    if (examined->decoder && examined->view.verdict == VT_VIEW_IO)
        return VT_FAIL(error, VT_REFUSED, "the copy of %s: %s", path, examined->view.cause.message);
    plan_restoring(examined);
    word_note(examined);
    return VT_OK;
}

static vt_status try_object(vt_examiner *examiner, vt_bytes object, vt_examined *examined, vt_error *error) {
    int input = memfd_create("object code", MFD_CLOEXEC);
    vt_status status = VT_REFUSED;
    if (input >= 0 && vt_write_all(input, object))
        status = try_bundled(examiner, vt_job_request(examiner->job, NULL, input), examined, error);
    else
        vt_error_errno(error, "cannot hold a program's object code");
    vt_close_quietly(input);
    return status;
}

vt_status vt_examine_object(vt_examiner *examiner, int folder, const char *const row[VT_COLUMN_COUNT],
                            vt_examined *examined, vt_buffer *object, vt_error *error) {
    const vt_format *emulator = vt_emulator_for_format(row[VT_COLUMN_FORMAT]);
    const char *path = row[VT_COLUMN_PATH], *decoder = row[VT_COLUMN_DECODER];
    examined->decoder = NULL;
    if (!vt_may_need_object(row[VT_COLUMN_FORMAT])) return VT_OK;
    if (*decoder ? strcmp(decoder, emulator->decoder) != 0
                 : strcmp(row[VT_COLUMN_RESULT], "unsupported") != 0)
        return VT_OK;
    *examined = (vt_examined){.identity = {emulator, row[VT_COLUMN_FORMAT], row[VT_COLUMN_PRONOM], true},
                              .view.verdict = VT_VIEW_UNSUPPORTED};
    bool is_built =
        vt_program_make_object(emulator, folder, path, *decoder, object, &examined->view.cause) == VT_OK;
    if (is_built ? !object->size : *decoder) return VT_OK;
    examined->decoder = emulator->decoder;
    vt_status status = is_built ? try_object(examiner, vt_buffer_bytes(object), examined, error) : VT_OK;
    if (!has_view(examined)) vt_buffer_truncate(object, 0);
    plan_restoring(examined);
    word_note(examined);
    return status;
}

void vt_examined_row(const vt_examined *examined, const char *row[VT_COLUMN_COUNT]) {
    const vt_identity *identity = &examined->identity;
    const vt_view_result *view = &examined->view;
    bool made = has_view(examined);
    row[VT_COLUMN_FORMAT] = identity->name ? identity->name : examined->decoder ? examined->decoder : "";
    row[VT_COLUMN_DECODER] = made ? examined->decoder : "";
    row[VT_COLUMN_VIEW] = made ? view->digest.text : "";
    row[VT_COLUMN_CHECKED_AGAINST] = made ? view->checked_against : "";
    row[VT_COLUMN_RESULT] = examined->decoder ? vt_view_word(view) : "unknown";
    row[VT_COLUMN_NOTE] = examined->note.message;
    row[VT_COLUMN_PRONOM] = identity->pronom ? identity->pronom : "";
    row[VT_COLUMN_RESTORED_AS] = examined->restored_as;
    row[VT_COLUMN_CONTENTS] = made ? view->contents : "";
}

void vt_report_row(vt_job *job, const char *path, const char *const row[VT_COLUMN_COUNT]) {
    const char *result = row[VT_COLUMN_RESULT], *note = row[VT_COLUMN_NOTE];
    if (vt_result_has_view(result)) {
        if (*note) vt_job_note(job, path, strcmp(result, "exact") == 0 ? "warning" : result, "%s", note);
        return;
    }
    bool is_expected = strcmp(result, "unknown") == 0 || strcmp(result, "unsupported") == 0;
    (is_expected ? vt_job_note : vt_job_problem)(job, path, result, "%s; stored without a view", note);
}

void vt_examiner_report_idle(const vt_examiner *examiner, vt_job *job, const char *const *used,
                             size_t count) {
    for (size_t i = 0; i < examiner->own.count; i++) {
        size_t k = 0;
        while (k < count && strcmp(used[k], examiner->own.items[i].name) != 0) k++;
        if (k < count) continue;
        const char *pattern = examiner->own.items[i].pattern;
        if (pattern && !strpbrk(pattern, "*?["))
            vt_job_note(job, job->options.decoders[i].path, "unused",
                        "made no view, and is left out of the bag; '%s' fits that one name, where '*%s%s' "
                        "would fit an ending",
                        pattern, *pattern == '.' ? "" : ".", pattern);
        else
            vt_job_note(job, job->options.decoders[i].path, "unused",
                        "made no view, and is left out of the bag; " VT_VIEWS
                        " says what became of each file");
    }
}

vt_status vt_examiner_files(const vt_examiner *examiner, const char *decoder, vt_kit_taker take,
                            void *context, vt_error *error) {
    const vt_format *format = vt_format_of_decoder(decoder);
    const vt_own_decoder *own = vt_own_decoder_named(&examiner->own, decoder);
    if (!format && !own) return VT_FAIL(error, VT_REFUSED, "there is no decoder '%s'", decoder);
    vt_status status = VT_OK;
    for (size_t i = 0; format && i < format->files->count && status == VT_OK; i++)
        status = take(context, format->files->files[i].name, format->files->files[i].bytes, error);
    for (size_t i = 0; own && i < own->files.count && status == VT_OK; i++)
        status = take(context, own->files.items[i].path, vt_buffer_bytes(&own->files.items[i].bytes), error);
    return status;
}
