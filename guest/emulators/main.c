/* An emulator's entry. Its input is a program to try, a job to run, or the word of an attending host. */
#include "emulators/emulator.h"
#include "emulators/trial.h"

#include <uvc.h>

void give_up(int exit_status, const char *word, const char *text) {
    const char *const pieces[] = {word, ": ", text, "\n"};
    for (size_t i = 0; i < VT_COUNT(pieces); i++) uvc_send(UVC_STDERR, pieces[i], strlen(pieces[i]));
    uvc_send_number(UVC_EXIT, (uint64_t)exit_status, 8);
    uvc_stop();
}

void give_up_without_memory(void) {
    give_up(EXIT_LIMIT, "limit", "the emulator has run out of memory");
}

static vt_bytes read_input(void) {
    enum { PIECE = 1 << 20, LARGEST = 1 << 30 };
    static vt_buffer input;
    uvc_send_number(UVC_SIZE, 0, 0);
    uint64_t size = uvc_receive_number();
    if (size > LARGEST) give_up(EXIT_LIMIT, "limit", "the input is larger than 1 GiB");
    uint8_t *bytes = vt_buffer_extend(&input, (size_t)size);
    if (!bytes) give_up_without_memory();
    size_t filled = 0;
    for (size_t got = 1; got && filled < size; filled += got) {
        uvc_send_number(UVC_READ, PIECE, 32);
        got = uvc_receive(bytes + filled, (size_t)size - filled);
    }
    return (vt_bytes){bytes, filled};
}

static void send(void *context, uint32_t type, vt_bytes body) {
    (void)context;
    uvc_send(type, body.data, body.size);
}

static int try_program(vt_bytes file) {
    static const char *const words[] = {
        [EXIT_DAMAGED] = "damaged", [EXIT_UNSUPPORTED] = "unsupported", [EXIT_LIMIT] = "limit"};
    vt_error error;
    vt_status status = vt_trial_run(vt_machine_types[0]->name, file, &(vt_view_sink){NULL, send}, &error);
    if (status != VT_OK) give_up((int)status, words[status], error.message);
    return 0;
}

int main(void) {
    vt_bytes input = read_input();
    is_attended = vt_same_bytes(input, vt_text_bytes(EMULATOR_ATTENDED));
    if (is_attended) obey_orders();
    return is_job(input) ? run_job(input) : try_program(input);
}
