; A kernel that prints the greater of A and B. To compare is to subtract, and to
; see whether that borrowed.
;
;     echo 3 4 | vitrine run examples/dvm/maximum.asm

        MOV  R1 R0
        SUB  R2 R0
        JIF  FL_CARRY done      ; no borrow: A is not less than B
        MOV  R2 R1
done:   MOV  R1 [RESULT]
        OUT  IO_NUM R1
        JMR  KEXIT

; case: B is the greater
; input: 3 4
; expect: 4
; case: A is the greater
; input: 4 3
; expect: 4
; case: zero
; input: 0 0
; expect: 0
; case: equal numbers
; input: 9 9
; expect: 9
; case: the extremes
; input: 0 2147483647
; expect: 2147483647
