/* Runs another program, without a shell, and collects what it prints. */
#ifndef VT_BASE_PROCESS_H
#define VT_BASE_PROCESS_H

#include "base/buffer.h"

/* Whether name is a path to a program, or one that PATH holds. */
bool vt_program_exists(const char *name);

/* arguments ends with NULL. Standard input is empty; both outputs are appended to output. VT_FAILED when the
 * program ends with a status other than 0, VT_REFUSED when it cannot be started. */
vt_status vt_process_run(const char *const *arguments, vt_buffer *output, vt_error *error);

#endif
