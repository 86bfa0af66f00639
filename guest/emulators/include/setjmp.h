/* The Modula-2 compiler jumps only when memory has run out. On the UVC that ends the emulator. */
#ifndef EMULATORS_SETJMP_H
#define EMULATORS_SETJMP_H

typedef char jmp_buf[1];

#define setjmp(place) ((void)(place), 0)
_Noreturn void longjmp(jmp_buf place, int value);

#endif
