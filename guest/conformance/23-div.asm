# DIV rounds towards zero; the remainder has the dividend's sign.
# area: instructions
# with: show.asm

section: Main 1000
    LOADC 0 x  16 23
    LOADC 0 y  16 5
    DIV   0 x  0 y  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 3 4
    LOADR 0 x  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 2 3

    LOADC 0 x  5 23
    NSIGN 0 x
    LOADC 0 y  3 5
    DIV   0 x  0 y  0 z
    CALL  0 show  0 zero  0 zero        # expect: 1 3 4
    LOADR 0 x  0 z
    CALL  0 show  0 zero  0 zero        # expect: 1 2 3

    LOADC 0 x  5 23
    PSIGN 0 x
    LOADC 0 y  3 5
    NSIGN 0 y
    DIV   0 x  0 y  0 z
    CALL  0 show  0 zero  0 zero        # expect: 1 3 4
    LOADR 0 x  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 2 3

    LOADC 0 x  5 23
    NSIGN 0 x
    LOADC 0 y  3 5
    DIV   0 x  0 y  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 3 4
    LOADR 0 x  0 z
    CALL  0 show  0 zero  0 zero        # expect: 1 2 3

    # A quotient or a remainder of zero is plus.
    LOADC 0 x  5 20
    LOADC 0 y  3 5
    PSIGN 0 y
    DIV   0 x  0 y  0 z
    CALL  0 show  0 zero  0 zero        # expect: 1 3 4
    LOADR 0 x  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 0 0

    LOADC 0 x  8 3
    NSIGN 0 x
    LOADC 0 y  3 5
    DIV   0 x  0 y  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 0 0
    LOADR 0 x  0 z
    CALL  0 show  0 zero  0 zero        # expect: 1 2 3
    STOP
