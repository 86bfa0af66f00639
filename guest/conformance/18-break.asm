# BREAK returns to the instruction after the CALL; outermost, it stops.
# area: activation

constants:
    zero=0  + 1 0
    one=1   + 1 1
    two=2   + 2 2
    three=3 + 2 3
    outer=4 + Outer
    inner=5 + Inner

section: Main 1000
    CALL  0 outer  0 zero  0 zero       # expect: 1 0 0
                                        # expect: 2 0 0
    OUT   0 three  0 zero  0 zero       # expect: 3 0 0
    BREAK
    OUT   0 zero  0 zero  0 zero

section: Outer 7
    CALL  0 inner  0 zero  0 zero
    OUT   0 two  0 zero  0 zero
    BREAK

section: Inner 2000
    OUT   0 one  0 zero  0 zero
    BREAK
