/* Lays a report out as HTML that needs no script and no other file. */
#include "archive/report/report.h"

#include "archive/markup.h"
#include "archive/pronom.h"
#include "archive/view_io.h"
#include "archive/wording.h"
#include "base/embedded.h"
#include "base/numbers.h"

#include <openssl/evp.h>
#include <stdio.h>
#include <time.h>

extern const vt_embedded vt_report_files;

/* A long table is cut into parts, so that a browser lays out only those in sight. */
enum { ROWS_IN_A_PART = 1000 };

typedef struct {
    const vt_report *report;
    const vt_report_outcome *outcome;
    const vt_survey *survey;
    vt_output output;
    vt_buffer *out;
    vt_status status;
    vt_error *error;
} page;

static void flush(page *self, bool all) {
    if (self->status == VT_OK) self->status = vt_output_flush(&self->output, all, self->error);
    if (self->status != VT_OK) vt_buffer_truncate(self->out, 0);
}

/* "12,345" */
static vt_numeral grouped(uint64_t number) {
    vt_numeral plain = vt_numeral_of(number), result = {{0}};
    size_t length = strlen(plain.text), to = 0;
    for (size_t i = 0; i < length; i++) {
        if (i && (length - i) % 3 == 0) result.text[to++] = ',';
        result.text[to++] = plain.text[i];
    }
    return result;
}

static const char *verdict_of(const page *self) {
    const vt_report_outcome *outcome = self->outcome;
    if (!outcome->summary->finished) return self->report->source ? "Not packed" : "Not checked";
    if (self->report->source) return outcome->summary->problems ? "Packed, with problems" : "Packed";
    return outcome->status == VT_OK      ? "Valid"
           : outcome->status == VT_LIMIT ? "Not fully checked"
                                         : "Not valid";
}

static void put_head(page *self) {
    VT_FILL(self->out,
            VT_REPORT_START "\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                            "<meta http-equiv=\"Content-Security-Policy\" "
                            "content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n"
                            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                            "<title>^: $</title>\n<style>\n",
            self->report->bag, verdict_of(self));
    vt_bytes style = vt_embedded_find(&vt_report_files, "style.css");
    vt_buffer_append(self->out, style.data, style.size);
    vt_buffer_puts(self->out, "</style>\n</head>\n<body>\n");
}

static void put_link(page *self, const char *id, const char *title, size_t count) {
    if (count) VT_FILL(self->out, "<a href=\"#$\">$ ($)</a>\n", id, title, grouped(count).text);
}

static void put_header(page *self) {
    const vt_report *report = self->report;
    const vt_report_outcome *outcome = self->outcome;
    VT_FILL(self->out, "<header>\n<p class=\"quiet\">$</p>\n<h1>^</h1>\n<p class=\"verdict $\">$",
            report->source ? "Packing report" : "Verification report", report->bag,
            outcome->status == VT_OK ? "good" : "bad", verdict_of(self));
    if (outcome->options && outcome->options->shard)
        VT_FILL(self->out, " (only shard $ of $)", grouped(outcome->options->shard).text,
                grouped(outcome->options->shards).text);
    vt_buffer_puts(self->out, "</p>\n");
    if (!outcome->summary->finished) VT_FILL(self->out, "<p class=\"name\">^</p>\n", outcome->failure);
    vt_buffer_puts(self->out, "<nav aria-label=\"Contents\">\n");
    put_link(self, "problems", "Problems", report->problems.count);
    put_link(self, "notes", "Notes", report->notes.count);
    put_link(self, "formats", "Formats", self->survey->formats.count);
    put_link(self, "pictures", "Pictures", self->survey->thumbnail_count);
    put_link(self, "files", "Files", self->survey->file_count);
    vt_buffer_puts(self->out, "</nav>\n</header>\n<main>\n");
}

static void put_fact(page *self, const char *label, const char *value) {
    if (value) VT_FILL(self->out, "<dt>^</dt><dd>^</dd>\n", label, value);
}

static void put_count(page *self, const char *label, uint64_t count) {
    if (count) put_fact(self, label, grouped(count).text);
}

static void put_summary(page *self) {
    const vt_bag_summary *summary = self->outcome->summary;
    bool packed = self->report->source;
    char now[32] = "";
    struct tm parts;
    if (gmtime_r(&(time_t){time(NULL)}, &parts)) strftime(now, sizeof now, "%Y-%m-%d %H:%M UTC", &parts);
    vt_buffer_puts(self->out, "<section>\n<h2>Summary</h2>\n<dl>\n");
    put_fact(self, "Source", self->report->source);
    VT_FILL(self->out, "<dt>Files</dt><dd>$ ($)</dd>\n", grouped(summary->files).text,
            vt_size_phrase(summary->bytes).text);
    put_count(self, packed ? "Decoded on the UVC" : "Views confirmed", summary->views);
    if (packed) {
        put_count(self, "… exact", summary->exact);
        put_count(self, "… within tolerance", summary->close);
        put_count(self, "… unchecked", summary->views - summary->exact - summary->close);
        put_count(self, "Stored without a view", summary->files - summary->views);
        put_count(self, "Left out", summary->skipped);
    }
    if (summary->finished && !summary->vitrine_bag) put_fact(self, "Kind", "Plain BagIt, with no decoders");
    put_fact(self, "Problems", summary->problems ? grouped(summary->problems).text : "None");
    VT_FILL(self->out, "<dt>Reported</dt><dd>$, by Vitrine $</dd>\n</dl>\n</section>\n", now, vt_version());
}

