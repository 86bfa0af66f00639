/* The bytes that a message's body takes. */
#ifndef VT_UVC_MESSAGE_H
#define VT_UVC_MESSAGE_H

#include "base/bits.h"

#include <vitrine/uvc.h>

static inline vt_bytes vt_message_body(const vt_uvc_message *message) {
    return (vt_bytes){message->body, vt_bytes_for(message->bits)};
}

#endif
