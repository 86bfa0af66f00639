# Sums and products cross 32, 64 and 128 bits without overflow.
# area: instructions
# with: show.asm

section: Main 1000
    # With m = 2^32 - 1: m + 1, 2^32 - 1, -m - m and m * m.
    LOADC 0 x  32 0xFFFFFFFF
    LOADC 0 y  1 1
    ADD   0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 33 100000000

    LOADC 0 x  33 0x100000000
    LOADC 0 y  1 1
    SUBT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 32 ffffffff

    LOADC 0 x  32 0xFFFFFFFF
    NSIGN 0 x
    LOADC 0 y  32 0xFFFFFFFF
    SUBT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 1 33 1fffffffe

    LOADC 0 x  32 0xFFFFFFFF
    PSIGN 0 x
    LOADC 0 y  32 0xFFFFFFFF
    MULT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 64 fffffffe00000001

    # With m = 2^64 - 1: m + 1, 2^64 - 1, -m - m and m * m.
    LOADC 0 x  64 0xFFFFFFFFFFFFFFFF
    LOADC 0 y  1 1
    ADD   0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 65 10000000000000000

    LOADC 0 x  65 0x10000000000000000
    LOADC 0 y  1 1
    SUBT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 64 ffffffffffffffff

    LOADC 0 x  64 0xFFFFFFFFFFFFFFFF
    NSIGN 0 x
    LOADC 0 y  64 0xFFFFFFFFFFFFFFFF
    SUBT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 1 65 1fffffffffffffffe

    LOADC 0 x  64 0xFFFFFFFFFFFFFFFF
    PSIGN 0 x
    LOADC 0 y  64 0xFFFFFFFFFFFFFFFF
    MULT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 128 fffffffffffffffe0000000000000001

    # With m = 2^128 - 1: m + 1, 2^128 - 1, -m - m and m * m.
    LOADC 0 x  128 0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF
    LOADC 0 y  1 1
    ADD   0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 129 100000000000000000000000000000000

    LOADC 0 x  129 0x100000000000000000000000000000000
    LOADC 0 y  1 1
    SUBT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 128 ffffffffffffffffffffffffffffffff

    LOADC 0 x  128 0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF
    NSIGN 0 x
    LOADC 0 y  128 0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF
    SUBT  0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 1 129 1fffffffffffffffffffffffffffffffe

    LOADC 0 x  128 0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF
    PSIGN 0 x
    LOADC 0 y  128 0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF
    MULT  0 x  0 y
    CALL  0 show  0 zero  0 zero
    # expect: 0 256 fffffffffffffffffffffffffffffffe00000000000000000000000000000001
    STOP
