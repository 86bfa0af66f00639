/* Checks a model for the page, as `vitrine check` does: a Findings of web/src/machines/alvis/types.ts. */
#include "alvis/machine/natives.h"
#include "web/alvis/graph.h"
#include "web/call.h"

enum { MILLISECONDS_BETWEEN_NEWS = 100 };

/* A graph is handed over whole, so it must fit in memory twice. */
enum { MOST_DOCUMENT_BYTES = 256 << 20 };

static bool tell_progress(void *context, const vt_alvis_findings *so_far) {
    double *last = context, now = vt_web_milliseconds();
    if (now - *last < MILLISECONDS_BETWEEN_NEWS) return true;
    *last = now;
    vt_reply_number("states", (double)so_far->states);
    vt_reply_number("transitions", (double)so_far->transitions);
    vt_reply_number("memory", (double)so_far->memory);
    vt_send_progress();
    return true;
}

static const char *const *request_texts(const char *path, size_t *count) {
    *count = vt_request_count(path);
    const char **texts = (const char **)vt_request_memory((*count + 1) * sizeof *texts);
    for (size_t i = 0; i < *count; i++) texts[i] = vt_request_text(vt_request_item(path, i, NULL));
    return texts;
}

/* Any search is a success, whatever it has found. */
static vt_status search(vt_alvis_check **check, vt_error *error) {
    vt_source model = {vt_request_text("model.name"), vt_request_bytes("model.contents")};
    vt_buffer diagnostics = {0};
    double last_news = vt_web_milliseconds();
    vt_alvis_check_options options = {
        .natives = vt_alvis_standard_natives,
        .native_count = vt_alvis_standard_native_count,
        .max_states = vt_request_whole("maxStates", 0),
        .max_memory = vt_request_whole("maxMemory", 0),
        .max_seconds = vt_request_whole("maxSeconds", 0),
        .threads = 1,
        .stop_at_first = vt_request_whole("stopAtFirst", 0),
        .progress = tell_progress,
        .context = &last_news,
        .diagnostics = &diagnostics,
    };
    options.invariants = request_texts("invariants", &options.invariant_count);
    options.servers = request_texts("servers", &options.server_count);
    error->message[0] = '\0';
    vt_status status = vt_alvis_check_model(&model, &options, check, error);
    if (!*check && !error->message[0]) vt_error_set(error, "%s", vt_buffer_text(&diagnostics));
    vt_buffer_free(&diagnostics);
    return *check ? VT_OK : status;
}

static vt_status gather(void *context, vt_bytes piece, vt_error *error) {
    vt_buffer *text = context;
    if (piece.size > MOST_DOCUMENT_BYTES - text->size)
        return VT_FAIL(error, VT_LIMIT, "that would be over %d MiB; 'vitrine check' can write it",
                       MOST_DOCUMENT_BYTES >> 20);
    vt_buffer_append(text, piece.data, piece.size);
    return text->failed ? VT_FAIL_MEMORY(error) : VT_OK;
}

static vt_status reply_document(const char *key, vt_alvis_check *check, vt_alvis_document document,
                                vt_error *error) {
    vt_buffer text = {0};
    vt_status status = vt_alvis_check_write(check, document, (vt_alvis_sink){gather, &text}, error);
    vt_reply_taken(key, &text);
    return status;
}

static vt_status reply_counterexample(vt_alvis_check *check, size_t failure, vt_error *error) {
    vt_buffer text = {0};
    vt_status status = vt_alvis_check_write_trace(check, failure, (vt_alvis_sink){gather, &text}, error);
    vt_reply_object(NULL);
    vt_reply_taken("file", &text);
    vt_reply_alvis_graph("graph", check, &check->evidence[failure]);
    vt_reply_close();
    return status;
}

static vt_status reply_findings(vt_alvis_check *check, vt_error *error) {
    vt_status status = reply_document("text", check, VT_ALVIS_REPORT_TEXT, error);
    if (status == VT_OK) status = reply_document("json", check, VT_ALVIS_REPORT_JSON, error);
    vt_reply_alvis_graph("graph", check, NULL);
    vt_reply_list("counterexamples");
    for (size_t i = 0; status == VT_OK && i < check->findings.failure_count; i++)
        status = reply_counterexample(check, i, error);
    vt_reply_close();
    return status;
}

VT_WEB_CALL(alvis_check) {
    vt_alvis_check *check;
    vt_status status = search(&check, error);
    if (status == VT_OK) status = reply_findings(check, error);
    vt_alvis_check_free(check);
    return status;
}

/* The whole graph, as --dot or else --aut writes it. */
VT_WEB_CALL(alvis_graph_file) {
    vt_alvis_document document = vt_request_whole("asDot", 0) ? VT_ALVIS_GRAPH_DOT : VT_ALVIS_GRAPH_ALDEBARAN;
    vt_alvis_check *check;
    vt_status status = search(&check, error);
    if (status == VT_OK) status = reply_document("text", check, document, error);
    vt_alvis_check_free(check);
    return status;
}
