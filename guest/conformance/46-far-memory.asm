# Memory is sparse, and addresses below 2^60 do not wrap round.
# area: bits
# with: show.asm

constants:
    sixteen=10 + 5  16
    value=11   + 16 0xBEEF
    other=12   + 16 0x1234
    at32=13    + 33 0x100000000
    across=14  + 32 0xFFFFFFFB
    at35=15    + 36 0x800000000
    at53=16    + 54 0x20000000000001
    beside=17  + 54 0x20000000000000
    last=18    + 60 0xFFFFFFFFFFFFFF0

section: Main 1000
    STORE 0 value  0 across  0 sixteen  # 10111, then from 2^32 on 11011101111
    OUT   0 one  0 sixteen  0 across    # expect: 1 16 beef
    OUT   0 one  0 sixteen  0 at32      # expect: 1 16 dde0
    STORE 0 other  0 at35  0 sixteen
    STORE 0 value  0 at53  0 sixteen
    OUT   0 one  0 sixteen  0 beside    # expect: 1 16 5f77
    STORE 0 other  0 last  0 sixteen
    LOAD  0 x  0 last  0 sixteen
    CALL  0 show  0 zero  0 zero        # expect: 0 16 1234
    OUT   0 one  0 sixteen  0 at35      # expect: 1 16 1234
    OUT   0 one  0 sixteen  0 zero      # expect: 1 16 0
    STOP
