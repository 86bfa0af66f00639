# NOT inverts as many bits as the register has, and keeps its sign.
# area: instructions
# with: show.asm

section: Main 1000
    LOADC 0 x  8 0x0F
    NOT   0 x
    CALL  0 show  0 zero  0 zero        # expect: 0 8 f0
    NOT   0 x
    CALL  0 show  0 zero  0 zero        # expect: 0 8 f
    LOADC 0 x  0 0
    NOT   0 x
    CALL  0 show  0 zero  0 zero        # expect: 0 0 0
    LOADC 0 x  67 1
    NSIGN 0 x
    NOT   0 x
    CALL  0 show  0 zero  0 zero        # expect: 1 67 7fffffffffffffffe
    LOADC 0 x  3 7
    NOT   0 x
    CALL  0 show  0 zero  0 zero        # expect: 1 3 0
    STOP
