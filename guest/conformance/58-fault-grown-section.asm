# A section keeps its length, whatever is stored after its code.
# area: bits
# status: 1

section: Main 1000
    LOADC Main 0  end
    LOADC 1 1  8 64                     # STOP
    LOADC 1 2  4 8
    STORE 1 1  Main 0  1 2
    OUT   1 0  1 2  Main 0              # expect: 0 8 40
label: end
