/* The body of one generated function: a list of lines, each a value that is set once or a statement.
 *
 * A line's text is C in which $0 to $3 stand for its operands. Values that nothing needs are not printed. */
#ifndef VT_UVC_NATIVE_LINES_H
#define VT_UVC_NATIVE_LINES_H

#include "uvc/native/analysis.h"

typedef uint32_t vt_id; /* of a line; 0 is the constant zero */

typedef enum {
    VT_LINE_CONSTANT, /* offset */
    VT_LINE_SCALED,   /* scale * $0 + offset, true of the whole numbers and not just of their low 64 bits */
    VT_LINE_PURE,     /* may be worked out later, where it is used */
    VT_LINE_READ,     /* must be worked out in its place */
    VT_LINE_MERGE,    /* a private register where paths join: it is given its value on each way in */
    VT_LINE_STATEMENT,
    VT_LINE_JUMP, /* its text, then the way into a block */
} vt_line_role;

/* What the simplifications need to recognise. */
typedef enum { VT_FORM_OTHER, VT_FORM_SIGNED, VT_FORM_POWER, VT_FORM_OR, VT_FORM_AND, VT_FORM_XOR } vt_form;

typedef struct {
    vt_id of[4];
} vt_operands;

#define VT_OF(...) ((vt_operands){{__VA_ARGS__}})

typedef struct {
    vt_wide scale, offset;
    vt_line_role role;
    vt_form form;
    vt_operands operands;
    uint32_t text;        /* where it starts in the body's texts */
    uint32_t join, index; /* a merge's join and register; a jump's join and edge */
    uint32_t depth;       /* of the expression, were all pure operands written in place */
    uint32_t uses;
} vt_line;

/* One way into a block. */
typedef struct {
    size_t registers; /* where the private registers' values start in the body's snapshots */
    int64_t steps;    /* to take from the fuel on the way */
    bool backward;
    uint32_t previous; /* edge of the same join, plus one */
} vt_edge;

/* The start of a block. */
typedef struct {
    uint32_t address;
    uint32_t last_edge; /* plus one */
    uint32_t pending;   /* steps begun and not yet taken from the fuel */
    vt_id first_merge, merge_count;
    bool is_loop;
} vt_join;

typedef struct {
    VT_ARRAY(vt_line) lines;
    VT_ARRAY(vt_edge) edges;
    VT_ARRAY(vt_id) snapshots;
    vt_join *joins; /* for each block of the analysis; borrowed */
    vt_buffer texts;
} vt_body;

/* lines.c. When memory runs out each gives line 0, and vt_body_failed tells. */
void vt_body_begin(vt_body *body);
bool vt_body_failed(const vt_body *body);
void vt_body_free(vt_body *body);
vt_id vt_add_line(vt_body *body, vt_line line);
vt_id vt_add_text(vt_body *body, vt_line_role role, vt_operands operands, const char *format, ...)
    VT_PRINTF(4, 5);

/* Appends the declarations and statements that are needed, and returns how many variables those are. Stops
 * short once the text is longer than `most`. */
size_t vt_body_print(vt_body *body, size_t most, vt_buffer *text);

/* values.c: each makes a value, as simply as the operands allow. Facts are of the operands at this place. */
vt_id vt_constant(vt_body *body, vt_wide value);
vt_id vt_scaled(vt_body *body, vt_id a, vt_wide scale, vt_wide offset);
vt_id vt_sum(vt_body *body, vt_id a, vt_id b, bool subtract);
vt_id vt_product(vt_body *body, vt_id a, vt_id b);
vt_id vt_two_to_the(vt_body *body, vt_id exponent);
vt_id vt_exact_quotient(vt_body *body, vt_id a, uint64_t divisor); /* a is a multiple, and not negative */
void vt_divide(vt_body *body, const vt_id *operands, const vt_fact *facts, vt_id *quotient, vt_id *remainder);
vt_id vt_compare(vt_body *body, const char *relation, const vt_id *operands, const vt_fact *facts);
vt_id vt_magnitude(vt_body *body, vt_id a, const vt_fact *fact);
vt_id vt_length(vt_body *body, vt_id a, const vt_fact *fact);
vt_id vt_bitwise_or(vt_body *body, vt_id a, vt_id b);
vt_id vt_bitwise_and(vt_body *body, const vt_id *operands, const vt_fact *facts);
vt_id vt_bitwise_not(vt_body *body, vt_id a, const vt_fact *fact);

#endif
