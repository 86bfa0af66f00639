# What a callee writes to segment 2, its caller finds in the one passed.
# area: activation
# with: show.asm

constants:
    double=10 + Double
    relay=11  + Relay
    two=12    + 2 2
    eight=13  + 4 8

section: Main 1000
    LOADC 1005 x  4 3
    LOADC 0 y  10 1005
    CALL  0 double  0 zero  0 y
    LOADR 0 x  1005 x
    CALL  0 show  0 zero  0 zero        # expect: 0 3 6
    OUT   0 one  0 eight  1005 zero     # expect: 1 8 6
    CALL  0 relay  0 zero  0 y
    LOADR 0 x  1005 x
    CALL  0 show  0 zero  0 zero        # expect: 0 4 c

    # Segments 0, 1 and 2 can be passed too. The first section's 2 starts empty.
    CALL  0 double  0 zero  0 zero
    CALL  0 show  0 zero  0 zero        # expect: 0 5 18
    LOADC 1 x  3 5
    CALL  0 double  0 zero  0 one
    LOADR 0 x  1 x
    CALL  0 show  0 zero  0 zero        # expect: 0 4 a
    ADD   2 x  0 one
    CALL  0 double  0 zero  0 two
    LOADR 0 x  2 x
    CALL  0 show  0 zero  0 zero        # expect: 0 2 2
    STOP

section: Double 1001
    ADD   2 x  2 x
    STORE 2 x  2 zero  0 eight
    BREAK

section: Relay 1002
    CALL  0 double  0 zero  0 two
    BREAK
