# MULT respects signs, and leaves the least length that holds the product.
# area: instructions
# with: show.asm

section: Main 1000
    LOADC 0 x  16 6
    LOADC 0 y  16 7
    MULT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 6 2a

    LOADC 0 x  3 6
    NSIGN 0 x
    LOADC 0 y  3 7
    MULT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 1 6 2a

    LOADC 0 x  3 6
    PSIGN 0 x
    LOADC 0 y  3 7
    NSIGN 0 y
    MULT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 1 6 2a

    LOADC 0 x  3 6
    LOADC 0 y  3 7
    MULT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 6 2a

    LOADC 0 x  3 6
    NSIGN 0 x
    LOADC 0 y  8 0
    PSIGN 0 y
    MULT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 0 0

    LOADC 0 x  32 15
    NSIGN 0 x
    LOADC 0 y  1 1
    MULT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 1 4 f
    MULT  0 x  0 x
    CALL  0 show  0 zero  0 zero        # expect: 0 8 e1
    STOP
