# To other sections, a section's number from 1000 up is a private segment.
# area: activation

constants:
    zero=0   + 1 0
    peek=10  + Peek
    main=11  + Main
    eight=12 + 4 8

registers: x=3

section: Main 1000
    LOADC Main x  4 7
    LOADC Peek x  4 9
    CALL  0 peek  0 zero  0 main        # expect: 0 8 0
                                        # expect: 0 8 47
                                        # expect: 7 8 17
    OUT   Peek x  0 eight  Peek zero    # expect: 9 8 0
    STOP

section: Peek 1001
    OUT   Main x  0 eight  Main zero
    OUT   Peek x  0 eight  Peek zero
    OUT   2 x  0 eight  2 zero          # Main passed its own segment, code and all
    BREAK
