/* What the files of the guest runtime share.
 *
 * The translator copies these functions into a program, where they run in the program's memory. So they use
 * no data, no global, no stack, no table and no floating-point instruction, and call only one another and
 * the imports. The arithmetic also compiles for the host, where a test compares it with the hardware. */
#ifndef UVC_RUNTIME_H
#define UVC_RUNTIME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __wasm__
#define RUNTIME_IMPORT(name) __attribute__((import_module("uvc"), import_name(name)))
#define RUNTIME_EXPORT(name) __attribute__((export_name(name)))
#else
#define RUNTIME_IMPORT(name)
#define RUNTIME_EXPORT(name)
#endif

/* Begins the function that stands for the instruction or import of that name. */
#define EXPORT(name, declarator) \
    declarator;                  \
    RUNTIME_EXPORT(name) declarator

/* A call costs many steps, and a struct that crosses one would need the stack. */
#define INLINE static inline __attribute__((always_inline))

/* Hides from clang where a value came from, so that it compiles the arithmetic as it is written. */
INLINE uint64_t opaque(uint64_t value) {
    __asm__("" : "+r"(value));
    return value;
}

enum { TRAP_OVERFLOW, TRAP_INVALID_CONVERSION, TRAP_OUT_OF_BOUNDS };
RUNTIME_IMPORT("trap") _Noreturn void uvc_trap(uint32_t cause);

/* The runtime's one word of state, which starts at 0. */
RUNTIME_IMPORT("position") uint64_t uvc_position(void);
RUNTIME_IMPORT("set_position") void uvc_set_position(uint64_t position);

#endif
