/* Runs a second machine from one of a history's checkpoints, making the user's changes on the way. */
#include "web/ramm/replica.h"

#include "base/numbers.h"

static vt_status read_tape(void *context, uint64_t offset, uint8_t *buffer, size_t capacity, size_t *got,
                           vt_error *error) {
    (void)error;
    const vt_buffer *input = context;
    *got = offset < input->size ? (size_t)vt_least(capacity, input->size - offset) : 0;
    if (*got) memcpy(buffer, input->data + offset, *got);
    return VT_OK;
}

static void run_to(vt_machine *m, uint64_t step) {
    vt_stop stop;
    while (m->steps < step && !m->ended) vt_machine_run(m, step - m->steps, &stop);
}

vt_status vt_web_replica(vt_history *history, uint64_t step, vt_machine **copy, vt_error *error) {
    const vt_machine *original = history->machine;
    const vt_checkpoint *nearest = vt_checkpoints_before(&history->checkpoints, step);
    vt_host host = {.context = &history->tape.input,
                    .read = read_tape,
                    .input_name = original->host.input_name,
                    .typed = original->host.typed};
    *copy = NULL;
    vt_status status = vt_machine_start(original->program, &host, NULL, copy, error);
    if (status == VT_OK) status = vt_machine_rewind(*copy, vt_buffer_bytes(&nearest->state), error);
    for (size_t i = nearest->edits; status == VT_OK && i < history->edits.count; i++) {
        const vt_edit *edit = &history->edits.items[i];
        if (edit->step > step) break;
        run_to(*copy, edit->step);
        status = vt_machine_write(*copy, edit->frame, edit->location, edit->value, error);
    }
    if (status == VT_OK) run_to(*copy, step);
    return status;
}
