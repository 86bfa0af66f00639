# A register number of 2^32 is a fault.
# area: bits
# status: 1

constants:
    bad=0 + 33 0x100000000

section: Main 1000
    OUT   1 0  1 0  1 0                 # expect: 0 0 0
    PSIGN 0 bad*
    STOP
