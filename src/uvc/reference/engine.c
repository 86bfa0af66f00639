/* The reference engine: the emulator that every bag carries, with the host's callbacks as its channel. */
#include "uvc/engine.h"

#define UVC_WITHOUT_MAIN
#include "uvc/reference/emulator.c" /* NOLINT(bugprone-suspicious-include) */

/* The emulator gives its reason as text. A reason that is none of these came from the host. */
#define AS_TEXT(name, status, text) text,
static const char *const cause_texts[] = {VT_UVC_CAUSES(AS_TEXT)};

static void obey_host(machine *m, vt_status status) {
    m->max_steps = vt_uvc_step_limit(m->channel);
    if (status != VT_OK) stop(m, (int)status, "");
}

static void send_message(machine *m, uint32_t type, uint32_t length, segment *s, uint64_t address) {
    const vt_uvc_job *job = m->channel;
    uint8_t *body = allocate(m, (uint64_t)bytes_for(length));
    for (uint64_t done = 0; done < length; done += 8) body[done / 8] = byte_of(s, address, length, done);
    vt_status status = job->host.send(job->host.context, &(vt_uvc_message){type, length, body}, job->error);
    free(body);
    obey_host(m, status);
}

static const uint8_t *receive_message(machine *m, uint32_t *type, uint32_t *length) {
    const vt_uvc_job *job = m->channel;
    vt_uvc_message message = {0};
    obey_host(m, job->host.receive(job->host.context, &message, job->error));
    *type = message.type;
    *length = message.bits;
    return message.body;
}

vt_status vt_uvc_reference_run(vt_bytes bytes, vt_uvc_job *job) {
    machine m = {.max_steps = vt_uvc_step_limit(job), .room = (int64_t)job->max_memory, .channel = job};
    run(&m, bytes.data, bytes.size);
    job->steps = m.steps;
    if (!m.status) return VT_OK;
    for (size_t i = 0; i < VT_COUNT(cause_texts); i++)
        if (strcmp(m.why, cause_texts[i]) == 0)
            return vt_uvc_stop(job, (vt_uvc_cause)i, m.section, m.address);
    return vt_uvc_stop_by_host(job, (vt_status)m.status, m.section, m.address);
}
