# LOAD reads k bits from any address and makes k the register's length.
# area: bits

registers: zero=0 x=1 at=2 k=3 n=4

section: Main 1000
    LOADC 1 x  16 0b1011001110001111
    LOADC 1 k  5 16
    STORE 1 x  1 zero  1 k
    LOADC 1 at  3 4
    LOADC 1 k  3 6
    LOAD  1 x  1 at  1 k                # 001110
    RLEN  1 n  1 x
    OUT   1 x  1 n  2 zero              # expect: 14 6 0
    LOADC 1 at  4 14
    LOAD  1 x  1 at  1 k                # 11, and four bits that were never written
    OUT   1 x  1 zero  2 zero           # expect: 48 0 0
    LOAD  1 x  1 at  1 zero
    RLEN  1 n  1 x
    OUT   1 x  1 n  2 zero              # expect: 0 0 0
    LOAD  1 k  1 zero  1 k              # 101100; the length is taken before k changes
    RLEN  1 n  1 k
    OUT   1 k  1 n  2 zero              # expect: 44 6 0

    # The memory is that of the address register's segment.
    LOADC 3 k  3 4
    LOAD  4 x  1 zero  3 k
    OUT   4 x  1 zero  2 zero           # expect: 11 0 0
    STOP
