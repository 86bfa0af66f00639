/* Serves the six message types with which UVC programs read and write bytes (docs/uvc.md, "The channel"). */
#ifndef VITRINE_UVC_STREAMS_H
#define VITRINE_UVC_STREAMS_H

#include <vitrine/uvc.h>

#ifdef __cplusplus
extern "C" {
#endif

#define VT_UVC_READ UINT32_C(0xFFFF0000)
#define VT_UVC_STDOUT UINT32_C(0xFFFF0001)
#define VT_UVC_STDERR UINT32_C(0xFFFF0002)
#define VT_UVC_EXIT UINT32_C(0xFFFF0003)
#define VT_UVC_SEEK UINT32_C(0xFFFF0004)
#define VT_UVC_SIZE UINT32_C(0xFFFF0005)

/* Where a program's bytes come from and go to. A NULL read is an empty input; a NULL write discards. */
typedef struct {
    void *context;
    /* Fills buffer from that offset of the input. A *got below capacity ends the message, and 0 means the
     * input's end. Fall short elsewhere only for a person at a terminal, or runs will not repeat exactly. */
    vt_status (*read)(void *context, uint64_t offset, uint8_t *buffer, size_t capacity, size_t *got,
                      vt_error *error);
    vt_status (*size)(void *context, uint64_t *size, vt_error *error);
    /* stream is VT_UVC_STDOUT or VT_UVC_STDERR. */
    vt_status (*write)(void *context, uint32_t stream, vt_bytes bytes, vt_error *error);
    /* Takes messages of all other types, and answers an IN for which no read or size is waiting. With a NULL
     * send they are discarded; with a NULL receive such an IN is a fault. */
    vt_uvc_host other;
    /* Where to keep the input's offset, so that other.receive can take from the same input. May be NULL. */
    uint64_t *offset;
} vt_uvc_streams;

/* vt_uvc_run with the stream types served. *exit_status is the last one that the program sent, else 0. */
vt_status vt_uvc_run_streams(const vt_uvc_program *program, const vt_uvc_streams *streams,
                             const vt_uvc_options *options, vt_uvc_outcome *outcome, int *exit_status,
                             vt_error *error);

#ifdef __cplusplus
}
#endif
#endif
