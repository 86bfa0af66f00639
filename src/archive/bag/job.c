/* Keeps a job's counts and makes its callbacks. */
#include "archive/bag/job.h"

#include "archive/view_io.h"
#include "archive/wording.h"
#include "base/file.h"

#include <errno.h>
#include <fcntl.h>

enum { WRITE_BEHIND = 8 << 20 };

void vt_job_begin(vt_job *job, const vt_bag_options *options) {
    *job = (vt_job){0};
    if (options) job->options = *options;
    vt_job_show(job, (vt_bag_progress){.stage = VT_BAG_PREPARING});
}

vt_status vt_job_end(vt_job *job, vt_status status, vt_bag_summary *summary, vt_error *error) {
    job->summary.finished = status == VT_OK;
    if (summary) *summary = job->summary;
    unsigned long long problems = job->summary.problems;
    if (status != VT_OK || !problems) return status;
    return VT_FAIL(error, VT_FAILED, "found %llu problem%s", problems, vt_plural(problems));
}

vt_status vt_job_poll(vt_job *job, vt_error *error) {
    if (job->out_of_memory) return VT_FAIL_MEMORY(error);
    bool cancelled = job->options.cancelled && job->options.cancelled(job->options.context);
    return cancelled ? VT_FAIL(error, VT_REFUSED, "cancelled") : VT_OK;
}

void vt_job_show(const vt_job *job, vt_bag_progress progress) {
    if (job->options.progress) job->options.progress(job->options.context, &progress);
}

VT_PRINTF(3, 0) static void tell(vt_job *job, vt_bag_finding finding, const char *format, va_list arguments) {
    if (!job->options.finding && !job->witness) return;
    vt_buffer cause = {0};
    vt_buffer_vprintf(&cause, format, arguments);
    job->out_of_memory |= cause.failed;
    finding.cause = vt_buffer_text(&cause);
    if (job->witness) job->witness(job->witness_context, &finding);
    if (job->options.finding) job->options.finding(job->options.context, &finding);
    vt_buffer_free(&cause);
}

void vt_job_problem(vt_job *job, const char *path, const char *kind, const char *format, ...) {
    job->summary.problems++;
    job->limits += strcmp(kind, "limit") == 0;
    va_list arguments;
    va_start(arguments, format);
    tell(job, (vt_bag_finding){.path = path, .kind = kind, .problem = true}, format, arguments);
    va_end(arguments);
}

void vt_job_note(vt_job *job, const char *path, const char *kind, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    tell(job, (vt_bag_finding){.path = path, .kind = kind}, format, arguments);
    va_end(arguments);
}

vt_view_request vt_job_request(const vt_job *job, const vt_uvc_program *decoder, int input) {
    return (vt_view_request){.decoder = decoder,
                             .input = input,
                             .max_steps = job->options.max_steps,
                             .max_memory = job->options.max_memory,
                             .max_output = job->options.max_output};
}

void vt_job_count_views(vt_job *job, uint64_t count, vt_uvc_engine engine) {
    vt_bag_summary *summary = &job->summary;
    if (count && (!summary->views || engine < summary->engine)) summary->engine = engine;
    summary->views += count;
}

void vt_job_count(vt_job *job, uint64_t size, const vt_view_result *view) {
    vt_bag_summary *summary = &job->summary;
    summary->files++;
    summary->bytes += size;
    if (!view) return;
    vt_job_count_views(job, 1, view->outcome.engine);
    if (*view->checked_against) ++*(view->is_close ? &summary->close : &summary->exact);
}

vt_read_result vt_job_read(vt_job *job, int input, vt_hasher *hashers, size_t hasher_count, int output) {
    for (uint64_t offset = 0; !job->stopping;) {
        uint8_t chunk[1 << 17];
        vt_bytes bytes = {chunk, 0};
        if (!vt_read_at(input, offset, chunk, sizeof chunk, &bytes.size)) return VT_READ_FAILED;
        for (size_t i = 0; i < hasher_count; i++) vt_hasher_add(&hashers[i], bytes);
        if (output >= 0 && !vt_write_all(output, bytes)) return VT_READ_UNWRITTEN;
        if (hasher_count) job->bytes_read += bytes.size;
        if (bytes.size < sizeof chunk) return VT_READ_WHOLE;
        offset += bytes.size;
#ifndef __wasm__
        /* The disk can work meanwhile on what the final sync would have to wait for. */
        if (output >= 0 && offset % WRITE_BEHIND == 0)
            sync_file_range(output, (off_t)(offset - WRITE_BEHIND), WRITE_BEHIND, SYNC_FILE_RANGE_WRITE);
#endif
    }
    errno = ECANCELED;
    return VT_READ_STOPPED;
}
