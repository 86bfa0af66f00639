/* Hands a run over from native code to the fast engine.
 *
 * The UVC does the same every time, so no state is carried across: the fast engine starts afresh, is given
 * the messages that were received so far, and is kept quiet for as many as were sent. Native code thus needs
 * neither the lengths of registers nor a way back from every instruction. */
#include "uvc/native/native.h"

#include <string.h>

#define LONGEST_RECORD ((size_t)32 << 20) /* a run that receives more is handed over there and then */

typedef struct {
    uint32_t type, bits;
} heading;

typedef struct {
    vt_uvc_host host;
    uint64_t sent;
    vt_buffer received; /* a heading and a body for each message */
    size_t replayed;
    bool full;
} record;

static vt_status count_and_send(void *context, const vt_uvc_message *message, vt_error *error) {
    record *self = context;
    self->sent++;
    return self->host.send(self->host.context, message, error);
}

static vt_status receive_and_record(void *context, vt_uvc_message *message, vt_error *error) {
    record *self = context;
    self->full = self->received.size > LONGEST_RECORD;
    if (self->full) return VT_FAIL_MEMORY(error); /* ends the native run, and is not reported */
    vt_status status = self->host.receive(self->host.context, message, error);
    if (status != VT_OK) return status;
    vt_buffer_append(&self->received, &(heading){message->type, message->bits}, sizeof(heading));
    vt_buffer_append(&self->received, message->body, vt_bytes_for(message->bits));
    return self->received.failed ? VT_FAIL_MEMORY(error) : VT_OK;
}

static vt_status skip_or_send(void *context, const vt_uvc_message *message, vt_error *error) {
    record *self = context;
    if (!self->sent) return self->host.send(self->host.context, message, error);
    self->sent--;
    return VT_OK;
}

static vt_status replay_or_receive(void *context, vt_uvc_message *message, vt_error *error) {
    record *self = context;
    if (self->replayed == self->received.size) return self->host.receive(self->host.context, message, error);
    heading next;
    memcpy(&next, self->received.data + self->replayed, sizeof next);
    *message = (vt_uvc_message){next.type, next.bits, self->received.data + self->replayed + sizeof next};
    self->replayed += sizeof next + vt_bytes_for(next.bits);
    return VT_OK;
}

vt_status vt_native_run(const vt_native_code *code, const vt_uvc_module *module, vt_uvc_job *job) {
    record self = {.host = job->host};
    bool handed_over = false;
    if (code->may_hand_over) job->host = (vt_uvc_host){&self, count_and_send, receive_and_record};
    vt_status status = vt_native_run_code(code, module, job, &handed_over);
    if (handed_over || self.full) {
        job->host = (vt_uvc_host){&self, skip_or_send, replay_or_receive};
        job->engine = VT_UVC_FAST;
        job->steps = 0;
        status = vt_uvc_fast_run(module, job);
    }
    job->host = self.host;
    vt_buffer_free(&self.received);
    return status;
}
