# SSIGN writes one bit: 1 for minus, 0 for plus.
# area: instructions

constants:
    zero=0       + 1 0
    one=1        + 1 1
    two=2        + 2 2
    four=3       + 3 4
    minus=4      - 3 5
    minus_zero=5 - 1 0

section: Main 1000
    SSIGN 0 minus  0 one
    OUT   0 zero  0 four  0 zero        # expect: 0 4 4
    SSIGN 0 minus_zero  0 two
    OUT   0 zero  0 four  0 zero        # expect: 0 4 6
    SSIGN 0 four  0 one
    OUT   0 zero  0 four  0 zero        # expect: 0 4 2
    SSIGN 7 7  0 two                    # never written
    OUT   0 zero  0 four  0 zero        # expect: 0 4 0
    STOP
