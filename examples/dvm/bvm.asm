; The BVM reads, writes, and can jump on the carry flag. This prints the
; greatest common divisor of two numbers, by Euclid's repeated subtraction.
;
;     echo 1071 462 | vitrine run examples/dvm/bvm.asm

        .stage bvm

        IN   IO_NUM R1
        IN   IO_NUM R2
test:   ADD  0 R2               ; changes nothing but the flags
        JNZ  FL_ZERO reduce
        OUT  IO_NUM R1
        HLT

reduce: SUB  R2 R1
        JNZ  FL_CARRY reduce    ; again, unless that went below zero
        ADD  R2 R1              ; take the last one back: R1 is the remainder
        MOV  R1 R0              ; swap the two
        MOV  R2 R1
        MOV  R0 R2
        JMR  test

; case: Euclid's way
; input: 1071 462
; expect: 21
; case: equal numbers
; input: 9 9
; expect: 9
; case: the first is zero
; input: 0 5
; expect: 5
; case: the second is zero
; input: 5 0
; expect: 5
; case: a number is missing
; input: 5
; exit: 1
