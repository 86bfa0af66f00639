# IN takes its address first, then writes the type, then the length.
# area: communication
# input: 40 8 5a
# input: 3 9 1ff
# with: show.asm

section: Main 1000
    LOADC 0 x  4 8
    IN    0 x  0 y  0 x
    OUT   0 x  0 y  0 y                 # expect: 40 8 5a
    IN    0 x  0 x  3 zero
    CALL  0 show  0 zero  0 zero        # expect: 0 4 9
    STOP
