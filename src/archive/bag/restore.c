/* Renders a bag into a new folder through the bag's own modules, and copies what cannot be rendered. */
#include "archive/bag/attributes.h"
#include "archive/bag/check.h"
#include "archive/bag/naming.h"
#include "archive/bag/workers.h"

#include <errno.h>
#include <limits.h>
#include <unistd.h>

typedef struct {
    vt_job job;
    vt_bag bag;
    vt_target target;
    const vt_entry *payload; /* the folder data/ */
    vt_naming naming;
    vt_attributes attributes;
} restoring;

typedef struct {
    vt_checked checked;
    uint64_t parts; /* of the rendering that was kept */
    bool copied;
} restored;

/* What is being made of one file. */
typedef struct {
    restoring *restore;
    const vt_entry *file;
    vt_buffer path; /* of the latest part */
    int descriptor; /* open on that, or -1 */
    uint64_t parts; /* that exist */
    bool is_folder;
} making;

static const char *in_target(const vt_buffer *path) {
    return path->failed ? "" : vt_buffer_text(path) + sizeof VT_PAYLOAD - 1;
}

static const char *name_part(making *self, uint64_t part) {
    vt_choose_name(&self->restore->naming, self->file, part, &self->path);
    return in_target(&self->path);
}

static vt_status fail_write(const making *self, vt_error *error) {
    return VT_FAIL_WRITE(error, &self->restore->target, in_target(&self->path));
}

static vt_status close_part(making *self, vt_error *error) {
    int descriptor = self->descriptor;
    self->descriptor = -1;
    if (descriptor < 0) return VT_OK;
    const restoring *restore = self->restore;
    struct stat info;
    bool is_folder = self->is_folder && fstat(descriptor, &info) == 0 && S_ISDIR(info.st_mode);
    if (is_folder ? vt_set_modified(descriptor, self->file->modified)
                  : vt_attributes_restore_file(&restore->attributes, &restore->bag, self->file, descriptor))
        return close(descriptor) == 0 ? VT_OK : fail_write(self, error);
    vt_close_quietly(descriptor);
    return fail_write(self, error);
}

static vt_status open_part(void *context, uint64_t part, int *descriptor, vt_error *error) {
    making *self = context;
    vt_status status = close_part(self, error);
    if (status != VT_OK) return status;
    *descriptor = vt_create_file(self->restore->target.draft, name_part(self, part), self->file->mode);
    self->descriptor = *descriptor;
    if (*descriptor < 0) return fail_write(self, error);
    self->parts = part;
    return VT_OK;
}

static vt_status open_folder(void *context, int *descriptor, vt_error *error) {
    making *self = context;
    int draft = self->restore->target.draft;
    const char *path = name_part(self, 1);
    mode_t readable = self->file->mode & 0444; /* who could read the file can look into the folder */
    if (!vt_create_folder(draft, path, (self->file->mode & 0666) | readable >> 2))
        return fail_write(self, error);
    self->parts = 1;
    self->is_folder = true;
    self->descriptor = *descriptor = vt_open_folder(draft, path);
    return *descriptor < 0 ? fail_write(self, error) : VT_OK;
}

static vt_status discard_rendering(making *self, vt_error *error) {
    if (self->is_folder && self->descriptor >= 0) vt_empty_folder(self->descriptor);
    vt_close_quietly(self->descriptor);
    self->descriptor = -1;
    for (; self->parts; self->parts--)
        if (!vt_remove_entry(self->restore->target.draft, name_part(self, self->parts), self->is_folder))
            return fail_write(self, error);
    return VT_OK;
}

/* Keeps the rendering only if it is whole and right. */
static vt_status render(making *self, int input, vt_checked *checked, vt_error *error) {
    const vt_bag *bag = &self->restore->bag;
    vt_check_digests(bag, self->file, input, -1, checked);
    vt_check_view(bag, self->file, input, &(vt_view_output){self, open_part, open_folder, NULL}, checked);
    if (vt_view_holds(bag, self->file, checked)) return close_part(self, error);
    if (!checked->decoded || checked->view.verdict != VT_VIEW_IO) return discard_rendering(self, error);
    return VT_FAIL(error, VT_REFUSED, "%s was not made: %s: %s", self->restore->target.path, self->file->path,
                   checked->view.cause.message);
}

