# Long division, where a digit guessed from the top words is too large.
# area: instructions
# with: show.asm

section: Main 1000
    # For words of w bits: 2^(4w-1) - 2^(3w-1), divided by 2^(3w-1) + 1, is
    # 2^w - 2 with the remainder 2^(3w-1) - 2^w + 2. Here w is 8, 16, 32 and 64.
    LOADC 0 x  31 0x7F800000
    LOADC 0 y  24 0x800001
    DIV   0 x  0 y  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 8 fe
    LOADR 0 x  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 23 7fff02

    LOADC 0 x  63 0x7FFF800000000000
    LOADC 0 y  48 0x800000000001
    DIV   0 x  0 y  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 16 fffe
    LOADR 0 x  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 47 7fffffff0002

    LOADC 0 x  127 0x7FFFFFFF800000000000000000000000
    LOADC 0 y  96 0x800000000000000000000001
    DIV   0 x  0 y  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 32 fffffffe
    LOADR 0 x  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 95 7fffffffffffffff00000002

    LOADC 0 x  255 0x7FFFFFFFFFFFFFFF800000000000000000000000000000000000000000000000
    LOADC 0 y  192 0x800000000000000000000000000000000000000000000001
    DIV   0 x  0 y  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 64 fffffffffffffffe
    LOADR 0 x  0 z
    CALL  0 show  0 zero  0 zero # expect: 0 191 7fffffffffffffffffffffffffffffff0000000000000002

    # v * 2^64 - 1, divided by v, is 2^64 - 1 with the remainder v - 1.
    LOADC 0 x  192 0x80000000000000000000000000003038FFFFFFFFFFFFFFFF
    LOADC 0 y  128 0x80000000000000000000000000003039
    DIV   0 x  0 y  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 64 ffffffffffffffff
    LOADR 0 x  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 128 80000000000000000000000000003038

    # 2^192 - 1 = (2^96 - 1) * (2^96 + 1)
    LOADC 0 x  192 0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF
    LOADC 0 y  96 0xFFFFFFFFFFFFFFFFFFFFFFFF
    DIV   0 x  0 y  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 97 1000000000000000000000001
    LOADR 0 x  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 0 0

    # 2^128 = 3 * 0x55...55 + 1
    LOADC 0 x  129 0x100000000000000000000000000000000
    NSIGN 0 x
    LOADC 0 y  2 3
    DIV   0 x  0 y  0 z
    CALL  0 show  0 zero  0 zero        # expect: 1 127 55555555555555555555555555555555
    LOADR 0 x  0 z
    CALL  0 show  0 zero  0 zero        # expect: 1 1 1

    # The divisor is the longer.
    LOADC 0 x  8 7
    PSIGN 0 x
    LOADC 0 y  129 0x100000000000000000000000000000000
    DIV   0 x  0 y  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 0 0
    LOADR 0 x  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 3 7
    STOP
