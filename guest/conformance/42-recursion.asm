# Each activation has its own private segments: 1 + 2 + ... + 2000.
# area: activation
# with: show.asm

constants:
    sum=10   + Sum
    inner=11 + 10 1002

registers: n=12 total=13

section: Main 1000
    LOADC 1002 n  11 2000
    CALL  0 sum  0 zero  0 inner
    LOADR 0 x  1002 total               # 2001000
    CALL  0 show  0 zero  0 zero        # expect: 0 21 1e8868
    STOP

section: Sum 1001
    EQU   2 n  0 zero
    LOADC 1 y  done
    BRC   1 y
    LOADR 1002 n  2 n
    SUBT  1002 n  0 one
    CALL  0 sum  0 zero  0 inner
    LOADR 2 total  1002 total
    ADD   2 total  2 n
label: done
    BREAK
