/* Decodes some of a bag's pictures once more, for their thumbnails. */
#include "archive/report/report.h"

#include "archive/bag/workers.h"

#include <stdlib.h>

enum { MAX_THUMBNAILS = 600 };

typedef struct {
    const vt_format *format;
    vt_uvc_program *program;
} bundled_decoder;

typedef struct {
    vt_survey *survey;
    VT_ARRAY(bundled_decoder) bundled; /* for a plain bag, which has no decoders of its own */
    uint64_t offered;                  /* pictures so far */
} gallery;

/* NULL if it is not loaded. */
static const vt_uvc_program *decoder_for(const gallery *self, const vt_surveyed *file) {
    const vt_bag_decoder *own = vt_decoder_of(&self->survey->bag, file->entry);
    if (own) return own->program;
    for (size_t i = 0; i < self->bundled.count; i++)
        if (self->bundled.items[i].format == file->bundled) return self->bundled.items[i].program;
    return NULL;
}

static vt_status load_bundled(gallery *self, vt_error *error) {
    const vt_survey *survey = self->survey;
    for (size_t i = 0; i < survey->bag.tree.count; i++) {
        const vt_surveyed *file = &survey->files[i];
        if (!file->is_picture || decoder_for(self, file)) continue;
        vt_uvc_program *program = NULL;
        vt_status status =
            vt_uvc_load(vt_format_module(file->bundled), survey->job.options.engine, &program, error);
        if (status != VT_OK) return status;
        if (VT_PUSH(self->bundled, (bundled_decoder){file->bundled, program})) continue;
        vt_uvc_free(program);
        return VT_FAIL_MEMORY(error);
    }
    return VT_OK;
}

/* Spreads the choice evenly over the collection. */
static bool is_chosen(void *context, const vt_entry *entry) {
    gallery *self = context;
    return vt_surveyed_of(self->survey, entry)->is_picture &&
           self->offered++ * MAX_THUMBNAILS % self->survey->picture_count < MAX_THUMBNAILS;
}

static vt_status shrink(void *context, const vt_entry *entry, void *result, vt_error *error) {
    (void)result;
    const gallery *self = context;
    vt_surveyed *file = vt_surveyed_of(self->survey, entry);
    vt_view_request request = vt_job_request(&self->survey->job, decoder_for(self, file),
                                             vt_open_file(self->survey->bag.root, entry->path));
    request.thumbnail = &file->thumbnail;
    vt_view_result view = {.verdict = VT_VIEW_IO};
    if (request.decoder && request.input >= 0) vt_view_take(&request, &view);
    vt_close_quietly(request.input);
    if (file->thumbnail.failed) return VT_FAIL_MEMORY(error);
    if (view.verdict != VT_VIEW_MADE) vt_buffer_free(&file->thumbnail);
    return VT_OK;
}

static vt_status count(void *context, const vt_entry *entry, const void *result, vt_error *error) {
    (void)result, (void)error;
    vt_survey *survey = ((gallery *)context)->survey;
    survey->thumbnail_count += vt_surveyed_of(survey, entry)->thumbnail.size > 0;
    return VT_OK;
}

vt_status vt_survey_make_thumbnails(vt_survey *survey, vt_error *error) {
    gallery self = {.survey = survey};
    const vt_work work = {.tree = &survey->bag.tree,
                          .result_size = 1,
                          .context = &self,
                          .wants = is_chosen,
                          .work = shrink,
                          .collect = count};
    vt_status status = survey->job.summary.vitrine_bag ? vt_bag_load_decoders(&survey->bag, error)
                                                       : load_bundled(&self, error);
    if (status == VT_OK) status = vt_workers_run(&survey->job, &work, error);
    for (size_t i = 0; i < self.bundled.count; i++) vt_uvc_free(self.bundled.items[i].program);
    free(self.bundled.items);
    return status;
}
