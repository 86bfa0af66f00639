# With *, a register holds the number of another in the same segment.
# area: bits
# with: show.asm

registers: p=10 q=11

section: Main 1000
    LOADC 3 p  40 20
    LOADC 3 20  8 0xAA
    LOADC 0 20  8 0xBB
    LOADR 0 x  3 p*
    CALL  0 show  0 zero  0 zero        # expect: 0 8 aa

    # There is one level only, in what is written too.
    LOADC 3 q  4 p
    LOADR 0 x  3 q*
    CALL  0 show  0 zero  0 zero        # expect: 0 40 14
    LOADC 3 p*  4 4
    LOADR 0 x  3 20
    CALL  0 show  0 zero  0 zero        # expect: 0 4 4

    # As an address (4, in segment 3) and as a length (4).
    STORE 0 20  3 p*  3 p*
    OUT   0 one  3 p  3 zero            # expect: 1 20 b000

    # Numbers from 2^31 up are reached in this way alone.
    LOADC 0 p  32 0xFFFFFFFF
    LOADR 0 x  0 p*
    CALL  0 show  0 zero  0 zero        # expect: 1 7 63
    LOADR 0 x  0 0x7FFFFFFF
    CALL  0 show  0 zero  0 zero        # expect: 0 0 0
    STOP

constants:
    0xFFFFFFFF - 7 0x63