static vt_status copy(making *self, int input, vt_checked *checked, vt_error *error) {
    int output = -1;
    checked->read_error = 0;
    vt_status status = open_part(self, 0, &output, error);
    if (status != VT_OK) return status;
    if (!vt_check_digests(&self->restore->bag, self->file, input, output, checked))
        return fail_write(self, error);
    if (checked->read_error && !vt_remove_entry(self->restore->target.draft, in_target(&self->path), false))
        return fail_write(self, error);
    return close_part(self, error);
}

static vt_status restore_file(void *context, const vt_entry *file, void *result, vt_error *error) {
    restoring *restore = context;
    restored *done = result;
    int input = vt_open_file(restore->bag.root, file->path);
    if (input < 0) {
        done->checked.read_error = errno;
        return VT_OK;
    }
    making self = {restore, file, .descriptor = -1};
    vt_status status =
        vt_decoder_of(&restore->bag, file) ? render(&self, input, &done->checked, error) : VT_OK;
    done->parts = self.parts;
    done->copied = !self.parts || vt_claims_of(&restore->bag, file)->plan.copy;
    if (status == VT_OK && done->copied && !restore->job.stopping)
        status = copy(&self, input, &done->checked, error);
    vt_close_quietly(self.descriptor);
    vt_buffer_free(&self.path);
    close(input);
    return status;
}

static vt_status report_names(restoring *restore, const vt_entry *file, const restored *done,
                              vt_error *error) {
    vt_buffer path = {0};
    for (uint64_t part = !done->copied; part <= done->parts; part++) {
        const char *obstacle = vt_choose_name(&restore->naming, file, part, &path);
        if (obstacle)
            vt_job_note(&restore->job, file->path, "renamed", "restored as %s, since the usual name is %s",
                        in_target(&path), obstacle);
    }
    vt_status status = path.failed ? VT_FAIL_MEMORY(error) : VT_OK;
    vt_buffer_free(&path);
    return status;
}

static vt_status report_file(void *context, const vt_entry *file, const void *result, vt_error *error) {
    restoring *restore = context;
    const restored *done = result;
    const vt_checked *checked = &done->checked;
    bool holds = vt_view_holds(&restore->bag, file, checked);
    bool was_to_be_rendered =
        vt_decoder_of(&restore->bag, file) && !vt_claims_of(&restore->bag, file)->plan.copy;
    const char *sequel = was_to_be_rendered ? "; copied in place of its rendering" : "; copied as it is";
    vt_check_report(&restore->bag, file, checked, checked->read_error ? "; not restored" : sequel);
    if (checked->read_error) return VT_OK;
    if (holds && *checked->view.rendering_warning.message)
        vt_job_note(&restore->job, file->path, "warning", "%s", checked->view.rendering_warning.message);
    vt_job_count(&restore->job, file->size, holds ? &checked->view : NULL);
    return report_names(restore, file, done, error);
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
    status = vt_attributes_read(&restore->attributes, bag, error);
    return status == VT_OK ? vt_bag_load_decoders(bag, error) : status;
}

static vt_status fill_target(restoring *restore, vt_error *error) {
    vt_target *target = &restore->target;
    const vt_tree *tree = &restore->bag.tree;
    restore->naming = (vt_naming){&restore->bag, vt_longest_name(target->draft)};
    const vt_work work = {.tree = tree,
                          .target = target,
                          .result_size = sizeof(restored),
                          .context = restore,
                          .wants = is_payload_file,
                          .work = restore_file,
                          .collect = report_file};
    vt_status status = vt_target_make_folders(target, target->draft, tree, VT_PAYLOAD, error);
    if (status == VT_OK) status = vt_workers_run(&restore->job, &work, error);
    if (status == VT_OK)
        status = vt_attributes_restore_folders(&restore->attributes, &restore->bag, target, error);
    if (status == VT_OK) vt_bag_check_oxum(&restore->bag);
    vt_bag_advise_limits(&restore->bag);
    return status;
}

vt_status vt_bag_restore(const char *bag, const char *folder, const vt_bag_options *options,
                         vt_bag_summary *summary, vt_error *error) {
    restoring restore = {.target = VT_NO_TARGET};
    vt_job_begin(&restore.job, options);
    vt_status status = prepare(&restore, bag, folder, error);
    if (status == VT_OK) status = vt_target_begin(&restore.target, restore.payload->mode, error);
    if (status == VT_OK) status = fill_target(&restore, error);
    vt_attributes_free(&restore.attributes);
    vt_bag_close(&restore.bag);
    status = vt_target_close(&restore.target, &restore.job, status, error);
    return vt_job_end(&restore.job, status, summary, error);
}
