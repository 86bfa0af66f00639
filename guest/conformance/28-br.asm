# BR goes to a bit address in the same section, wherever its register is.
# area: instructions

constants:
    zero=0 + 1 0
    one=1  + 1 1
    two=2  + 2 2

registers: to=3

section: Main 1000
    LOADC 5 to  forward
    BR    5 to
    bits: 5 0b11111                     # never run
label: back
    OUT   0 two  0 zero  0 zero
    STOP
label: forward
    OUT   0 one  0 zero  0 zero         # expect: 1 0 0
    LOADC 1 to  100 back
    BR    1 to                          # expect: 2 0 0
