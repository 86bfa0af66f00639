# The address operand's segment decides whose memory is meant.
# area: bits

constants:
    zero=0 + 1 0
    four=1 + 3 4
    a=2    + 4 0xA
    b=3    + 4 0xB
    c=4    + 4 0xC
    d=5    + 4 0xD
    e=6    + 4 0xE

section: Main 1000
    STORE 0 a  0 zero  0 four
    STORE 0 b  1 zero  0 four
    STORE 0 c  2 zero  0 four
    STORE 0 d  3 zero  0 four
    STORE 0 e  1001 zero  0 four
    OUT   0 zero  0 four  0 zero        # expect: 0 4 a
    OUT   0 zero  0 four  1 zero        # expect: 0 4 b
    OUT   0 zero  0 four  2 zero        # expect: 0 4 c
    OUT   0 zero  0 four  3 zero        # expect: 0 4 d
    OUT   0 zero  0 four  1001 zero     # expect: 0 4 e
    OUT   0 zero  0 four  4 zero        # expect: 0 4 0
    STOP
