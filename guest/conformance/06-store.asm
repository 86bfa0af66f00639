# STORE writes the low bits of a register, padding it with zeros on the left.
# area: bits

constants:
    zero=0    + 1  0
    four=1    + 3  4
    twelve=2  + 4  12
    twenty=3  + 5  20
    pattern=4 + 12 0xABC
    minus=5   - 4  0x5

section: Main 1000
    STORE 0 pattern  0 zero  0 twelve
    OUT   0 zero  0 twelve  0 zero      # expect: 0 12 abc
    OUT   0 zero  0 four  0 four        # expect: 0 4 b
    OUT   0 zero  0 twenty  0 zero      # expect: 0 20 abc00
    STORE 0 pattern  0 zero  0 four
    OUT   0 zero  0 twelve  0 zero      # expect: 0 12 cbc
    STORE 0 pattern  0 zero  0 twenty
    OUT   0 zero  0 twenty  0 zero      # expect: 0 20 abc
    STORE 0 minus  0 twelve  0 four     # the sign is not stored
    OUT   0 zero  0 twenty  0 zero      # expect: 0 20 a5c
    STORE 0 minus  0 twelve  0 zero     # no bits, no change
    OUT   0 zero  0 twenty  0 zero      # expect: 0 20 a5c
    STOP
