# Constants of any length are loaded; other registers start as zero.
# area: loading

constants:
    0          + 0   0
    1          + 13  4097
    2          + 100 5
    3          + 32  0xFFFEFFFF
    4          - 3   0                  # minus zero has the value zero
    5          + 2   1
    5          + 2   2                  # of two constants for a register, the later holds
    2147483647 + 7   99

section: Main 1000
    OUT   0 0  0 0  0 0                 # expect: 0 0 0
    OUT   0 1  0 2  0 0                 # expect: 4097 5 0
    OUT   0 3  0 4  0 4                 # expect: 4294901759 0 0
    OUT   0 5  0 2147483647  0 0        # expect: 2 99 0
    OUT   0 6  0 0  0 0                 # expect: 0 0 0
    OUT   3 1  1000 2  1 0              # expect: 0 0 0
    STOP
