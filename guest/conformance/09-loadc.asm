# LOADC takes its bits from the code, so the next instruction is unaligned.
# area: instructions

registers: zero=0 x=1 size=2

section: Main 1000
    LOADC 1 x  3 5
    OUT   1 x  1 zero  1 zero           # expect: 5 0 0
    LOADC 1 x  0 0
    OUT   1 x  1 zero  1 zero           # expect: 0 0 0
    LOADC 1 x  130 0x3000000000000000123456789ABCDEF01
    LOADC 1 size  8 130
    STORE 1 x  1 zero  1 size
    OUT   1 zero  1 size  1 zero        # expect: 0 130 3000000000000000123456789abcdef01

    # A constant of segment 0 is an ordinary register.
    LOADC 0 x  4 9
    OUT   0 x  1 zero  1 zero           # expect: 9 0 0
    STOP
