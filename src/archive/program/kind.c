/* The view of a run: holds its messages to guest/emulators/run.schema. */
#include "archive/program/programs.h"

#include "emulators/run_view.h"

#include "base/amounts.h"

#include <inttypes.h>
#include <stdio.h>

/* Steps of the UVC. A trial shows nothing until it ends, so all are granted at its start. */
#define STEPS_FOR_A_TRIAL UINT64_C(10000000000)

typedef struct {
    uint32_t last_type;
    uint32_t status, steps;
    size_t output_size;
} run;

static const vt_tag tags[] = {
    {RUN_VIEW, "View", .form = VT_FORM_TEXT},        {RUN_MACHINE, "Machine", .form = VT_FORM_TEXT},
    {RUN_INPUT, "Input", .form = VT_FORM_TEXT},      {RUN_OUTPUT, "Output", .form = VT_FORM_TEXT},
    {RUN_REMARKS, "Remarks", .form = VT_FORM_TEXT},  {RUN_ENDING, "Ending", .form = VT_FORM_TEXT},
    {RUN_STATUS, "Status", .form = VT_FORM_NUMBERS}, {RUN_STEPS, "Steps", .form = VT_FORM_NUMBERS},
    {RUN_STATE, "State", .form = VT_FORM_HEX},
};

static void begin(void *state, const vt_viewing *viewing) {
    ((run *)state)->last_type = RUN_VIEW;
    viewing->budget->steps += STEPS_FOR_A_TRIAL;
}

static vt_status take(void *state, uint32_t type, vt_bytes body, vt_error *error) {
    run *self = state;
    if (type != self->last_type + 1 || type > RUN_STATE)
        return VT_FAIL(error, VT_FAILED, "it sent a message of type %" PRIu32 " after %s", type,
                       vt_kind_tag(&vt_run_kind, self->last_type)->name);
    if (type >= RUN_STATUS ? body.size != 4 : body.size > RUN_MAX_BODY)
        return VT_FAIL(error, VT_FAILED, "it sent a malformed message of type %" PRIu32 " (%s)", type,
                       vt_kind_tag(&vt_run_kind, type)->name);
    self->last_type = type;
    if (type == RUN_OUTPUT) self->output_size = body.size;
    if (type == RUN_STATUS) self->status = vt_get_number(body, 0);
    if (type == RUN_STEPS) self->steps = vt_get_number(body, 0);
    return VT_OK;
}

static vt_status end(void *state, char *contents, size_t size, vt_error *error) {
    const run *self = state;
    if (self->last_type != RUN_STATE)
        return VT_FAIL(error, VT_FAILED, "it stopped before the end of its view");
    snprintf(contents, size, "%" PRIu32 " step%s, %zu byte%s of output, status %" PRIu32, self->steps,
             vt_plural(self->steps), self->output_size, vt_plural(self->output_size), self->status);
    return VT_OK;
}

static void release(void *state) {
    (void)state;
}

/* It has no reference library: vt_program_check compares whole views. */
const vt_view_kind vt_run_kind = {
    .name = RUN_VIEW_NAME,
    .noun = "the run of a program",
    .tags = tags,
    .tag_count = VT_COUNT(tags),
    .state_size = sizeof(run),
    .begin = begin,
    .take = take,
    .end = end,
    .free = release,
};
