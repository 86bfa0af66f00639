# All sections see the same flag, and CALL and BREAK leave it alone.
# area: activation
# with: flag.asm

constants:
    clear=10 + Clear

section: Main 1000
    EQU   0 one  0 one
    CALL  0 flag  0 zero  0 zero        # expect: 1 0 0
    CALL  0 flag  0 zero  0 zero        # expect: 1 0 0
    CALL  0 clear  0 zero  0 zero
    CALL  0 flag  0 zero  0 zero        # expect: 0 0 0
    STOP

section: Clear 1001
    EQU   0 one  0 zero
    BREAK
