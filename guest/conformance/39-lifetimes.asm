# Shared segments and a section's segment 1 last; private ones are fresh.
# area: activation

constants:
    zero=0   + 1 0
    one=1    + 1 1
    count=10 + Count

registers: x=3 y=4

section: Main 2000
    LOADC 1 x  8 0x70
    LOADC 1000 x  8 0x50
    CALL  0 count  0 zero  0 zero       # expect: 1 1 0
                                        # expect: 1 1 0
                                        # expect: 1 1 0
                                        # expect: 1 1 0
    CALL  0 count  0 zero  0 zero       # expect: 2 1 1
                                        # expect: 2 1 1
                                        # expect: 1 1 0
                                        # expect: 2 1 1
    OUT   999 x  0 one  999 zero        # expect: 2 1 1
    OUT   1 x  0 one  1 zero            # expect: 112 1 0
    OUT   1000 x  0 one  1000 zero      # expect: 80 1 0
    STOP

# Counts its calls in four segments, and marks a bit of each one's memory.
section: Count 1001
    ADD   999 x  0 one
    OUT   999 x  0 one  999 zero
    STORE 0 one  999 zero  0 one
    ADD   1 x  0 one
    OUT   1 x  0 one  1 zero
    STORE 0 one  1 zero  0 one
    ADD   1000 x  0 one
    OUT   1000 x  0 one  1000 zero
    STORE 0 one  1000 zero  0 one

    # Its own segment lasts too. The bit is one that lies past its code.
    LOADC Count y  20 100000
    ADD   Count x  0 one
    OUT   Count x  0 one  Count y
    STORE 0 one  Count y  0 one
    BREAK
