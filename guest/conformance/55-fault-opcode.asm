# An unknown opcode is a fault, and what was sent before it stands.
# area: instructions
# status: 1

section: Main 1000
    OUT   1 0  1 0  1 0                 # expect: 0 0 0
    bits: 8 65
    STOP
