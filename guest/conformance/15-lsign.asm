# LSIGN takes the sign from one bit of memory.
# area: instructions

constants:
    zero=0 + 1 0
    one=1  + 1 1
    two=2  + 2 2
    x=3    + 8 0x2C

registers: n=4

section: Main 1000
    STORE 0 one  0 zero  0 two          # the bits 01
    LSIGN 0 x  0 one
    SSIGN 0 x  1 zero
    OUT   0 zero  0 one  1 zero         # expect: 0 1 1
    LSIGN 0 x  0 zero
    SSIGN 0 x  1 zero
    OUT   0 zero  0 one  1 zero         # expect: 0 1 0
    RLEN  0 n  0 x
    OUT   0 x  0 n  1 zero              # expect: 44 8 0

    # The memory is that of the address register's segment.
    LSIGN 5 x  0 one
    SSIGN 5 x  1 zero
    OUT   0 zero  0 one  1 zero         # expect: 0 1 1
    STOP