static void put_info(page *self) {
    const vt_survey *survey = self->survey;
    if (!survey->info.count) return;
    vt_buffer_puts(self->out, "<section>\n<h2>From bag-info.txt</h2>\n<dl>\n");
    for (size_t i = 0; i < survey->info.count; i++) {
        const char *line = survey->info.items[i];
        if (!i || !strchr(" \t", *line)) {
            char label[128];
            size_t length = strcspn(line, ":");
            snprintf(label, sizeof label, "%.*s", (int)length, line);
            VT_FILL(self->out, "<dt>^</dt>", label);
            line += length + (line[length] == ':');
        }
        VT_FILL(self->out, "<dd>^</dd>\n", line + strspn(line, " \t"));
        flush(self, false);
    }
    vt_buffer_puts(self->out, "</dl>\n</section>\n");
}

/* A table that may be long. */
typedef struct {
    const char *class, *head;
    size_t rows;
    bool folds; /* if it has several parts, they are closed at first, and printed only when opened */
    size_t done;
} table;

static bool is_folded(const table *rows) {
    return rows->folds && rows->rows > ROWS_IN_A_PART;
}

static void begin_row(page *self, const table *rows, const char *path) {
    if (rows->done % ROWS_IN_A_PART) return;
    if (is_folded(rows))
        VT_FILL(self->out, "<details><summary>$ to $, from <span class=\"name\">^</span></summary>\n",
                grouped(rows->done + 1).text, grouped(vt_least(rows->done + ROWS_IN_A_PART, rows->rows)).text,
                path);
    else
        vt_buffer_puts(self->out, rows->done ? "<div class=\"later\">\n" : "<div>\n");
    vt_buffer_printf(self->out, "<table class=\"%s\">\n<thead><tr>%s</tr></thead>\n", rows->class,
                     rows->head);
}

static void end_row(page *self, table *rows) {
    if (++rows->done % ROWS_IN_A_PART == 0 || rows->done == rows->rows)
        vt_buffer_puts(self->out, is_folded(rows) ? "</table></details>\n" : "</table></div>\n");
    flush(self, false);
}

static void put_findings(page *self, const char *id, const char *title, const vt_findings *findings) {
    if (!findings->count) return;
    table rows = {"findings", "<th>File</th><th>Kind</th><th>Cause</th>", findings->count,
                  .folds = !findings->items[0].problem};
    VT_FILL(self->out, "<section id=\"$\">\n<h2>$</h2>\n", id, title);
    for (size_t i = 0; i < findings->count; i++) {
        const vt_bag_finding *finding = &findings->items[i];
        begin_row(self, &rows, finding->path);
        VT_FILL(self->out, "<tr><td>^</td><td>^</td><td>^</td></tr>\n", finding->path, finding->kind,
                finding->cause);
        end_row(self, &rows);
    }
    vt_buffer_puts(self->out, "</section>\n");
}

static void put_formats(page *self) {
    const vt_survey *survey = self->survey;
    if (!survey->formats.count) return;
    table rows = {"formats", "<th>Format</th><th>PRONOM</th><th>Files</th><th>With a view</th><th>Size</th>",
                  .rows = survey->formats.count};
    vt_buffer_puts(self->out, "<section id=\"formats\">\n<h2>Formats</h2>\n");
    for (size_t i = 0; i < survey->formats.count; i++) {
        const vt_format_count *format = &survey->formats.items[i];
        const vt_pronom *known = vt_pronom_find(format->pronom);
        begin_row(self, &rows, "");
        VT_FILL(self->out, "<tr><td>^", *format->name ? format->name : "Not identified");
        if (known) VT_FILL(self->out, " <span class=\"quiet\">$ $</span>", known->name, known->version);
        VT_FILL(self->out, "</td><td>^</td><td>$</td><td>$</td><td>$</td></tr>\n", format->pronom,
                grouped(format->files).text, grouped(format->views).text, vt_size_phrase(format->bytes).text);
        end_row(self, &rows);
    }
    vt_buffer_puts(self->out, "</section>\n");
}

static const char *name_of(const vt_surveyed *file) {
    return file->entry->path + strlen(VT_PAYLOAD);
}

static void put_base64(vt_buffer *out, const vt_buffer *bytes) {
    uint8_t *text = vt_buffer_extend(out, (bytes->size + 2) / 3 * 4); /* a buffer has room for a last zero */
    if (text) EVP_EncodeBlock(text, bytes->data, (int)bytes->size);
}

