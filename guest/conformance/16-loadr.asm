# LOADR copies sign, length and bits, and the copy is independent.
# area: instructions

constants:
    zero=0 + 1  0
    one=1  + 1  1
    x=2    - 80 0xFEDCBA9876543210F

registers: n=3

section: Main 1000
    LOADR 1 x  0 x
    LOADC 0 x  1 1
    PSIGN 0 x
    LOADR 1 x  1 x
    SSIGN 1 x  1 zero
    OUT   0 zero  0 one  1 zero         # expect: 0 1 1
    RLEN  0 n  1 x
    STORE 1 x  1 zero  0 n
    OUT   0 zero  0 n  1 zero           # expect: 0 80 fedcba9876543210f
    LOADR 1 x  4 x                      # never written
    SSIGN 1 x  1 zero
    RLEN  0 n  1 x
    OUT   0 n  0 one  1 zero            # expect: 0 1 0
    STOP
