/* Keeps an emulator running on the UVC between orders, and answers its questions (guest/emulators/calls.h).
 *
 * An engine takes a module from start to end, so the emulator has a thread of its own. That thread and the
 * caller's never run at the same time. */
#ifndef VT_ARCHIVE_PROGRAM_ATTENDANT_H
#define VT_ARCHIVE_PROGRAM_ATTENDANT_H

#include "emulators/calls.h"
#include "machine/machine.h"

#include <vitrine/uvc.h>

#include <pthread.h>
#include <semaphore.h>

/* Must not move once it has started. */
typedef struct {
    const vt_uvc_program *module;
    const vt_machine *machine; /* whose host and program answer */
    pthread_t thread;
    sem_t has_order, has_report;
    bool is_started, is_dismissed, has_ended;

    vt_bytes report; /* valid until the next order */
    vt_buffer answer;
    bool has_told_size;
    uint8_t size[4];

    vt_buffer last_words; /* its standard error */
    vt_status status;     /* why it has ended */
    vt_error error;
} vt_attendant;

/* vt_attendant_end must follow, whatever the result. */
vt_status vt_attendant_start(vt_attendant *self, const vt_uvc_program *module, const vt_machine *machine,
                             vt_error *error);
void vt_attendant_end(vt_attendant *self);

/* Waits until it is carried out. The result is valid until the next order. */
vt_status vt_attendant_order(vt_attendant *self, vt_bytes order, vt_cursor *result, vt_error *error);

/* answers.c: appends the answer to any question but ASK_ORDER. */
void vt_attendant_answer(const vt_machine *machine, emulator_question type, vt_cursor *question,
                         vt_buffer *answer);

#endif
