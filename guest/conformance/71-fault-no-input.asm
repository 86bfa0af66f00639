# IN is a fault when no input is left, whatever exit status was sent.
# area: communication
# status: 1
# input: 1 1 1

constants:
    exit=0 + 32 0xFFFF0003

section: Main 1000
    OUT   0 exit  1 0  1 0
    IN    1 1  1 2  1 0
    OUT   1 1  1 2  1 0                 # expect: 1 1 1
    IN    1 1  1 2  1 0
    STOP
