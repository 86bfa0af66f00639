# The run starts in the module's first section, whatever its number.
# area: loading

constants:
    zero=0 + 1 0
    one=1  + 1 1

section: First 4294967295
    OUT   0 one  0 zero  0 zero         # expect: 1 0 0
    STOP

section: Second 3
    OUT   0 zero  0 zero  0 zero
    STOP

section: Empty 1000
