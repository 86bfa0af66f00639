# AND pads the shorter operand with ONES, and keeps the first one's sign.
# area: instructions
# with: show.asm

section: Main 1000
    LOADC 0 x  4 0b1100
    LOADC 0 y  4 0b1010
    AND   0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 4 8

    LOADC 0 x  12 0xABC
    LOADC 0 y  4 0x6
    AND   0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 12 ab4

    LOADC 0 x  4 0x6
    LOADC 0 y  12 0xABC
    NSIGN 0 y
    AND   0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 12 ab4

    LOADC 0 x  0 0
    LOADC 0 y  8 0x5A
    PSIGN 0 y
    AND   0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 8 5a

    LOADC 0 x  8 0x0F
    NSIGN 0 x
    LOADC 0 y  8 0xF0
    AND   0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 1 8 0

    LOADC 0 x  72 0xC30000000000000FFF
    PSIGN 0 x
    LOADC 0 y  4 0
    AND   0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 72 c30000000000000ff0
    STOP
