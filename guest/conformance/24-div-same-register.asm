# DIV reads both operands first, and writes the remainder last.
# area: instructions
# with: show.asm

section: Main 1000
    LOADC 0 x  5 23
    LOADC 0 y  3 5
    DIV   0 x  0 y  0 x
    CALL  0 show  0 zero  0 zero        # expect: 0 2 3
    LOADC 0 x  5 23
    DIV   0 x  0 y  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 3 4
    LOADR 0 x  0 y
    CALL  0 show  0 zero  0 zero        # expect: 0 2 3
    DIV   0 x  0 x  0 z
    CALL  0 show  0 zero  0 zero        # expect: 0 1 1
    STOP
