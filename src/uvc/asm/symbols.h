/* The names of a program, and the linker's work: giving a number to each that has none. */
#ifndef VT_UVC_ASM_SYMBOLS_H
#define VT_UVC_ASM_SYMBOLS_H

#include "base/diagnostics.h"
#include "base/map.h"

typedef enum {
    VT_ASM_LABEL,
    VT_ASM_REGISTER,
    VT_ASM_SECTION, /* this kind and those after it name segments */
    VT_ASM_PRIVATE,
    VT_ASM_SHARED,
    VT_ASM_LISTED, /* only in a section's list of segments, and so private */
} vt_asm_kind;

enum { VT_ASM_GLOBAL = 0 }; /* the scope of all names but labels, whose scope is their section's, from 1 up */

typedef struct {
    vt_span name; /* where it is declared */
    vt_asm_kind kind;
    uint32_t scope;
    uint32_t inner_scope; /* of a section: its labels' */
    uint32_t number;
    bool numbered;
    bool ambiguous; /* two sections have this name */
} vt_asm_symbol;

/* {0} is an empty table. */
typedef struct {
    VT_ARRAY(vt_asm_symbol) all;
    vt_map by_hash;                       /* index plus one */
    vt_map used_segments, used_registers; /* numbers that the source spells out */
} vt_asm_symbols;

/* A symbol stays where it is until the next one is added. Adding gives NULL when memory runs out. */
vt_asm_symbol *vt_asm_find(const vt_asm_symbols *symbols, uint32_t scope, vt_span name);
vt_asm_symbol *vt_asm_add(vt_asm_symbols *symbols, uint32_t scope, vt_span name, vt_asm_kind kind);

/* The likeliest meaning of a mistyped name, in that scope or the global one; NULL if none is close. */
const vt_asm_symbol *vt_asm_nearest(const vt_asm_symbols *symbols, uint32_t scope, vt_span name);

/* Gives each name that has no number the lowest unused one of its range, in the order of declaration. Only
 * shared segments can run out, and those then stay without. */
void vt_asm_link(vt_asm_symbols *symbols);

void vt_asm_symbols_free(vt_asm_symbols *symbols);

#endif
