# The last exit status sent holds once the program stops.
# area: communication
# status: 42

constants:
    zero=0   + 1  0
    exit=1   + 32 0xFFFF0003
    size=2   + 6  32
    first=3  + 3  7
    second=4 + 6  42

section: Main 1000
    STORE 0 first  0 zero  0 size
    OUT   0 exit  0 size  0 zero
    STORE 0 second  0 zero  0 size
    OUT   0 exit  0 size  0 zero
    OUT   0 first  0 zero  0 zero       # expect: 7 0 0
    STOP
