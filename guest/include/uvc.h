/* The UVC's channel, for C programs that `vitrine build` makes into modules. */
#ifndef UVC_H
#define UVC_H

#include <stddef.h>
#include <stdint.h>

#define UVC_IMPORT(name) __attribute__((import_module("uvc"), import_name(name)))

/* The message types of byte streams. All other types are the program's own. */
#define UVC_READ 0xFFFF0000u   /* asks for at most so many bytes of input (32 bits); receive them next */
#define UVC_STDOUT 0xFFFF0001u /* bytes for standard output */
#define UVC_STDERR 0xFFFF0002u /* bytes for standard error */
#define UVC_EXIT 0xFFFF0003u   /* the status to end with; the run goes on */
#define UVC_SEEK 0xFFFF0004u   /* where the next read starts, in bytes (64 bits) */
#define UVC_SIZE 0xFFFF0005u   /* asks for the input's size in bytes; receive the number next */

/* Sends one message whose body is these bytes, fewer than 2^29 of them. */
UVC_IMPORT("send") void uvc_send(uint32_t type, const void *bytes, size_t count);

/* Sends one message whose body is the low bits of value, at most 64 of them. */
UVC_IMPORT("send_number") void uvc_send_number(uint32_t type, uint64_t value, uint32_t bits);

/* Receives one message, stores the whole bytes of its body that fit, and returns how many it stored. */
UVC_IMPORT("receive") size_t uvc_receive(void *bytes, size_t capacity);

/* Receives one message and returns the last 64 bits of its body. */
UVC_IMPORT("receive_number") uint64_t uvc_receive_number(void);

/* Stops the machine. */
UVC_IMPORT("stop") _Noreturn void uvc_stop(void);

#endif
