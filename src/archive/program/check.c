/* Compares an emulator's trial of a program with the same trial, made directly. */
#include "archive/program/programs.h"

#include "emulators/trial.h"

#include <stdio.h>

enum { LARGEST_FILE = 1 << 30 }; /* that an emulator takes */

static void add_to_digest(void *hasher, uint32_t type, vt_bytes body) {
    uint8_t head[8];
    vt_put_number(head, type);
    vt_put_number(head + 4, (uint32_t)(8 * body.size));
    vt_hasher_add(hasher, (vt_bytes){head, sizeof head});
    vt_hasher_add(hasher, body);
}

static vt_status try_directly(const char *machine, int input, vt_digest *digest, vt_error *error) {
    vt_buffer file = {0};
    vt_hasher hasher;
    vt_status status = VT_FAIL(error, VT_LIMIT, "the file cannot be read into memory");
    if (vt_read_program(input, LARGEST_FILE, &file) && vt_hasher_begin(&hasher, "sha256")) {
        status =
            vt_trial_run(machine, vt_buffer_bytes(&file), &(vt_view_sink){&hasher, add_to_digest}, error);
        *digest = vt_hasher_end(&hasher);
    }
    vt_buffer_free(&file);
    return status;
}

void vt_program_check(const vt_format *emulator, int input, vt_view_result *view) {
    if (view->verdict != VT_VIEW_MADE && view->verdict != VT_VIEW_DAMAGED) return;
    vt_digest digest;
    vt_error why;
    vt_status status = try_directly(emulator->decoder, input, &digest, &why);
    if (view->verdict == VT_VIEW_DAMAGED) {
        if (status != VT_OK) return;
        vt_error_prefix(&view->cause, "it runs directly, but the emulator finds it damaged");
    } else if (status == VT_LIMIT) {
        vt_error_set(&view->cause, "it cannot be run directly: %s", why.message);
        return;
    } else if (status != VT_OK) {
        vt_error_set(&view->cause, "the emulator runs it, but directly it is refused: %s", why.message);
    } else if (strcmp(digest.text, view->digest.text) != 0) {
        vt_error_set(&view->cause, "its run on the UVC (%s) differs from the direct run", view->contents);
    } else {
        snprintf(view->checked_against, sizeof view->checked_against, "Vitrine %s, run directly",
                 vt_version());
        return;
    }
    view->verdict = VT_VIEW_DISAGREES;
}
