# Any section can rewrite one that is numbered below 1000, also through IN.
# area: bits
# input: 0 8 2b
# with: show.asm

constants:
    callee=10 + Callee

section: Main 1000
    CALL  0 callee  0 zero  0 zero
    CALL  0 show  0 zero  0 zero        # expect: 0 8 11
    LOADC Callee y  7 104
    IN    0 y  0 z  Callee y
    CALL  0 callee  0 zero  0 zero
    CALL  0 show  0 zero  0 zero        # expect: 0 8 2b
    STOP

section: Callee 50
    LOADC 0 x  8 0x11
    BREAK
