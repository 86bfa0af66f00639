# A loop adds the numbers from 1 to 100; only comparisons change the flag.
# area: instructions
# with: show.asm

section: Main 1000
    LOADC 0 y  7 100
    LOADC 0 z  again
label: again
    GRT   0 y  0 one
    ADD   0 x  0 y
    SUBT  0 y  0 one
    BRC   0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 13 13ba
    STOP
