/* The calls that check a bag as `vitrine verify` does, and show one of its files through the bag's own
 * module. What they send is BagProgress and a Showing (web/src/machines/uvc/calls.ts). */
#include "archive/bag/check.h"
#include "base/text.h"
#include "web/uvc/showing.h"

#include <errno.h>
#include <locale.h>

enum { MOST_FINDINGS = 1000, MOST_INFO_LINES = 100 };

typedef struct {
    vt_job job;
    vt_bag bag;
    uint64_t findings;
} browsing;

static void send_finding(void *context, const vt_bag_finding *finding) {
    if (++((browsing *)context)->findings > MOST_FINDINGS) return;
    vt_reply_object("finding");
    vt_reply_visible("path", vt_text_bytes(finding->path));
    vt_reply_text("kind", finding->kind);
    vt_reply_visible("cause", vt_text_bytes(finding->cause));
    vt_reply_flag("isProblem", finding->problem);
    vt_reply_close();
    vt_send_progress();
}

/* vt_bag_close must follow either way. */
static vt_status read_bag(browsing *self, bool tells_findings, vt_error *error) {
    vt_bag_options options = {
        .engine = VT_UVC_FAST, .context = self, .finding = tells_findings ? send_finding : NULL};
    (void)setlocale(LC_CTYPE, "C.UTF-8"); /* WASI's iconv writes UTF-8 by the locale */
    self->findings = 0;
    vt_job_begin(&self->job, &options);
    self->bag = (vt_bag){.job = &self->job, .name = vt_request_text("name"), .root = -1};
    return vt_bag_read(&self->bag, error);
}

static bool is_payload_file(const vt_entry *entry) {
    return S_ISREG(entry->mode) && vt_is_payload(entry->path);
}

/* Replies with what each row of views.tsv says of its file. The bag's reader has reported its mistakes. */
static void reply_rows(const vt_bag *bag) {
    vt_job quiet = {0};
    vt_lines lines;
    vt_lines_open(&lines, &quiet, bag->root, VT_VIEWS, "UTF-8");
    char *line = vt_lines_next(&lines);
    size_t columns = line && strcmp(line, VT_VIEWS_HEADER_1) == 0 ? VT_COLUMN_PRONOM : VT_COLUMN_COUNT;
    vt_reply_list("rows");
    while ((line = vt_lines_next(&lines))) {
        char *row[VT_COLUMN_COUNT] = {0};
        const vt_entry *file =
            vt_split_row(line, row, columns) ? vt_bag_file(bag, row[VT_COLUMN_PATH]) : NULL;
        if (!file) continue;
        vt_reply_object(NULL);
        vt_reply_number("file", (double)file->stamp);
        vt_reply_identity(row[VT_COLUMN_FORMAT], row[VT_COLUMN_PRONOM], row[VT_COLUMN_DECODER]);
        vt_reply_visible("note", vt_text_bytes(row[VT_COLUMN_NOTE]));
        vt_reply_close();
    }
    vt_reply_close();
    vt_lines_close(&lines);
}

static void reply_info(const vt_bag *bag) {
    vt_job quiet = {0};
    vt_lines lines;
    vt_lines_open(&lines, &quiet, bag->root, "bag-info.txt", bag->encoding);
    vt_reply_list("info");
    for (const char *line; (line = vt_lines_next(&lines)) && lines.number <= MOST_INFO_LINES;)
        vt_reply_visible(NULL, vt_text_bytes(line));
    vt_reply_close();
    vt_lines_close(&lines);
}

static void send_listing(const vt_bag *bag) {
    vt_reply_object("listing");
    vt_reply_flag("hasViews", bag->job->summary.vitrine_bag);
    reply_info(bag);
    reply_rows(bag);
    vt_reply_close();
    vt_send_progress();
}

static bool is_intact(const vt_checked *checked) {
    return !checked->read_error && !checked->altered_in;
}

static const char *word_for_digest(const vt_bag *bag, const vt_entry *file, const vt_checked *checked) {
    if (!is_intact(checked)) return checked->read_error ? "unreadable" : "altered";
    return vt_claims_of(bag, file)->manifests ? "holds" : "unlisted";
}

static const char *word_for_view(const vt_bag *bag, const vt_entry *file, const vt_checked *checked) {
    if (!vt_decoder_of(bag, file)) return "none";
    if (!checked->decoded) return "undecoded";
    if (checked->view.verdict != VT_VIEW_MADE) return vt_view_word(&checked->view);
    return vt_view_holds(bag, file, checked) ? "holds" : "differs";
}

