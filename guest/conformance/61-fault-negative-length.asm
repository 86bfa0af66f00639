# A negative length is a fault.
# area: bits
# status: 1

constants:
    bad=0 - 4 8

section: Main 1000
    OUT   1 0  1 0  1 0                 # expect: 0 0 0
    LOAD  1 1  1 0  0 bad
    STOP
