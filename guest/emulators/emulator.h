/* What the files of an emulator share. The machine itself is the library's own source, built for the UVC;
 * these files only connect it to the channel. programs.txt says how an emulator is used. */
#ifndef EMULATORS_EMULATOR_H
#define EMULATORS_EMULATOR_H

#include "catalogue/catalogue.h" /* which lists only the machine that this module holds */
#include "emulators/calls.h"

/* Writes "WORD: TEXT" as a line of standard error, and stops the UVC with that exit status. */
_Noreturn void give_up(int exit_status, const char *word, const char *text);
_Noreturn void give_up_without_memory(void);

/* ---- job.c ---- */

bool is_job(vt_bytes input);

/* Runs what the job asks for, and returns the exit status. */
int run_job(vt_bytes input);

/* ---- questions.c ---- */

extern bool is_attended;

/* Empties the question. The answer lasts until the next. */
vt_cursor ask(emulator_question type, vt_buffer *question);

/* Each fills in callbacks that ask the attending host. `parts` is a set of START_ flags. */
void ask_for_files(vt_program_options *options);
vt_host asking_host(unsigned parts);

/* ---- orders.c ---- */

/* Until the host ends the run of the UVC. */
_Noreturn void obey_orders(void);

#endif
