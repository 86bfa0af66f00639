/* Copies a run as it was at an earlier step, so that a step can be watched again while the run stays put. */
#ifndef VT_WEB_RAMM_REPLICA_H
#define VT_WEB_RAMM_REPLICA_H

#include "debug/history.h"

/* The step is at most the present one. The copy has the run's input, and its output goes nowhere. The caller
 * frees it, whatever the result. */
vt_status vt_web_replica(vt_history *history, uint64_t step, vt_machine **copy, vt_error *error);

#endif
