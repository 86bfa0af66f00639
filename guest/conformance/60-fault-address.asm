# A negative address is a fault.
# area: bits
# status: 1

constants:
    bad=0 - 1 1

section: Main 1000
    OUT   1 0  1 0  1 0                 # expect: 0 0 0
    LSIGN 1 1  0 bad
    STOP
