# Lines and reads take turns at the same input.
# area: communication
# input: 5 4 c
# input: AB
# input: 6 4 d

constants:
    zero=0  + 1  0
    read=1  + 32 0xFFFF0000
    size=2  + 6  32
    three=3 + 2  3

registers: type=4 length=5

section: Main 1000
    IN    0 type  0 length  4 zero
    OUT   0 type  0 length  4 zero      # expect: 5 4 c
    STORE 0 three  3 zero  0 size
    OUT   0 read  0 size  3 zero
    IN    0 type  0 length  4 zero
    OUT   0 three  0 length  4 zero     # expect: 3 24 41420a
    IN    0 type  0 length  4 zero
    OUT   0 type  0 length  4 zero      # expect: 6 4 d
    STOP
