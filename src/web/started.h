/* The program that the page has started, for the calls that look at it. */
#ifndef VT_WEB_STARTED_H
#define VT_WEB_STARTED_H

#include "debug/session.h"
#include "web/call.h"

/* Refused if there is none. vt_debug_machine gives its machine, and ->history its past. */
vt_status vt_web_debugger(vt_debugger **debugger, vt_error *error);

/* An Address of web/src/engine/api.ts, both ways. */
vt_address vt_request_address(const char *path);
void vt_reply_address(const char *key, vt_address address);

#endif
