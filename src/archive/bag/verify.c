/* Judges whether a bag is valid and, in a Vitrine bag, whether its modules still give the recorded views. */
#include "archive/bag/attributes.h"
#include "archive/bag/audit.h"
#include "archive/bag/check.h"
#include "archive/bag/shards.h"
#include "archive/bag/workers.h"

#include <errno.h>
#include <unistd.h>

typedef struct {
    vt_job job;
    vt_bag bag;
    vt_audit audit;
    uint64_t offered; /* payload files that in_shard has been asked about */
} verifying;

static bool in_shard(void *context, const vt_entry *file) {
    verifying *verify = context;
    const vt_bag_options *options = &verify->job.options;
    if (!vt_is_payload(file->path)) return false;
    return !options->shards || verify->offered++ % options->shards == options->shard - 1;
}

static vt_status check_file(void *context, const vt_entry *file, void *result, vt_error *error) {
    (void)error;
    const vt_bag *bag = &((verifying *)context)->bag;
    vt_checked *checked = result;
    int input = vt_open_file(bag->root, file->path);
    if (input < 0) {
        checked->read_error = errno;
        return VT_OK;
    }
    vt_check_digests(bag, file, input, -1, checked);
    vt_check_view(bag, file, input, NULL, checked);
    close(input);
    return VT_OK;
}

static vt_status report_file(void *context, const vt_entry *file, const void *result, vt_error *error) {
    (void)error;
    vt_bag *bag = &((verifying *)context)->bag;
    const vt_checked *checked = result;
    ((verifying *)context)->audit.file = file;
    vt_check_report(bag, file, checked, "");
    vt_job_count(bag->job, file->size, vt_view_holds(bag, file, checked) ? &checked->view : NULL);
    return VT_OK;
}

static vt_status check_attributes(vt_bag *bag, vt_error *error) {
    vt_attributes attributes = {0};
    vt_status status = vt_attributes_read(&attributes, bag, error);
    for (size_t i = 0; i < attributes.lost.count; i++)
        vt_job_note(bag->job, attributes.lost.items[i].path, "missing",
                    "the bag has no such folder, but " VT_ATTRIBUTES " records it, so restore makes it");
    vt_attributes_free(&attributes);
    return status;
}

static vt_status check_payload(verifying *verify, vt_error *error) {
    const vt_work work = {.tree = &verify->bag.tree,
                          .result_size = sizeof(vt_checked),
                          .context = verify,
                          .wants = in_shard,
                          .work = check_file,
                          .collect = report_file};
    if (verify->job.options.merge) return vt_audit_merge(&verify->audit, error);
    if (!verify->job.options.results) return vt_workers_run(&verify->job, &work, error);
    vt_audit_begin(&verify->audit);
    vt_status status = vt_workers_run(&verify->job, &work, error);
    return status == VT_OK ? vt_audit_end(&verify->audit, error) : status;
}

static vt_status check_bag(verifying *verify, vt_error *error) {
    vt_bag *bag = &verify->bag;
    vt_status status = verify->job.options.results ? vt_audit_open(&verify->audit, bag, error) : VT_OK;
    if (status == VT_OK) status = vt_bag_read(bag, error);
    if (status != VT_OK) return status;
    vt_check_tags(bag);
    status = check_attributes(bag, error);
    if (status == VT_OK) status = vt_bag_load_decoders(bag, error);
    if (status == VT_OK) status = check_payload(verify, error);
    if (status == VT_OK) vt_bag_check_oxum(bag);
    vt_bag_advise_limits(bag);
    return status;
}

static vt_status check_options(const vt_bag_options *options, vt_error *error) {
    if (options->merge && !options->results)
        return VT_FAIL(error, VT_REFUSED, "a merge needs the folder that holds the results of the shards");
    return vt_shard_check_options(options, options->results ? VT_MAX_SHARDS : UINT64_MAX, error);
}

vt_status vt_bag_verify(const char *bag, const vt_bag_options *options, vt_bag_summary *summary,
                        vt_error *error) {
    verifying verify = {.bag.root = -1, .audit = VT_NO_AUDIT};
    vt_job *job = &verify.job;
    vt_job_begin(job, options);
    vt_status status = check_options(&job->options, error);
    if (status == VT_OK) status = vt_bag_open(&verify.bag, job, bag, error);
    if (status == VT_OK) status = check_bag(&verify, error);
    vt_audit_close(&verify.audit);
    vt_bag_close(&verify.bag);
    status = vt_job_end(job, status, summary, error);
    return status == VT_FAILED && job->limits && job->limits == job->summary.problems ? VT_LIMIT : status;
}
