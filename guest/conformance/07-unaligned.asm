# A field starts at any bit, and its neighbours stay as they are.
# area: bits

constants:
    zero=0    + 1  0
    three=1   + 2  3
    seven=2   + 3  7
    sixteen=3 + 5  16
    ones=4    + 16 0xFFFF
    field=5   + 7  0b0101010
    long=6    + 72 0x123456789ABCDEF012
    n72=7     + 7  72
    n76=8     + 7  76

section: Main 1000
    STORE 0 ones  0 zero  0 sixteen
    STORE 0 field  0 three  0 seven     # 111 0101010 111111
    OUT   0 zero  0 sixteen  0 zero     # expect: 0 16 eabf
    OUT   0 zero  0 seven  0 three      # expect: 0 7 2a
    OUT   0 zero  0 three  0 seven      # expect: 0 3 2
    STORE 0 long  0 three  0 n72
    OUT   0 zero  0 n72  0 three        # expect: 0 72 123456789abcdef012

    # 111, the 72 bits, and a zero: the hexadecimal digits are doubled.
    OUT   0 zero  0 n76  0 zero         # expect: 0 76 e2468acf13579bde024
    STOP
