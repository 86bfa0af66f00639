/* The state of the started program, for the calls that start, move and describe it. */
#ifndef VT_WEB_SESSION_H
#define VT_WEB_SESSION_H

#include "web/project.h"
#include "web/started.h"

typedef struct {
    vt_web_project project;
    VT_ARRAY(const char *) own_files;
    vt_debugger *debugger;
    VT_ARRAY(size_t) breakpoints; /* the numbers of those that the page has set */

    vt_buffer output; /* from output_start up to the furthest step */
    uint64_t output_start;
    vt_buffer warnings;
    vt_buffer answer; /* what the debugger has said in this call */
    bool is_in_command;

    vt_arrival arrival; /* of the last move */
    vt_buffer message;  /* about a fault that it met, or a loop that it is in */
    double deadline;
} vt_web_session;

/* Refused if no program is started. */
vt_status vt_web_session_of(vt_web_session **session, vt_error *error);

/* inspect.c. Each replies with the type of that name in web/src/engine/api.ts; a line only if there is one.
 */
void vt_reply_line(const char *key, vt_machine *m, vt_address address);
void vt_reply_cell(vt_machine *m, vt_location location);
uint64_t vt_reply_instruction(const char *key, vt_machine *m, vt_address address); /* returns its size */

#endif
