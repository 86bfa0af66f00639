; A kernel that prints A / B, rounded down, by long division in base 2. The bits of
; A leave R1 at the top, and those of the quotient enter it at the bottom.
; Zero fits into anything, so dividing by it sets every bit: 2147483647.
;
;     echo 17 5 | vitrine run examples/dvm/divide.asm

rest = R0                       ; the remainder so far
bits = R3                       ; still to do

        MOV  0 rest             ; the loader leaves its last byte in R0
        MOV  31 bits
next:   ADD  rest rest

        ; Doubling R1 drops its top bit. If that was a 1, R1 is now less than before.
        MOV  R1 R4
        ADD  R1 R1
        MOV  R1 R5
        SUB  R4 R5
        JIF  FL_CARRY try       ; no borrow: the bit was 0
        ADD  1 rest             ; bring it down

try:    SUB  R2 rest
        JIF  FL_CARRY fits
        ADD  R2 rest            ; B did not fit, so put it back
        JMR  count
fits:   ADD  1 R1

count:  SUB  1 bits
        JIF  FL_ZERO next
        MOV  R1 [RESULT]
        OUT  IO_NUM R1
        JMR  KEXIT

; case: with a remainder
; input: 17 5
; expect: 3
; case: A is zero
; input: 0 7
; expect: 0
; case: equal numbers
; input: 9 9
; expect: 1
; case: B is the greater
; input: 3 10
; expect: 0
; case: the largest quotient
; input: 2147483647 1
; expect: 2147483647
; case: the largest arguments
; input: 2147483647 2147483647
; expect: 1
; case: division by zero
; input: 7 0
; expect: 2147483647
