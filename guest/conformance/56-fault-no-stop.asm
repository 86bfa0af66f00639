# Running off the end of a section is a fault.
# area: instructions
# status: 1

section: Main 1000
    OUT   1 0  1 0  1 0                 # expect: 0 0 0
