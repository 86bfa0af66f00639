# A negative branch target is a fault.
# area: instructions
# status: 1

constants:
    bad=0 - Main.end

section: Main 1000
    OUT   1 0  1 0  1 0                 # expect: 0 0 0
    BR    0 bad
label: end
    STOP
