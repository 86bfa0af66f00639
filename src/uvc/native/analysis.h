/* Finds what holds for a module's registers wherever native code can be (docs/engines.md).
 *
 * An instruction that cannot be proved ends its path, because native code hands the whole run over there. So
 * nothing that such an instruction might do, overwriting code included, can spoil a fact. */
#ifndef VT_UVC_NATIVE_ANALYSIS_H
#define VT_UVC_NATIVE_ANALYSIS_H

#include "uvc/module.h"
#include "uvc/native/proof.h"

#define VT_NO_INDEX UINT32_MAX

typedef VT_ARRAY(uint32_t) vt_indices;
typedef VT_ARRAY(vt_fact) vt_facts;

/* The register that an operand means. */
typedef struct {
    enum {
        VT_PLACE_UNKNOWN,
        VT_PLACE_PRIVATE, /* index counts within the routine */
        VT_PLACE_SHARED,  /* index into the analysis's shared registers */
        VT_PLACE_POWER, /* indirection into a table of powers of two; index is the exponent's shared register
                         */
    } kind;
    uint32_t index;
} vt_place;

/* A register that outlives an activation. One fact covers all that it ever holds; between a write and the
 * end of that block, or a call, more is known. */
typedef struct {
    vt_fact fact;
    uint64_t initial;
    uint32_t constant; /* the module's constant that it starts with, or VT_NO_INDEX */
    bool frozen;       /* writing it hands over, so that it can be relied on without a look at its fact */
    uint32_t slot; /* its place in the machine, or VT_NO_INDEX if no block needs what another left in it */
    vt_indices readers; /* the blocks to walk again when the fact changes */
    vt_fact recent;     /* valid while epoch is the analysis's */
    uint64_t epoch;
} vt_shared;

#define VT_FLAG_PLACE ((vt_place){VT_PLACE_SHARED, 0}) /* the condition flag is the first shared register */

typedef struct {
    vt_uvc_instruction instruction;
    bool decoded;
    uint32_t address;
    vt_place places[3];
    uint32_t memory;      /* the one that its address refers to, or VT_NO_INDEX if native code has none */
    bool own_memory;      /* it is a private segment's, and counts within the routine */
    uint32_t block;       /* that starts here, or VT_NO_INDEX */
    uint32_t owner;       /* the block that last walked through, or VT_NO_INDEX */
    uint32_t predecessor; /* the site that it came from */
} vt_site;

/* Straight code with one way in and any number of ways out. */
typedef struct {
    uint32_t routine, site;
    vt_facts facts; /* of the private registers on entry; those past the end are unwritten */
    bool reached, queued;
    bool loop_head; /* entered from a block at the same or a higher address */
} vt_code_block;

/* A section as entered at one address; it becomes one C function. */
typedef struct {
    const vt_uvc_section *section;
    uint32_t entry_block;
    uint32_t private_count;
    vt_map private_of_name, memory_of_segment, site_of_address;
    vt_indices blocks;
    bool returns;
    vt_indices callers; /* the blocks that wait for it to return */
} vt_routine;

typedef struct {
    const vt_uvc_module *module;
    VT_ARRAY(vt_routine) routines; /* the first is where the run starts */
    VT_ARRAY(vt_code_block) blocks;
    VT_ARRAY(vt_site) sites;
    VT_ARRAY(vt_shared) shared;
    vt_map routine_of_entry, shared_of_name, space_of_name, memory_of_space, dependencies;
    uint32_t slot_count;
    uint32_t powers;  /* registers of segment 0 below this number hold 2 to the power of their number */
    vt_indices queue; /* a heap of the blocks to walk */
    uint64_t epoch;   /* moves on at each block and each call, where other code may have written registers */
    uint64_t work, kept_bytes; /* as told to vt_spend */
    uint64_t size;             /* the bytes of code and a little more: the limits are in proportion to it */
    bool failed;               /* out of memory, or past a limit: no result may be used */
} vt_analysis;

/* One proved instruction, as an observer sees it. */
typedef struct {
    vt_site site;
    vt_proof proof;
    uint32_t callee;     /* CALL's routine */
    vt_fact flag;        /* before BRC */
    bool skips_one_move; /* a BRC over a LOADR to a private register, taken as one choice; then: */
    vt_place moved[2];   /* that LOADR's operands, */
    vt_fact moved_facts[2];
} vt_step;

typedef enum { VT_EDGE_ALWAYS, VT_EDGE_IF_FLAG, VT_EDGE_CASE } vt_edge_kind;

/* Told of a block's instructions and ways out, in order. */
typedef struct {
    void *context;
    void (*step)(void *context, const vt_step *step);
    void (*edge)(void *context, vt_edge_kind kind, uint32_t block);
    void (*hand_over)(void *context);
} vt_observer;

/* analysis.c. False if the module is too large or too tangled; free the analysis either way. */
bool vt_analyse(const vt_uvc_module *module, vt_analysis *analysis);
void vt_analysis_free(vt_analysis *analysis);

/* Comes before whatever takes time or memory, here or in lowering, since one block alone can take too much.
 * A unit of work is one register's fact or value handled. False once the analysis has failed. */
bool vt_spend(vt_analysis *analysis, uint64_t work, uint64_t kept_bytes);
uint64_t vt_most_kept_bytes(const vt_analysis *analysis);

uint32_t vt_block_address(const vt_analysis *analysis, uint32_t block);
uint32_t vt_block_at(vt_analysis *analysis, uint32_t routine, uint32_t site);
uint32_t vt_routine_at(vt_analysis *analysis, const vt_uvc_section *section, uint32_t address);
void vt_queue_block(vt_analysis *analysis, uint32_t block);
void vt_queue_all(vt_analysis *analysis, const vt_indices *blocks);

/* sites.c */
void vt_name_constants(vt_analysis *analysis);
uint32_t vt_site_at(vt_analysis *analysis, uint32_t routine, uint32_t address);

/* walk.c: carries the facts through a block and on to wherever it leads. observer may be NULL. */
void vt_walk_block(vt_analysis *analysis, uint32_t block, const vt_observer *observer);

#endif
