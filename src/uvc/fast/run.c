/* Sets up the fast engine's machine from a module, runs it and takes it down. */
#include "uvc/fast/machine.h"

#include <stdlib.h>

static bool load_constants(vt_fast_machine *m) {
    m->shared[0] = vt_fast_segment_new(m, 0);
    if (!m->shared[0]) return false;
    for (size_t i = 0; i < m->module->constants.count; i++) {
        const vt_uvc_constant *constant = &m->module->constants.items[i];
        vt_fast_register *r = vt_fast_find_register(m, m->shared[0], constant->number);
        if (!r || !vt_fast_set_constant(m, r, constant)) return false;
        r->counted = true;
    }
    return true;
}

static bool load_section(vt_fast_machine *m, vt_fast_section *section, const vt_uvc_section *source) {
    section->source = source;
    section->statics = vt_fast_segment_new(m, 1);
    section->home = vt_fast_segment_new(m, source->segment);
    if (!section->statics || !section->home) return false;
    section->home->section = section;
    if (source->segment < VT_UVC_FIRST_PRIVATE) m->shared[source->segment] = section->home;
    if (!vt_uvc_memory_claim(&section->home->memory, 0, source->length, &m->room))
        return vt_fast_fail(m, m->room < 0 ? VT_UVC_CAUSE_MEMORY : VT_UVC_CAUSE_HOST_MEMORY);
    vt_uvc_memory_write(&section->home->memory, 0, source->length, source->code);
    return true;
}

static bool start(vt_fast_machine *m) {
    m->room = (int64_t)m->job->max_memory;
    m->step_limit = vt_uvc_step_limit(m->job);
    m->sections = vt_fast_allocate(m, m->module->sections.count, sizeof *m->sections);
    m->first_argument = vt_fast_segment_new(m, 2);
    if (!m->sections || !m->first_argument || !load_constants(m)) return false;
    for (size_t i = 0; i < m->module->sections.count; i++)
        if (!load_section(m, &m->sections[i], &m->module->sections.items[i])) return false;
    if (!vt_fast_enter(m, &m->sections[0], m->first_argument)) return false;
    m->op = m->sections[0].ops;
    return m->room >= 0 || vt_fast_fail(m, VT_UVC_CAUSE_MEMORY);
}

static void take_down(vt_fast_machine *m) {
    while (m->activation) vt_fast_leave(m);
    while (m->spare) {
        vt_fast_activation *next = m->spare->caller;
        free(m->spare);
        m->spare = next;
    }
    for (size_t i = 0; i < VT_COUNT(m->shared); i++)
        if (m->shared[i] && !m->shared[i]->section) vt_fast_segment_free(m, m->shared[i]);
    for (size_t i = 0; m->sections && i < m->module->sections.count; i++) {
        vt_fast_segment_free(m, m->sections[i].home);
        vt_fast_segment_free(m, m->sections[i].statics);
        vt_fast_section_free(&m->sections[i]);
    }
    vt_fast_segment_free(m, m->first_argument);
    free(m->sections);
    free(m);
}

/* False if a step ended the run badly; `last` then says where. */
static bool run(vt_fast_machine *m, vt_fast_record *last) {
    bool traced = m->job->options->trace;
    while (!m->stopped) {
        if (m->op && !traced) vt_fast_quick(m);
        if (m->steps >= m->step_limit) return vt_fast_fail(m, VT_UVC_CAUSE_STEPS);
        bool completed = vt_fast_step(m, last);
        if (traced) vt_fast_trace(m, last, completed);
        if (!completed) return false;
    }
    return true;
}

vt_status vt_uvc_fast_run(const vt_uvc_module *module, vt_uvc_job *job) {
    vt_fast_record last = {.segment = module->sections.items[0].segment};
    vt_fast_machine *m = calloc(1, sizeof *m);
    job->steps = 0;
    if (!m) return vt_uvc_stop(job, VT_UVC_CAUSE_HOST_MEMORY, last.segment, 0);
    m->job = job;
    m->module = module;
    vt_status status = VT_OK;
    if (!start(m) || !run(m, &last))
        status = m->host_status ? vt_uvc_stop_by_host(job, m->host_status, last.segment, last.address)
                                : vt_uvc_stop(job, m->cause, last.segment, last.address);
    job->steps = m->steps;
    take_down(m);
    return status;
}
