/* Compares a file's digests and view with those that its bag records. */
#include "archive/bag/check.h"

#include "archive/kind.h"

#include <errno.h>

/* A decoder that never ends would otherwise spend its whole budget on every file. */
enum { LIMITS_BEFORE_GIVING_UP = 3 };

bool vt_check_digests(const vt_bag *bag, const vt_entry *file, int input, int output, vt_checked *checked) {
    const vt_manifest *manifests[VT_MAX_MANIFESTS];
    vt_hasher hashers[VT_MAX_MANIFESTS];
    size_t count = 0;
    for (size_t i = 0; i < bag->manifest_count; i++) {
        if (!(vt_claims_of(bag, file)->manifests >> i & 1)) continue;
        manifests[count] = &bag->manifests[i];
        if (vt_hasher_begin(&hashers[count], manifests[count]->algorithm))
            count++;
        else
            checked->read_error = ENOTSUP;
    }
    vt_read_result result = vt_job_read(bag->job, input, hashers, count, output);
    int cause = errno;
    if (result == VT_READ_FAILED || result == VT_READ_STOPPED) checked->read_error = cause;
    for (size_t i = count; i-- > 0;) {
        vt_digest digest = vt_hasher_end(&hashers[i]);
        if (!vt_digest_is(&digest, vt_listed_digest(bag, manifests[i], file), manifests[i]->digest_size))
            checked->altered_in = manifests[i];
    }
    errno = cause;
    return result != VT_READ_UNWRITTEN;
}

/* The object code that the bag keeps for a program's source, or -1. */
static int open_object(const vt_bag *bag, const vt_entry *file) {
    vt_buffer path = {0};
    const vt_entry *object =
        vt_bag_file(bag, vt_path_join(&path, VT_OBJECTS, file->path + strlen(VT_PAYLOAD)));
    vt_buffer_free(&path);
    return object ? vt_open_file(bag->root, object->path) : -1;
}

/* Without this, verify would pass a row that restore cannot follow. */
static void check_plan(vt_rendering rendering, vt_view_result *view) {
    if (view->verdict != VT_VIEW_MADE || !rendering || rendering == VT_RENDER_XML) return;
    if (view->kind->renderings[0] == rendering) return;
    view->verdict = VT_VIEW_OTHER_KIND;
    vt_error_set(&view->cause, "it is %s, which cannot be restored as '%s'", view->kind->noun,
                 vt_rendering_name(rendering));
}

void vt_check_view(const vt_bag *bag, const vt_entry *file, int input, const vt_view_output *output,
                   vt_checked *checked) {
    const vt_bag_decoder *decoder = vt_decoder_of(bag, file);
    if (!decoder || !decoder->program || decoder->given_up || checked->read_error || checked->altered_in)
        return;
    int object = open_object(bag, file);
    vt_view_request request = vt_job_request(bag->job, decoder->program, object >= 0 ? object : input);
    vt_rendering rendering = vt_claims_of(bag, file)->plan.rendering;
    request.name = file->path;
    request.any_messages = rendering == VT_RENDER_XML;
    if (output) {
        request.rendering = rendering;
        request.output = *output;
    }
    vt_view_take(&request, &checked->view);
    check_plan(rendering, &checked->view);
    vt_close_quietly(object);
    checked->decoded = true;
}

bool vt_view_holds(const vt_bag *bag, const vt_entry *file, const vt_checked *checked) {
    return checked->decoded && checked->view.verdict == VT_VIEW_MADE &&
           vt_digest_is(&checked->view.digest, vt_claims_of(bag, file)->view, VT_SHA256_SIZE);
}

/* With limits of the user's own, it is no surprise that large files fail and small ones pass. */
static void count_limit(const vt_bag *bag, vt_bag_decoder *decoder) {
    if (vt_job_has_own_limits(bag->job) || decoder->views) return;
    if (++decoder->limits < LIMITS_BEFORE_GIVING_UP) return;
    decoder->given_up = true;
    vt_job_note(bag->job, decoder->path, "limit",
                "reached a limit on %d files and decoded none, so it is not run again; with --max-steps, "
                "--max-memory or --max-output it runs on every file",
                LIMITS_BEFORE_GIVING_UP);
}

static void report_view(vt_bag *bag, const vt_entry *file, const vt_checked *checked, const char *sequel) {
    vt_bag_decoder *decoder = vt_decoder_of(bag, file);
    const vt_view_result *view = &checked->view;
    if (!decoder) return;
    if (vt_view_holds(bag, file, checked)) {
        decoder->views++;
    } else if (!decoder->program) {
        vt_job_problem(bag->job, file->path, "undecoded", "%s cannot be run%s", decoder->path, sequel);
    } else if (decoder->given_up) {
        vt_job_problem(bag->job, file->path, "limit", "%s was given up%s", decoder->path, sequel);
    } else if (view->verdict == VT_VIEW_MADE) {
        vt_job_problem(bag->job, file->path, "differs", "%s gives another view than " VT_VIEWS " records%s",
                       decoder->path, sequel);
    } else {
        vt_job_problem(bag->job, file->path, vt_view_word(view), "%s: %s%s", decoder->path,
                       view->cause.message, sequel);
        if (view->verdict == VT_VIEW_LIMIT) count_limit(bag, decoder);
    }
}

void vt_check_report(vt_bag *bag, const vt_entry *file, const vt_checked *checked, const char *sequel) {
    if (checked->read_error)
        vt_job_problem(bag->job, file->path, "unreadable", "%s%s", strerror(checked->read_error), sequel);
    else if (checked->altered_in)
        vt_job_problem(bag->job, file->path, "altered", "its digest is not the one in %s%s",
                       checked->altered_in->path, sequel);
    else
        report_view(bag, file, checked, sequel);
}

void vt_check_tags(vt_bag *bag) {
    for (size_t i = 0; i < bag->tree.count; i++) {
        const vt_entry *file = &bag->tree.items[i];
        if (!S_ISREG(file->mode) || vt_is_payload(file->path) || !bag->claims[i].manifests) continue;
        int input = vt_open_file(bag->root, file->path);
        vt_checked checked = {.read_error = input < 0 ? errno : 0};
        if (input >= 0) vt_check_digests(bag, file, input, -1, &checked);
        vt_close_quietly(input);
        vt_check_report(bag, file, &checked, "");
    }
}
