# A read delivers the input's next bytes, and none at its end.
# area: communication
# input: ABCDEF
# with: show.asm

constants:
    read=10 + 32 0xFFFF0000
    size=11 + 6  32
    four=12 + 3  4

section: Main 1000
    STORE 0 four  3 zero  0 size
    OUT   0 read  0 size  3 zero
    IN    0 x  0 y  4 zero
    CALL  0 show  0 zero  0 zero        # expect: 0 32 ffff0000
    OUT   0 one  0 y  4 zero            # expect: 1 32 41424344
    OUT   0 read  0 size  3 zero
    IN    0 x  0 y  4 zero
    OUT   0 one  0 y  4 zero            # expect: 1 24 45460a
    OUT   0 read  0 size  3 zero
    IN    0 x  0 y  4 zero
    CALL  0 show  0 zero  0 zero        # expect: 0 32 ffff0000
    OUT   0 one  0 y  4 zero            # expect: 1 0 0
    STOP
