/* Renders a bag into a new folder through the bag's own modules, and copies what cannot be rendered. */
#include "archive/bag/check.h"
#include "archive/bag/workers.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#define SUFFIX ".png"
enum { SUFFIX_LENGTH = sizeof SUFFIX - 1 };

typedef struct {
    vt_job job;
    vt_bag bag;
    vt_target target;
    const vt_entry *payload; /* the folder data/ */
    size_t longest_name;
} restoring;

static bool has_view(const vt_bag *bag, const char *path) {
    const vt_entry *file = vt_bag_file(bag, path);
    return file && vt_claims_of(bag, file)->decoder;
}

/* Whether the path is that of a file with a view, plus the suffix. The path is cut and mended in place. */
static bool is_picture_path(const vt_bag *bag, vt_buffer *path) {
    if (path->size <= SUFFIX_LENGTH) return false;
    char *suffix = (char *)path->data + path->size - SUFFIX_LENGTH;
    if (strcmp(suffix, SUFFIX) != 0) return false;
    *suffix = 0;
    bool rendered = has_view(bag, vt_buffer_text(path));
    *suffix = '.';
    return rendered;
}

static size_t name_start(const char *path) {
    return (size_t)(strrchr(path, '/') + 1 - path);
}

/* Turns NAME.png into NAME~N.png, shortened to fit. No two files share an N, since it leaves the file's place
 * in the tree as its remainder, so workers need not agree on anything. */
static void choose_substitute(const restoring *restore, const vt_entry *file, vt_buffer *path) {
    const vt_bag *bag = &restore->bag;
    size_t start = name_start(file->path), end = path->size - SUFFIX_LENGTH;
    for (size_t number = (size_t)(file - bag->tree.items); !path->failed; number += bag->tree.count) {
        char ending[32];
        size_t length = (size_t)snprintf(ending, sizeof ending, "~%zu" SUFFIX, number);
        while (end > start &&
               (end - start + length > restore->longest_name || (file->path[end] & 0xC0) == 0x80))
            end--;
        vt_buffer_truncate(path, end);
        vt_buffer_puts(path, ending);
        if (!vt_tree_find(&bag->tree, vt_buffer_text(path)) && !is_picture_path(bag, path)) return;
    }
}

/* Puts the path of the file's picture, or of its copy, in path, still under "data/". Returns NULL, or why
 * that is not the usual one. A file that is only ever copied keeps its name; next come the pictures. */
static const char *choose_path(const restoring *restore, const vt_entry *file, bool picture,
                               vt_buffer *path) {
    const vt_bag *bag = &restore->bag;
    vt_buffer_truncate(path, 0);
    vt_buffer_printf(path, "%s%s", file->path, picture ? SUFFIX : "");
    if (path->failed) return NULL;
    const char *usual = vt_buffer_text(path), *obstacle = NULL;
    if (path->size - name_start(usual) > restore->longest_name && picture)
        obstacle = "too long";
    else if (picture ? vt_tree_find(&bag->tree, usual) && !has_view(bag, usual)
                     : has_view(bag, usual) && is_picture_path(bag, path))
        obstacle = "taken";
    if (obstacle) choose_substitute(restore, file, path);
    return obstacle;
}

static const char *in_target(const vt_buffer *path) {
    return path->failed ? "" : vt_buffer_text(path) + sizeof VT_PAYLOAD - 1;
}

/* Fills output with the picture or a copy, and sets *keep if it is whole and right. */
static vt_status fill(restoring *restore, const vt_entry *file, bool picture, int input, int output,
                      vt_checked *checked, bool *keep, vt_error *error) {
    if (picture) {
        vt_check_digests(&restore->bag, file, input, -1, checked);
        vt_check_view(&restore->bag, file, input, output, checked);
        *keep = vt_view_holds(&restore->bag, file, checked);
        if (!checked->decoded || checked->view.verdict != VT_VIEW_IO) return VT_OK;
        return VT_FAIL(error, VT_REFUSED, "%s was not made: %s: %s", restore->target.path, file->path,
                       checked->view.cause.message);
    }
    if (!vt_check_digests(&restore->bag, file, input, output, checked))
        return VT_FAIL_WRITE(error, &restore->target, file->path + sizeof VT_PAYLOAD - 1);
    *keep = !checked->read_error;
    return VT_OK;
}

static vt_status write_file(restoring *restore, const vt_entry *file, bool picture, int input,
                            vt_checked *checked, bool *kept, vt_error *error) {
    const vt_target *target = &restore->target;
    vt_buffer chosen = {0};
    choose_path(restore, file, picture, &chosen);
    const char *path = in_target(&chosen);
    int output = vt_create_file(target->draft, path, file->mode);
    vt_status status = output < 0 ? VT_FAIL_WRITE(error, target, path)
                                  : fill(restore, file, picture, input, output, checked, kept, error);
    if (status == VT_OK &&
        !(*kept ? vt_set_modified(output, file->modified) : vt_remove_entry(target->draft, path, false)))
        status = VT_FAIL_WRITE(error, target, path);
    if (output >= 0 && close(output) != 0 && status == VT_OK) status = VT_FAIL_WRITE(error, target, path);
    vt_buffer_free(&chosen);
    return status;
}

