/* The numbers of the view of a run, which run.schema defines. */
#ifndef EMULATORS_RUN_VIEW_H
#define EMULATORS_RUN_VIEW_H

#include "decoders/view.h"

#define RUN_VIEW_NAME "run 1"

typedef enum {
    RUN_VIEW = VIEW_TAG,
    RUN_MACHINE,
    RUN_INPUT,
    RUN_OUTPUT,
    RUN_REMARKS,
    RUN_ENDING,
    RUN_STATUS,
    RUN_STEPS,
    RUN_STATE,
} run_tag;

enum { RUN_MAX_BODY = 1 << 20 }; /* bytes */

#endif
