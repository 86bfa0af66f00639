# RLEN gives a register's length, in as few bits as hold it.
# area: instructions

constants:
    zero=0 + 0  0
    wide=1 - 70 1

registers: x=2 n=3

section: Main 1000
    RLEN  1 n  0 wide
    OUT   1 n  0 zero  0 zero           # expect: 70 0 0
    RLEN  1 n  1 n                      # 70 is 1000110
    OUT   1 n  0 zero  0 zero           # expect: 7 0 0
    LOADC 1 x  16 0
    RLEN  1 n  1 x
    OUT   1 n  0 zero  0 zero           # expect: 16 0 0
    RLEN  1 n  5 x                      # never written
    OUT   1 n  0 zero  0 zero           # expect: 0 0 0
    RLEN  1 n  1 n
    OUT   1 n  0 zero  0 zero           # expect: 0 0 0
    STOP