static vt_status restore_file(void *context, const vt_entry *file, void *result, vt_error *error) {
    restoring *restore = context;
    vt_checked *checked = result;
    int input = vt_open_file(restore->bag.root, file->path);
    if (input < 0) {
        checked->read_error = errno;
        return VT_OK;
    }
    bool done = false;
    vt_status status = VT_OK;
    if (vt_decoder_of(&restore->bag, file))
        status = write_file(restore, file, true, input, checked, &done, error);
    if (status == VT_OK && !done && !restore->job.stopping) {
        checked->read_error = 0;
        status = write_file(restore, file, false, input, checked, &done, error);
    }
    close(input);
    return status;
}

static vt_status report_file(void *context, const vt_entry *file, const void *result, vt_error *error) {
    restoring *restore = context;
    const vt_checked *checked = result;
    bool picture = vt_view_holds(&restore->bag, file, checked);
    const char *sequel =
        vt_decoder_of(&restore->bag, file) ? "; copied in place of its picture" : "; copied as it is";
    vt_check_report(&restore->bag, file, checked, checked->read_error ? "; not restored" : sequel);
    if (checked->read_error) return VT_OK;
    vt_job_count(&restore->job, file->size, picture ? &checked->view : NULL);
    vt_buffer path = {0};
    const char *obstacle = choose_path(restore, file, picture, &path);
    if (obstacle)
        vt_job_note(&restore->job, file->path, "renamed", "restored as %s, since the usual name is %s",
                    in_target(&path), obstacle);
    vt_status status = path.failed ? VT_FAIL_MEMORY(error) : VT_OK;
    vt_buffer_free(&path);
    return status;
}

static bool is_payload_file(void *context, const vt_entry *file) {
    (void)context;
    return vt_is_payload(file->path);
}

static vt_status prepare(restoring *restore, const char *path, const char *folder, vt_error *error) {
    vt_bag *bag = &restore->bag;
    if (vt_bag_open(bag, &restore->job, path, error) != VT_OK) return VT_REFUSED;
    vt_status status = vt_target_choose(&restore->target, folder, bag->root, path, error);
    if (status == VT_OK) status = vt_bag_read(bag, error);
    if (status != VT_OK) return status;
    restore->payload = vt_tree_find(&bag->tree, "data");
    if (!restore->payload || !S_ISDIR(restore->payload->mode))
        return VT_FAIL(error, VT_REFUSED, "%s: has no data/ folder, so there is nothing to restore", path);
    vt_check_tags(bag);
    return vt_bag_load_decoders(bag, error);
}

static vt_status fill_target(restoring *restore, vt_error *error) {
    vt_target *target = &restore->target;
    const vt_tree *tree = &restore->bag.tree;
    long longest_name = fpathconf(target->draft, _PC_NAME_MAX);
    restore->longest_name = longest_name > 0 && longest_name < NAME_MAX ? (size_t)longest_name : NAME_MAX;
    const vt_work work = {.tree = tree,
                          .target = target,
                          .result_size = sizeof(vt_checked),
                          .context = restore,
                          .wants = is_payload_file,
                          .work = restore_file,
                          .collect = report_file};
    vt_status status = vt_target_make_folders(target, target->draft, tree, VT_PAYLOAD, error);
    if (status == VT_OK) status = vt_workers_run(&restore->job, &work, error);
    if (status == VT_OK) status = vt_target_date_folders(target, target->draft, tree, VT_PAYLOAD, error);
    if (status == VT_OK && !vt_set_modified(target->draft, restore->payload->modified))
        status = VT_FAIL_WRITE(error, target, "its time");
    if (status == VT_OK) vt_bag_check_oxum(&restore->bag);
    return status;
}

vt_status vt_bag_restore(const char *bag, const char *folder, const vt_bag_options *options,
                         vt_bag_summary *summary, vt_error *error) {
    restoring restore = {.target = VT_NO_TARGET};
    vt_job_begin(&restore.job, options);
    vt_status status = prepare(&restore, bag, folder, error);
    if (status == VT_OK) status = vt_target_begin(&restore.target, restore.payload->mode, error);
    if (status == VT_OK) status = fill_target(&restore, error);
    vt_bag_close(&restore.bag);
    status = vt_target_close(&restore.target, &restore.job, status, error);
    return vt_job_end(&restore.job, status, summary, error);
}
