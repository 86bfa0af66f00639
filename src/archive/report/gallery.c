/* Decodes some of a bag's pictures once more, for their thumbnails. */
#include "archive/bundled.h"
#include "archive/report/report.h"

#include "archive/bag/workers.h"

#include <stdlib.h>

enum { MAX_THUMBNAILS = 600 };

typedef struct {
    vt_survey *survey;
    vt_bundled bundled; /* for a plain bag, which has no decoders of its own */
    uint64_t offered;   /* pictures so far */
} gallery;

/* Spreads the choice evenly over the collection. */
static bool is_chosen(void *context, const vt_entry *entry) {
    gallery *self = context;
    return vt_surveyed_of(self->survey, entry)->is_picture &&
           self->offered++ * MAX_THUMBNAILS % self->survey->picture_count < MAX_THUMBNAILS;
}

static vt_status shrink(void *context, const vt_entry *entry, void *result, vt_error *error) {
    (void)result;
    gallery *self = context;
    vt_surveyed *file = vt_surveyed_of(self->survey, entry);
    const vt_bag_decoder *own = vt_decoder_of(&self->survey->bag, entry);
    vt_view_request request = vt_job_request(&self->survey->job, own ? own->program : NULL, -1);
    vt_status status = own ? VT_OK : vt_bundled_get(&self->bundled, file->bundled, &request.decoder, error);
    if (status != VT_OK) return status;
    request.input = vt_open_file(self->survey->bag.root, entry->path);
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
    gallery self = {.survey = survey, .bundled = VT_BUNDLED_FOR(survey->job.options.engine)};
    const vt_work work = {.tree = &survey->bag.tree,
                          .result_size = 1,
                          .context = &self,
                          .wants = is_chosen,
                          .work = shrink,
                          .collect = count};
    vt_status status = vt_bag_load_decoders(&survey->bag, error);
    if (status == VT_OK) status = vt_workers_run(&survey->job, &work, error);
    vt_bundled_free(&self.bundled);
    return status;
}
