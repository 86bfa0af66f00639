# Linked into tests that show registers. It sends register x of segment 0 as
# one message, whose line reads SIGN LENGTH BITS; the sign is 1 for minus.

constants:
    zero=0 + 1 0
    one=1  + 1 1
    show=2 + Show

registers: x=3 y=4 z=5 sign=6 width=7

section: Show 9000
    SSIGN 0 x  1 zero
    LOAD  1 sign  1 zero  0 one
    RLEN  1 width  0 x
    STORE 0 x  1 zero  1 width
    OUT   1 sign  1 width  1 zero
    BREAK
