# A negative operand of CALL is a fault.
# area: activation
# status: 1

constants:
    callee=0 + Callee
    bad=1    - 2 3

section: Main 1000
    OUT   1 0  1 0  1 0                 # expect: 0 0 0
    CALL  0 callee  1 0  0 bad
    STOP

section: Callee 1001
    BREAK
