; A kernel that prints A - B. The machine has no negative numbers, so when B is
; the greater it prints a minus sign, and then B - A.
;
;     echo 10 3 | vitrine run examples/dvm/subtract.asm

        MOV  R1 R0
        SUB  R2 R0
        MOV  R0 [RESULT]        ; modulo 256, so -7 is 249
        JIF  FL_CARRY print     ; no borrow: A is not less than B
        OUT  IO_CHR '-'
        MOV  R2 R0
        SUB  R1 R0
print:  OUT  IO_NUM R0
        JMR  KEXIT

; case: small numbers
; input: 10 3
; expect: 7
; case: zero
; input: 0 0
; expect: 0
; case: equal numbers
; input: 9 9
; expect: 0
; case: below zero
; input: 3 10
; expect: -7
; case: the largest
; input: 2147483647 0
; expect: 2147483647
; case: the least
; input: 0 2147483647
; expect: -2147483647
