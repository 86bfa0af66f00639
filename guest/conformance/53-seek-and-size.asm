# The input's size can be asked for, and a seek moves the next read.
# area: communication
# input: ABCDEF
# with: show.asm

constants:
    read=10  + 32 0xFFFF0000
    seek=11  + 32 0xFFFF0004
    size=12  + 32 0xFFFF0005
    n32=13   + 6  32
    n64=14   + 7  64
    fetch=15 + Fetch

section: Main 1000
    LOADC 0 z  3 3
    CALL  0 fetch  0 zero  0 zero       # expect: 1 16 4445
    OUT   0 size  0 zero  0 zero
    IN    0 x  0 y  4 zero
    CALL  0 show  0 zero  0 zero        # expect: 0 32 ffff0005
    OUT   0 one  0 y  4 zero            # expect: 1 64 7
    LOADC 0 z  0 0
    CALL  0 fetch  0 zero  0 zero       # expect: 1 16 4142
    LOADC 0 z  33 0x100000001           # past the end
    CALL  0 fetch  0 zero  0 zero       # expect: 1 0 0
    LOADC 0 z  3 6
    CALL  0 fetch  0 zero  0 zero       # expect: 1 8 a
    STOP

# Sends the two bytes at the offset z.
section: Fetch 1001
    STORE 0 z  1 zero  0 n64
    OUT   0 seek  0 n64  1 zero
    LOADC 0 z  2 2
    STORE 0 z  1 zero  0 n32
    OUT   0 read  0 n32  1 zero
    IN    0 x  0 y  1 zero
    OUT   0 one  0 y  1 zero
    BREAK
