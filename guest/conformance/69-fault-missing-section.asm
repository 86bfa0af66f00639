# A call to a missing section is a fault.
# area: activation
# status: 1

constants:
    bad=0 + 11 1001

section: Main 1000
    OUT   1 0  1 0  1 0                 # expect: 0 0 0
    CALL  0 bad  1 0  1 0
    STOP
