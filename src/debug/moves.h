/* One command's movement of the run, which may be toward several goals in turn. */
#ifndef VT_DEBUG_MOVES_H
#define VT_DEBUG_MOVES_H

#include "debug/travel.h"

typedef enum {
    VT_BY_LINE = 0,
    VT_BY_INSTRUCTION = 1,
    VT_OVER_CALLS = 2,
    VT_BACKWARD = 4,
    VT_PAST_LOOPS = 8,
    VT_KEEPING_FOCUS = 16, /* on the selected thread; any other move follows the scheduler */
} vt_manner;

typedef struct {
    vt_debugger *d;
    unsigned manner;
    vt_spot from;
    vt_trip trip;
    vt_goal goal;      /* what is left of the last */
    bool shows_result; /* of the routine around `left`, if the goal is reached */
    vt_address left;
    vt_status status;
    vt_error *error;
} vt_move;

/* Turns a forward command round where the session is going back. */
unsigned vt_directed(const vt_debugger *d, unsigned manner);

/* Its status is bad if it is to go forward from the program's end. */
vt_move vt_move_begin(vt_debugger *d, unsigned manner, vt_error *error);

/* Whether it has reached every goal so far. */
bool vt_move_is_on_course(const vt_move *m);

/* Does nothing unless the move is on course. Says whether it still is. */
bool vt_move_go(vt_move *m, vt_goal goal);

/* Reports where it has led. */
vt_status vt_move_end(vt_move *m);

/* Takes up the move that stopped for want of input, or was interrupted. */
vt_status vt_move_resume(vt_debugger *d, vt_error *error);

#endif
