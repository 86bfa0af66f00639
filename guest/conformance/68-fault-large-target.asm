# A branch target of 2^32 or more is a fault.
# area: instructions
# status: 1

constants:
    bad=0 + 33 0x100000110

section: Main 1000
    OUT   1 0  1 0  1 0                 # expect: 0 0 0
    BR    0 bad                         # the address of the STOP, plus 2^32
    STOP
