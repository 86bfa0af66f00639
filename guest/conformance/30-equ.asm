# EQU sets or clears the flag by value: lengths do not count, signs do.
# area: instructions
# with: flag.asm

section: Main 1000
    LOADC 0 x  3 5
    LOADC 0 y  3 5
    EQU   0 x  0 y
    CALL  0 flag  0 zero  0 zero        # expect: 1 0 0

    LOADC 0 x  3 5
    LOADC 0 y  3 4
    EQU   0 x  0 y
    CALL  0 flag  0 zero  0 zero        # expect: 0 0 0

    LOADC 0 x  3 5
    LOADC 0 y  100 5
    EQU   0 x  0 y
    CALL  0 flag  0 zero  0 zero        # expect: 1 0 0

    LOADC 0 x  3 5
    NSIGN 0 x
    LOADC 0 y  3 5
    EQU   0 x  0 y
    CALL  0 flag  0 zero  0 zero        # expect: 0 0 0

    LOADC 0 x  3 5
    LOADC 0 y  8 5
    NSIGN 0 y
    EQU   0 x  0 y
    CALL  0 flag  0 zero  0 zero        # expect: 1 0 0

    LOADC 0 x  8 0
    LOADC 0 y  0 0
    PSIGN 0 y
    EQU   0 x  0 y
    CALL  0 flag  0 zero  0 zero        # expect: 1 0 0

    LOADC 0 x  65 0x10000000000000001
    PSIGN 0 x
    LOADC 0 y  1 1
    EQU   0 x  0 y
    CALL  0 flag  0 zero  0 zero        # expect: 0 0 0
    STOP
