/* Stands in one state and lists its distinct edges, with the keys of their targets. Each thread has its own.
 */
#ifndef VT_ALVIS_EXPLORE_WALKER_H
#define VT_ALVIS_EXPLORE_WALKER_H

#include "alvis/explore/model.h"
#include "alvis/explore/store.h"
#include "alvis/vm/step.h"

/* What vt_avm_step takes. */
typedef struct {
    uint32_t agent, choice;
} vt_alvis_move;

typedef struct {
    uint64_t hash;
    uint32_t key; /* where it starts in the list's keys */
    uint32_t source;
    vt_alvis_move move;
} vt_alvis_arc;

/* {0} is empty. */
typedef struct {
    vt_alvis_arc *items;
    size_t count, capacity;
    uint32_t *keys;
    size_t key_units, key_capacity;
} vt_alvis_arcs;

static inline void vt_alvis_arcs_clear(vt_alvis_arcs *arcs) {
    arcs->count = arcs->key_units = 0;
}

void vt_alvis_arcs_free(vt_alvis_arcs *arcs);

typedef struct {
    const vt_alvis_model *model;
    vt_alvis_codebook *book;
    const vt_alvis_store *store;
    vt_avm_stepper stepper;
    void *scratch;
    uint32_t place;
    vt_alvis_layers *here, *there;
    size_t most_units; /* of a key */
    uint32_t *seen;    /* a hash table of one agent's arcs, by which repeated ones are dropped */
    size_t seen_capacity;
    bool *reached;        /* by offset: the statements that it has seen run */
    vt_alvis_move faulty; /* after VT_ALVIS_SEARCH_FAULTED */
} vt_alvis_walker;

/* It stands in the initial state. NULL if memory ran out. */
vt_alvis_walker *vt_alvis_walker_new(const vt_alvis_model *model, vt_alvis_codebook *book,
                                     const vt_alvis_store *store);
void vt_alvis_walker_free(vt_alvis_walker *walker);

/* Appends one arc, from nowhere to the state in the stepper. False if memory ran out. */
bool vt_alvis_walker_enter(vt_alvis_walker *walker, vt_alvis_arcs *arcs);

void vt_alvis_walker_go(vt_alvis_walker *walker, uint32_t place);

/* Appends the edges of the state that it went to, in the graph's order. The result is
 * VT_ALVIS_SEARCH_COMPLETE or says why some are missing. */
vt_alvis_search_end vt_alvis_walker_list(vt_alvis_walker *walker, vt_alvis_arcs *arcs);

/* Of a state with no edges: whether no active agent is left waiting, other than a server. */
bool vt_alvis_is_proper_end(const vt_alvis_walker *walker);

#endif
