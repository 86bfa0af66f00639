# Bytes for standard output and standard error are not printed as messages.
# area: communication

constants:
    zero=0   + 1  0
    output=1 + 32 0xFFFF0001
    errors=2 + 32 0xFFFF0002
    beyond=3 + 32 0xFFFF0006
    text=4   + "Hello\n"
    size=5   + 6  48

section: Main 1000
    STORE 0 text  0 zero  0 size
    OUT   0 output  0 size  0 zero      # expect: Hello
    OUT   0 errors  0 size  0 zero
    OUT   0 output  0 zero  0 zero
    OUT   0 beyond  0 size  0 zero      # expect: 4294901766 48 48656c6c6f0a
    STOP
