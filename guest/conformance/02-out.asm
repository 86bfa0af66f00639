# OUT sends a type, a length and that many bits; memory starts as zeros.
# area: communication

constants:
    zero=0  + 1 0
    seven=1 + 3 7
    eight=2 + 4 8

section: Main 1000
    OUT   0 seven  0 eight  0 zero      # expect: 7 8 0
    OUT   0 eight  0 seven  0 zero      # expect: 8 7 0
    OUT   0 seven  0 zero  0 zero       # expect: 7 0 0
    STOP
    OUT   0 zero  0 zero  0 zero        # never reached
