# Division by zero is a fault, and minus zero is zero.
# area: instructions
# status: 1

constants:
    bad=0 - 8 0

section: Main 1000
    OUT   1 0  1 0  1 0                 # expect: 0 0 0
    DIV   1 1  0 bad  1 2
    STOP
