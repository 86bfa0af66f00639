/* Replies with as much of a check's state graph as can be drawn: a Graph of web/src/machines/alvis/types.ts.
 */
#ifndef VT_WEB_ALVIS_GRAPH_H
#define VT_WEB_ALVIS_GRAPH_H

#include "alvis/explore/check.h"

/* A small graph whole. Of another, the states on the way to the failure and those next to them, or with NULL
 * for the evidence its first states. Nothing if the search has left its states unfit to be looked up. */
void vt_reply_alvis_graph(const char *key, vt_alvis_check *check, const vt_alvis_evidence *evidence);

#endif
