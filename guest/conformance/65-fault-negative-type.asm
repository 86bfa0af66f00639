# A negative message type is a fault.
# area: communication
# status: 1

constants:
    bad=0 - 1 1

section: Main 1000
    OUT   1 0  1 0  1 0                 # expect: 0 0 0
    OUT   0 bad  1 0  1 0
    STOP
