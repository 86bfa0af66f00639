# An instruction that runs past the end of its section is a fault.
# area: instructions
# status: 1

section: Main 1000
    OUT   1 0  1 0  1 0                 # expect: 0 0 0
    bits: 8 71                          # OUT, which lacks its last bit
    bits: 191 0
