; A kernel that prints A * B, modulo 2^31. It works as on paper, in base 2: for
; each of B's 31 bits, from the top, double the product, and add A if the bit is 1.
;
;     echo 5 6 | vitrine run examples/dvm/multiply.asm

product = R0
bits    = R3                    ; still to do

        MOV  0 product          ; the loader leaves its last byte in R0
        MOV  31 bits
next:   ADD  product product

        ; Doubling B drops its top bit. If that was a 1, B is now less than before.
        MOV  R2 R4
        ADD  R2 R2
        MOV  R2 R5
        SUB  R4 R5
        JIF  FL_CARRY count     ; no borrow: the bit was 0
        ADD  R1 product

count:  SUB  1 bits
        JIF  FL_ZERO next
        MOV  product [RESULT]
        OUT  IO_NUM product
        JMR  KEXIT

; case: small numbers
; input: 5 6
; expect: 30
; case: A is zero
; input: 0 7
; expect: 0
; case: B is zero
; input: 7 0
; expect: 0
; case: equal numbers
; input: 46340 46340
; expect: 2147395600
; case: the largest
; input: 1 2147483647
; expect: 2147483647
; case: a product that wraps round
; input: 2147483647 2147483647
; expect: 1
