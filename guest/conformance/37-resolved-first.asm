# Operands are resolved before the instruction changes any register.
# area: bits
# with: show.asm

section: Main 1000
    LOADC 3 1  5 23
    LOADC 3 2  3 5
    DIV   3 1  3 2  3 1*                # the remainder goes to register 23, not 4
    LOADR 0 x  3 23
    CALL  0 show  0 zero  0 zero        # expect: 0 2 3
    LOADR 0 x  3 4
    CALL  0 show  0 zero  0 zero        # expect: 0 0 0
    STOP
