/* A trial is a bounded run of a program that depends on nothing but its file, told as a view. An emulator
 * makes it on the UVC, and the library makes it directly to compare the two. */
#ifndef EMULATORS_TRIAL_H
#define EMULATORS_TRIAL_H

#include "emulators/run_view.h"

#include <vitrine/machine.h>

/* Takes the messages of a view. */
typedef struct {
    void *context;
    void (*send)(void *context, uint32_t type, vt_bytes body);
} vt_view_sink;

/* The view of a machine with a disk is a picture of its screen, and any other is that of a run. A program
 * that faults still has one. Else the status is a decoder's: VT_FAILED for a damaged file, VT_REFUSED for one
 * that cannot be built or booted, or VT_LIMIT. */
vt_status vt_trial_run(const char *machine, vt_bytes file, const vt_view_sink *sink, vt_error *error);

/* Sends the screen as a picture view. Each note becomes a Text, with its name as the keyword. */
vt_status vt_trial_send_screen(vt_machine *machine, const vt_source *notes, size_t count,
                               const vt_view_sink *sink, vt_error *error);

/* Puts the first error of a compiler's diagnostics in the error. False if they have none. */
bool vt_trial_quote_mistake(const char *diagnostics, vt_error *error);

/* Copies what the input has at that offset, and returns how much. */
size_t vt_trial_copy(vt_bytes input, uint64_t offset, uint8_t *buffer, size_t capacity);

#endif
