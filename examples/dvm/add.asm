; A kernel that prints A + B, modulo 2^31. The loader has put A in R1 and B in R2.
;
;     echo 3 4 | vitrine run examples/dvm/add.asm

        ADD  R2 R1
        MOV  R1 [RESULT]
        OUT  IO_NUM R1
        JMR  KEXIT

; case: small numbers
; input: 3 4
; expect: 7
; case: zero
; input: 0 0
; expect: 0
; case: equal numbers
; input: 200 200
; expect: 400
; case: the largest sum
; input: 2147483646 1
; expect: 2147483647
; case: a sum that wraps round
; input: 2147483647 2147483647
; expect: 2147483646
