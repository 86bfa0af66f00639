# A branch may land anywhere, even inside another instruction.
# area: bits

constants:
    zero=0 + 1 0
    one=1  + 1 1
    to=2   + Main.load+104

section: Main 1000
    OUT   0 one  0 zero  0 zero         # expect: 1 0 0
    BR    0 to
label: load
    LOADC 1 0  8 0x40                   # these 8 bits are a STOP
    OUT   0 zero  0 zero  0 zero
    STOP
