# Registers of many thousand bits.
# area: instructions
# with: show.asm

constants:
    bits=10  + 15 20000
    three=11 + 2  3

section: Main 1000
    LOAD  0 y  3 zero  0 bits
    NOT   0 y                           # y = 2^20000 - 1
    LOADR 0 z  0 y
    MULT  0 z  0 z
    RLEN  0 x  0 z                      # 40000
    CALL  0 show  0 zero  0 zero        # expect: 0 16 9c40

    # y * y is 19999 ones, 20000 zeros and a one. These are bits 19995 to 20002.
    STORE 0 z  3 zero  0 x
    LOADC 3 y  15 19995
    LOADC 3 z  4 8
    OUT   0 one  3 z  3 y               # expect: 1 8 f0
    ADD   0 z  0 three
    DIV   0 z  0 y  0 x
    CALL  0 show  0 zero  0 zero        # expect: 0 2 3
    SUBT  0 z  0 y
    LOADR 0 x  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 0 0
    STOP
