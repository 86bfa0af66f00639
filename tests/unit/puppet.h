/* Makes decoders that send fixed messages, whatever the file holds. */
#ifndef VT_TESTS_UNIT_PUPPET_H
#define VT_TESTS_UNIT_PUPPET_H

#include "archive/view.h"
#include "base/buffer.h"

/* Adds one message to a script, which starts empty. The body is in hexadecimal; with NULL nothing is added.
 */
void puppet_send(vt_buffer *script, uint32_t type, const char *hex);

/* Runs the script as the file's decoder, against the reference library of the file's format, and frees it. */
vt_view_result puppet_take(vt_buffer *script, int file);

#endif
