# LOAD and LOADC keep the register's sign; RLEN makes it plus.
# area: instructions
# with: show.asm

section: Main 1000
    LOADC 0 x  8 0x15
    CALL  0 show  0 zero  0 zero        # expect: 0 8 15
    NSIGN 0 x
    LOADC 0 x  4 3
    CALL  0 show  0 zero  0 zero        # expect: 1 4 3
    LOADC 0 y  4 9
    LOAD  0 x  3 zero  0 y
    CALL  0 show  0 zero  0 zero        # expect: 1 9 0
    RLEN  0 x  0 x
    CALL  0 show  0 zero  0 zero        # expect: 0 4 9
    STOP
