# GRT sets or clears the flag by value: lengths do not count, signs do.
# area: instructions
# with: flag.asm

section: Main 1000
    LOADC 0 x  3 5
    LOADC 0 y  16 4
    GRT   0 x  0 y
    CALL  0 flag  0 zero  0 zero        # expect: 1 0 0

    LOADC 0 x  16 5
    LOADC 0 y  3 5
    GRT   0 x  0 y
    CALL  0 flag  0 zero  0 zero        # expect: 0 0 0

    LOADC 0 x  1 1
    LOADC 0 y  3 5
    NSIGN 0 y
    GRT   0 x  0 y
    CALL  0 flag  0 zero  0 zero        # expect: 1 0 0

    LOADC 0 x  3 5
    NSIGN 0 x
    LOADC 0 y  1 1
    PSIGN 0 y
    GRT   0 x  0 y
    CALL  0 flag  0 zero  0 zero        # expect: 0 0 0

    LOADC 0 x  3 4
    LOADC 0 y  3 5
    NSIGN 0 y
    GRT   0 x  0 y
    CALL  0 flag  0 zero  0 zero        # expect: 1 0 0

    LOADC 0 x  3 5
    LOADC 0 y  3 4
    GRT   0 x  0 y
    CALL  0 flag  0 zero  0 zero        # expect: 0 0 0

    LOADC 0 x  1 0
    PSIGN 0 x
    LOADC 0 y  1 0
    GRT   0 x  0 y
    CALL  0 flag  0 zero  0 zero        # expect: 0 0 0

    LOADC 0 x  65 0x10000000000000000
    LOADC 0 y  64 0xFFFFFFFFFFFFFFFF
    PSIGN 0 y
    GRT   0 x  0 y
    CALL  0 flag  0 zero  0 zero        # expect: 1 0 0
    STOP
