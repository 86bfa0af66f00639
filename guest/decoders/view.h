/* What all views have in common: their first message, the exit statuses and the sign of progress. */
#ifndef VIEW_H
#define VIEW_H

enum { VIEW_TAG = 1 }; /* its body names the kind of view and its version, as in "picture 1" */
enum { EXIT_DAMAGED = 1, EXIT_UNSUPPORTED, EXIT_LIMIT };
enum { PROGRESS_BYTES = 1 << 16 }; /* expanded for each sign of progress */

#endif
