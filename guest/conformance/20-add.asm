# ADD respects signs, and leaves the least length that holds the sum.
# area: instructions
# with: show.asm

section: Main 1000
    LOADC 0 x  16 2
    LOADC 0 y  16 3
    ADD   0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 3 5

    LOADC 0 x  8 255
    LOADC 0 y  1 1
    ADD   0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 9 100

    LOADC 0 x  3 5
    NSIGN 0 x
    LOADC 0 y  2 3
    ADD   0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 1 2 2

    LOADC 0 x  3 5
    PSIGN 0 x
    LOADC 0 y  2 3
    NSIGN 0 y
    ADD   0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 2 2

    LOADC 0 x  2 3
    LOADC 0 y  3 5
    ADD   0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 1 2 2

    LOADC 0 x  3 5
    LOADC 0 y  2 3
    ADD   0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 1 4 8

    # Zero is plus and has no bits.
    LOADC 0 x  3 5
    LOADC 0 y  8 5
    PSIGN 0 y
    ADD   0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 0 0

    LOADC 0 x  4 0
    NSIGN 0 x
    LOADC 0 y  4 0
    NSIGN 0 y
    ADD   0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 0 0
    LOADC 0 x  8 3
    ADD   0 x  0 x
    CALL  0 show  0 zero  0 zero        # expect: 0 3 6
    STOP
