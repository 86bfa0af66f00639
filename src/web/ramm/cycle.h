/* Tells a RAMM instruction as fetch, decode and execute: a Phase each, as in web/src/machines/ramm/view.ts.
 */
#ifndef VT_WEB_RAMM_CYCLE_H
#define VT_WEB_RAMM_CYCLE_H

#include "machine/machine.h"

/* Replies with a list of the fetch and the decoding of the next instruction, which change nothing. */
void vt_reply_ramm_preview(const char *key, vt_machine *m);

/* Replies with all three phases, and takes that step. */
void vt_reply_ramm_cycle(const char *key, vt_machine *m);

#endif