static void put_pictures(page *self) {
    const vt_survey *survey = self->survey;
    if (!survey->thumbnail_count) return;
    vt_buffer_puts(self->out, "<section id=\"pictures\">\n<h2>Pictures</h2>\n<p class=\"quiet\">");
    if (survey->thumbnail_count < survey->picture_count)
        VT_FILL(self->out, "$ of $, chosen evenly. ", grouped(survey->thumbnail_count).text,
                grouped(survey->picture_count).text);
    VT_FILL(self->out, "Drawn by $ decoders, without colour management.</p>\n<div class=\"gallery\">\n",
            self->outcome->summary->vitrine_bag ? "the bag's own" : "Vitrine's");
    for (size_t i = 0; i < survey->bag.tree.count; i++) {
        const vt_surveyed *file = &survey->files[i];
        if (!file->thumbnail.size) continue;
        VT_FILL(self->out, "<figure><img alt=\"Thumbnail of ^\" src=\"data:image/jpeg;base64,",
                name_of(file));
        put_base64(self->out, &file->thumbnail);
        VT_FILL(self->out, "\"><figcaption class=\"name\">^</figcaption></figure>\n", name_of(file));
        flush(self, false);
    }
    vt_buffer_puts(self->out, "</div>\n</section>\n");
}

static void put_state(page *self, const vt_surveyed *file) {
    const char *result = file->result ? file->result : "";
    if (strcmp(result, "unknown") == 0) result = "no decoder";
    bool is_harmless = !*result || vt_result_has_view(result) || strcmp(result, "no decoder") == 0 ||
                       strcmp(result, "unsupported") == 0;
    if (file->problem || !is_harmless)
        VT_FILL(self->out, "<td class=\"bad\">^$</td>", file->problem ? file->problem : result,
                file->problem || self->report->source ? "" : " when packed");
    else if (self->report->source)
        VT_FILL(self->out, "<td>^</td>", result);
    else if (!vt_claims_of(&self->survey->bag, file->entry)->manifests)
        vt_buffer_puts(self->out, "<td class=\"bad\">not checked</td>");
    else
        VT_FILL(self->out, "<td>intact$^</td>", *result ? ", " : "", result);
}

static void put_files(page *self) {
    const vt_survey *survey = self->survey;
    if (!survey->file_count) return;
    table rows = {
        "files",
        "<th>File in data/</th><th>Format</th><th>PRONOM</th><th>Contents</th><th>Result</th><th>Size</th>",
        survey->file_count, .folds = true};
    vt_buffer_puts(self->out, "<section id=\"files\">\n<h2>Files</h2>\n");
    for (size_t i = 0; i < survey->bag.tree.count; i++) {
        const vt_surveyed *file = &survey->files[i];
        if (!file->entry) continue;
        begin_row(self, &rows, name_of(file));
        VT_FILL(self->out, "<tr><td>^</td><td>^</td><td>^</td><td>^</td>", name_of(file), file->format,
                file->pronom, file->contents);
        put_state(self, file);
        VT_FILL(self->out, "<td>$</td></tr>\n", vt_size_phrase(file->entry->size).text);
        end_row(self, &rows);
    }
    vt_buffer_puts(self->out, "</section>\n");
}

static void put_key(page *self) {
    static const char *const words[][2] = {
        {"view", "What a decoder in the bag makes of a file, on the Universal Virtual Computer (UVC)."},
        {"exact", "When the file was packed, a reference library gave the same view."},
        {"close", "The library's view differed, but within the tolerance of the format's standard."},
        {"unchecked", "The file has a view, but no reference library could read it."},
        {"unsupported", "A valid variant that the decoder lacks. The file is kept as it is."},
        {"no decoder", "The bag has no decoder for the format. The file is kept as it is."},
        {"intact",
         "The file has the digests that the bag records, and gives its recorded view, if it has one."},
    };
    if (!self->survey->file_count) return;
    vt_buffer_puts(self->out, "<section class=\"quiet\">\n<h2>Key</h2>\n<dl>\n");
    for (size_t i = 0; i < VT_COUNT(words); i++) put_fact(self, words[i][0], words[i][1]);
    vt_buffer_puts(self->out, "</dl>\n</section>\n");
}

vt_status vt_report_put_page(const vt_report *report, const vt_report_outcome *outcome,
                             const vt_survey *survey, int descriptor, vt_error *error) {
    page self = {report, outcome, survey, .output.descriptor = descriptor, .error = error};
    self.out = &self.output.pending;
    put_head(&self);
    put_header(&self);
    vt_buffer_puts(self.out, "<div class=\"facts\">\n");
    put_summary(&self);
    put_info(&self);
    vt_buffer_puts(self.out, "</div>\n");
    put_findings(&self, "problems", "Problems", &report->problems);
    put_findings(&self, "notes", "Notes", &report->notes);
    put_formats(&self);
    put_pictures(&self);
    put_files(&self);
    put_key(&self);
    vt_buffer_puts(self.out, "</main>\n</body>\n</html>\n");
    flush(&self, true);
    vt_buffer_free(self.out);
    if (self.status != VT_OK) vt_error_prefix(error, "%s", report->file);
    return self.status;
}
