# Code that is overwritten runs in its new form, even if it ran before.
# area: bits
# with: show.asm

constants:
    eight=10 + 4 8
    subt=11  + 8 31
    stop=12  + 8 64

section: Main 1000
label: again
    LOADC 0 x  8 0x11
label: sum
    ADD   0 x  0 one
    CALL  0 show  0 zero  0 zero        # expect: 0 5 12
    EQU   1 y  0 one
    LOADC 1 z  last
    BRC   1 z
    LOADC 1 y  1 1

    # Put 0x77 in place of 0x11, and SUBT in place of ADD.
    LOADC Main y  again+104
    LOADC 0 z  8 0x77
    STORE 0 z  Main y  0 eight
    LOADC Main y  sum
    STORE 0 subt  Main y  0 eight
    BR    0 zero                        # expect: 0 7 76
label: last
    LOADC Main y  next
    STORE 0 stop  Main y  0 eight
label: next
    OUT   0 one  0 zero  0 zero         # now a STOP
