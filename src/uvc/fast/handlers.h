/* The handlers of the quick loop: one for each instruction that has a simple case, and some that run several
 * instructions in a row, which saves the jumps between them. */
#ifndef VT_UVC_FAST_HANDLERS_H
#define VT_UVC_FAST_HANDLERS_H

/* Those that go on to the next instruction. words.h has a function for each. */
#define VT_FAST_SINGLES(X)                                                                                  \
    X(LOAD)                                                                                                 \
    X(STORE) X(LOADR) X(PSIGN) X(NSIGN) X(LOADC) X(RLEN) X(ADD) X(SUBT) X(MULT) X(DIV) X(GRT) X(EQU) X(NOT) \
        X(OR) X(AND)

#define VT_FAST_AS_SINGLE(name) VT_FAST_##name,

typedef enum {
    VT_FAST_STEP, /* leave it to vt_fast_step */
    VT_FAST_BIND, /* find its operands anew, then use its single handler */
    VT_FAST_BR,
    VT_FAST_BRC,
    VT_FAST_SINGLES(VT_FAST_AS_SINGLE)
} vt_fast_handler;

#endif
