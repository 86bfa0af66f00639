# A message type of 2^64 is a fault.
# area: communication
# status: 1

constants:
    bad=0 + 65 0x10000000000000000

section: Main 1000
    OUT   1 0  1 0  1 0                 # expect: 0 0 0
    OUT   0 bad  1 0  1 0
    STOP
