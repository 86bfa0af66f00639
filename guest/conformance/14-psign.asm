# PSIGN sets the sign to plus and changes nothing else.
# area: instructions

constants:
    zero=0 + 1 0
    one=1  + 1 1
    x=2    - 8 0x2C

registers: n=3

section: Main 1000
    PSIGN 0 x
    PSIGN 0 x
    SSIGN 0 x  1 zero
    OUT   0 zero  0 one  1 zero         # expect: 0 1 0
    RLEN  0 n  0 x
    OUT   0 x  0 n  1 zero              # expect: 44 8 0
    STOP
