# SUBT respects signs, and leaves the least length that holds the difference.
# area: instructions
# with: show.asm

section: Main 1000
    LOADC 0 x  9 256
    LOADC 0 y  1 1
    SUBT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 8 ff

    LOADC 0 x  8 3
    LOADC 0 y  8 10
    SUBT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 1 3 7

    LOADC 0 x  2 3
    PSIGN 0 x
    LOADC 0 y  3 5
    NSIGN 0 y
    SUBT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 4 8

    LOADC 0 x  2 3
    NSIGN 0 x
    LOADC 0 y  3 5
    PSIGN 0 y
    SUBT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 1 4 8

    LOADC 0 x  2 3
    LOADC 0 y  3 5
    NSIGN 0 y
    SUBT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 2 2

    LOADC 0 x  0 0
    LOADC 0 y  8 1
    PSIGN 0 y
    SUBT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 1 1 1
    SUBT  0 x  0 x
    CALL  0 show  0 zero  0 zero        # expect: 0 0 0

    # The second operand is left as it was.
    LOADR 0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 8 1
    STOP
