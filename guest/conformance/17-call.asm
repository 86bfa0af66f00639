# CALL starts a section at an address; STOP ends the run at any depth.
# area: activation

registers: zero=0 type=1 target=2 entry=3

section: Main 1000
    LOADC 1 target  Callee
    LOADC 1 entry  Callee.second
    LOADC 0 type  2 2
    CALL  1 target  1 entry  0 zero
    OUT   0 zero  0 zero  0 zero
    STOP

section: Callee 1001
    OUT   0 zero  0 zero  0 zero
label: second
    OUT   0 type  0 zero  0 zero        # expect: 2 0 0
    STOP
