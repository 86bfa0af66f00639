# IN sets a type and a length, in the fewest bits, and stores the body.
# area: communication
# input: 5 12 abc
# input: 0 0 0
# input: 4294901759 70 1
# with: show.asm

section: Main 1000
    LOADC 3 z  3 4
    LOADC 0 x  20 0xFFFFF
    LOADC 0 z  5 20
    STORE 0 x  3 zero  0 z
    NSIGN 0 x
    NSIGN 0 y
    IN    0 x  0 y  3 z
    CALL  0 show  0 zero  0 zero        # expect: 0 3 5
    LOADR 0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 4 c
    OUT   0 one  0 z  3 zero            # expect: 1 20 fabcf
    IN    0 x  0 y  3 z
    CALL  0 show  0 zero  0 zero        # expect: 0 0 0
    OUT   0 y  0 z  3 zero              # expect: 0 20 fabcf
    IN    0 x  0 y  3 z
    OUT   0 x  0 y  3 z                 # expect: 4294901759 70 1
    STOP
