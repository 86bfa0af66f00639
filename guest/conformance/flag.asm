# Linked into tests of comparisons. It sends an empty message whose type is 1
# if the flag is set, and otherwise 0.

constants:
    zero=0 + 1 0
    one=1  + 1 1
    flag=2 + Flag

registers: x=3 y=4

section: Flag 9000
    LOADC 1 x  set
    BRC   1 x
    OUT   0 zero  0 zero  0 zero
    BREAK
label: set
    OUT   0 one  0 zero  0 zero
    BREAK
