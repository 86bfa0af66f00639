# OR pads the shorter operand with zeros, and keeps the first one's sign.
# area: instructions
# with: show.asm

section: Main 1000
    LOADC 0 x  4 0b1100
    LOADC 0 y  4 0b1010
    OR    0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 4 e

    LOADC 0 x  12 0x100
    LOADC 0 y  4 0x3
    OR    0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 12 103

    LOADC 0 x  4 0x3
    LOADC 0 y  12 0x010
    NSIGN 0 y
    OR    0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 12 13

    LOADC 0 x  2 0
    NSIGN 0 x
    LOADC 0 y  70 0
    PSIGN 0 y
    OR    0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 1 70 0
    STOP