/* With `is_final` false, the view is yet to be taken. */
static void reply_fixity(const vt_bag *bag, const vt_entry *file, const vt_checked *checked, bool is_final) {
    vt_reply_object("fixity");
    vt_reply_number("file", (double)file->stamp);
    vt_reply_text("digest", word_for_digest(bag, file, checked));
    if (is_final) vt_reply_text("view", word_for_view(bag, file, checked));
    vt_reply_close();
}

/* Returns the open file, or -1. */
static int check_digests(const vt_bag *bag, const vt_entry *file, vt_checked *checked) {
    int input = vt_open_file(bag->root, file->path);
    *checked = (vt_checked){.read_error = input < 0 ? errno : 0};
    if (input >= 0) vt_check_digests(bag, file, input, -1, checked);
    return input;
}

static void send_fixity(vt_bag *bag, const vt_entry *file, const vt_checked *checked, bool is_final) {
    if (is_final) vt_check_report(bag, file, checked, "");
    reply_fixity(bag, file, checked, is_final);
    vt_send_progress();
}

/* All digests come first, since they take a small part of the time that the views do. */
static vt_status check_payload(vt_bag *bag, vt_error *error) {
    bool *awaits_view = vt_request_memory(bag->tree.count * sizeof(bool));
    vt_checked checked;
    for (size_t i = 0; i < bag->tree.count; i++) {
        const vt_entry *file = &bag->tree.items[i];
        if (!is_payload_file(file)) continue;
        vt_close_quietly(check_digests(bag, file, &checked));
        awaits_view[i] = is_intact(&checked) && vt_decoder_of(bag, file);
        send_fixity(bag, file, &checked, !awaits_view[i]);
    }
    vt_status status = vt_bag_load_decoders(bag, error);
    for (size_t i = 0; i < bag->tree.count && status == VT_OK; i++) {
        const vt_entry *file = &bag->tree.items[i];
        if (!awaits_view[i]) continue;
        int input = vt_open_file(bag->root, file->path);
        checked = (vt_checked){.read_error = input < 0 ? errno : 0};
        vt_check_view(bag, file, input, NULL, &checked);
        vt_close_quietly(input);
        send_fixity(bag, file, &checked, true);
    }
    return status;
}

VT_WEB_CALL(uvc_check_bag) {
    browsing self;
    vt_status status = read_bag(&self, true, error);
    if (status == VT_OK) {
        send_listing(&self.bag);
        vt_check_tags(&self.bag);
        status = check_payload(&self.bag, error);
    }
    if (status == VT_OK) vt_bag_check_oxum(&self.bag);
    vt_reply_number("problems", (double)self.job.summary.problems);
    vt_reply_number("limits", (double)self.job.limits);
    vt_bag_close(&self.bag);
    return status;
}

/* A file that is not intact is shown all the same, for what can be saved of it. */
static vt_status show_with_own(vt_bag *bag, const vt_entry *file, int input, vt_checked *checked,
                               vt_error *error) {
    vt_bag with_one = *bag;
    with_one.decoders = vt_decoder_of(bag, file);
    with_one.decoder_count = 1;
    vt_status status = vt_bag_load_decoders(&with_one, error);
    if (status != VT_OK || !with_one.decoders->program) return status;
    if (vt_request_whole("asXml", 0)) vt_claims_of(bag, file)->plan.rendering = VT_RENDER_XML;
    vt_showing showing;
    vt_view_output output = vt_showing_begin(&showing, input);
    vt_checked viewed = {0};
    vt_check_view(bag, file, input, &output, &viewed);
    vt_showing_end(&showing, &viewed.view);
    checked->view = viewed.view;
    checked->decoded = viewed.decoded;
    return VT_OK;
}

/* The bundled decoders serve only a bag that has none of its own. */
static vt_status show_file(vt_bag *bag, const char *path, vt_error *error) {
    const vt_entry *file = vt_bag_file(bag, path);
    if (!file) return VT_FAIL(error, VT_REFUSED, "the bag has no file %s", path);
    vt_checked checked;
    vt_status status = VT_OK;
    int input = check_digests(bag, file, &checked);
    if (checked.read_error)
        status = VT_FAIL(error, VT_REFUSED, "%s cannot be read; it may have been moved or changed", path);
    else if (!bag->job->summary.vitrine_bag)
        status = vt_show_with_bundled(input, path, error);
    else if (vt_decoder_of(bag, file))
        status = show_with_own(bag, file, input, &checked, error);
    vt_close_quietly(input);
    reply_fixity(bag, file, &checked, true);
    return status;
}

VT_WEB_CALL(uvc_view_in_bag) {
    browsing self;
    vt_status status = read_bag(&self, false, error);
    if (status == VT_OK) status = show_file(&self.bag, vt_request_text("path"), error);
    vt_bag_close(&self.bag);
    return status;
}
