# OUT can send a section's own code, which starts its segment's memory.
# An address register that was never written holds 0.
# area: loading

constants:
    one=1   + 1 1
    eight=2 + 4 8
    many=3  + 5 24

section: Main 1000
    OUT   0 one  0 eight  Main 0        # expect: 1 8 47
    OUT   0 one  0 many  Shared 0       # expect: 1 24 404000

    # Only a section itself sees its code if its number is 1000 or more.
    OUT   0 one  0 eight  Hidden 0      # expect: 1 8 0
    STOP

section: Shared 999
    STOP
    STOP

section: Hidden 1001
    STOP
