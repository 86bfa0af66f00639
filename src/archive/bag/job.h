/* One call of pack, verify or restore: its options, its counts and its line to the caller. */
#ifndef VT_ARCHIVE_BAG_JOB_H
#define VT_ARCHIVE_BAG_JOB_H

#include "archive/view.h"
#include "base/buffer.h"

#include <vitrine/bag.h>

#include <stdatomic.h>

/* Workers read the options and use the atomic fields. The rest belongs to the caller's thread. */
typedef struct {
    vt_bag_options options;
    vt_bag_summary summary;
    uint64_t limits; /* problems that are limits */
    bool out_of_memory;
    void (*witness)(void *context, const vt_bag_finding *finding); /* hears each finding too, or is NULL */
    void *witness_context;
    atomic_bool stopping;
    atomic_uint_least64_t bytes_read;
} vt_job;

void vt_job_begin(vt_job *job, const vt_bag_options *options);

/* Hands out the summary. Returns status, or VT_FAILED in place of VT_OK if there were problems. */
vt_status vt_job_end(vt_job *job, vt_status status, vt_bag_summary *summary, vt_error *error);

/* Asks the caller whether to go on. */
vt_status vt_job_poll(vt_job *job, vt_error *error);

void vt_job_show(const vt_job *job, vt_bag_progress progress);
void vt_job_problem(vt_job *job, const char *path, const char *kind, const char *format, ...) VT_PRINTF(4, 5);
void vt_job_note(vt_job *job, const char *path, const char *kind, const char *format, ...) VT_PRINTF(4, 5);

/* Whether the caller has set any limit on decoding. */
static inline bool vt_job_has_own_limits(const vt_job *job) {
    return job->options.max_steps || job->options.max_memory || job->options.max_output;
}

/* A request with the job's limits, for a view that is neither checked nor rendered. */
vt_view_request vt_job_request(const vt_job *job, const vt_uvc_program *decoder, int input);

/* Counts one payload file as done; view is NULL if it has none. */
void vt_job_count(vt_job *job, uint64_t size, const vt_view_result *view);

/* Counts views that are known only from a journal, with the slowest engine among them. */
void vt_job_count_views(vt_job *job, uint64_t count, vt_uvc_engine engine);

typedef enum { VT_READ_WHOLE, VT_READ_FAILED, VT_READ_UNWRITTEN, VT_READ_STOPPED } vt_read_result;

/* Reads input from its start into each hasher and, unless that is -1, to output. errno has a failure's cause.
 * Any thread may call this. */
vt_read_result vt_job_read(vt_job *job, int input, vt_hasher *hashers, size_t hasher_count, int output);

#endif
