# The flag is clear at the start, so BRC goes on to the next instruction.
# area: instructions

constants:
    zero=0 + 1 0
    one=1  + 1 1
    to=2   + Main.end

section: Main 1000
    BRC   0 to
    OUT   0 one  0 zero  0 zero         # expect: 1 0 0
label: end
    STOP
