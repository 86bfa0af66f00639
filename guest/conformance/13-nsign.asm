# NSIGN sets the sign to minus, even of zero, and changes nothing else.
# area: instructions

constants:
    zero=0 + 1 0
    one=1  + 1 1
    x=2    + 8 0x2C

registers: n=3

section: Main 1000
    NSIGN 0 x
    NSIGN 0 x                           # it does not turn the sign round
    SSIGN 0 x  1 zero
    OUT   0 zero  0 one  1 zero         # expect: 0 1 1
    RLEN  0 n  0 x
    STORE 0 x  1 zero  0 n
    OUT   0 zero  0 n  1 zero           # expect: 0 8 2c
    NSIGN 3 x
    SSIGN 3 x  1 zero
    OUT   0 zero  0 one  1 zero         # expect: 0 1 1
    STOP
