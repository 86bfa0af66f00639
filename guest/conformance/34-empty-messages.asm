# With a length of zero, IN and OUT ignore their address.
# area: communication
# input: 9 0 0

constants:
    negative=0 - 4 8

registers: type=1 length=2

section: Main 1000
    IN    0 type  0 length  0 negative
    OUT   0 type  0 length  0 negative  # expect: 9 0 0
    STOP
