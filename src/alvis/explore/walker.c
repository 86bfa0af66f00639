/* Lists a state's edges by taking each step and taking it back. */
#include "alvis/explore/walker.h"

#include "alvis/explore/wording.h"

#include <stdlib.h>

enum { CACHE_LINE = 64, MOST_KEY_UNITS = 1 << 28 };

void vt_alvis_arcs_free(vt_alvis_arcs *arcs) {
    free(arcs->items);
    free(arcs->keys);
    *arcs = (vt_alvis_arcs){0};
}

/* The spare lines keep what two threads write apart. */
vt_alvis_walker *vt_alvis_walker_new(const vt_alvis_model *model, vt_alvis_codebook *book,
                                     const vt_alvis_store *store) {
    vt_alvis_walker *walker = malloc(sizeof *walker + CACHE_LINE);
    if (!walker) return NULL;
    *walker = (vt_alvis_walker){
        .model = model,
        .book = book,
        .store = store,
        .scratch = calloc(1, vt_avm_scratch_size(&model->program) + CACHE_LINE),
        .place = VT_ALVIS_NOWHERE,
        .here = vt_alvis_layers_new(book),
        .there = vt_alvis_layers_new(book),
        .most_units = vt_alvis_key_most_units(book),
        .reached = calloc(model->program.length, sizeof(bool)),
    };
    if (!walker->scratch || !walker->here || !walker->there || !walker->reached) {
        vt_alvis_walker_free(walker);
        return NULL;
    }
    vt_avm_start(&walker->stepper, &model->program, walker->scratch); /* an open model starts */
    return walker;
}

void vt_alvis_walker_free(vt_alvis_walker *walker) {
    if (!walker) return;
    free(walker->scratch);
    free(walker->here);
    free(walker->there);
    free(walker->seen);
    free(walker->reached);
    free(walker);
}

void vt_alvis_walker_go(vt_alvis_walker *walker, uint32_t place) {
    walker->place = place;
    vt_alvis_key_open(walker->book, walker->store->keys + place, walker->here);
    memcpy(walker->stepper.state, walker->here->words, walker->model->program.state_size);
}

static bool enlarge(vt_alvis_arcs *arcs, size_t units) {
    if (arcs->count == arcs->capacity) {
        size_t capacity = 2 * arcs->capacity + 16;
        vt_alvis_arc *items = realloc(arcs->items, capacity * sizeof *items);
        if (!items) return false;
        arcs->items = items;
        arcs->capacity = capacity;
    }
    if (arcs->key_capacity - arcs->key_units < units) {
        size_t capacity = 2 * arcs->key_capacity + units;
        uint32_t *keys = capacity < MOST_KEY_UNITS ? realloc(arcs->keys, capacity * sizeof *keys) : NULL;
        if (!keys) return false;
        arcs->keys = keys;
        arcs->key_capacity = capacity;
    }
    return true;
}

/* Done apart from making the keys, as reading bytes by the unit just after they are written stalls. */
static inline void hash_from(vt_alvis_arcs *arcs, size_t first) {
    for (size_t i = first; i < arcs->count; i++) {
        const uint32_t *key = arcs->keys + arcs->items[i].key;
        arcs->items[i].hash = vt_alvis_key_hash(key, vt_alvis_key_units(key));
    }
}

/* The arc leads to the state in the stepper, and has no hash yet. */
static inline bool append(vt_alvis_walker *walker, const vt_alvis_layers *like, vt_alvis_move move,
                          vt_alvis_arcs *arcs) {
    bool is_full = arcs->count == arcs->capacity || arcs->key_capacity - arcs->key_units < walker->most_units;
    if (is_full && !enlarge(arcs, walker->most_units)) return false;
    memcpy(walker->there->words, walker->stepper.state, walker->stepper.program.state_size);
    uint32_t *key = arcs->keys + arcs->key_units;
    size_t units = vt_alvis_key_make(walker->book, like, walker->there, key);
    arcs->items[arcs->count++] = (vt_alvis_arc){0, (uint32_t)arcs->key_units, walker->place, move};
    arcs->key_units += units;
    return true;
}

bool vt_alvis_walker_enter(vt_alvis_walker *walker, vt_alvis_arcs *arcs) {
    if (!append(walker, NULL, (vt_alvis_move){0}, arcs)) return false;
    hash_from(arcs, arcs->count - 1);
    return true;
}

/* The arcs from `first` on are one statement's, so two with the same target have the same label too. */
static bool drop_repeats(vt_alvis_walker *walker, vt_alvis_arcs *arcs, size_t first) {
    size_t size = 4, kept = first;
    while (size < 2 * (arcs->count - first)) size *= 2;
    if (size > walker->seen_capacity) {
        free(walker->seen);
        walker->seen = malloc(size * sizeof *walker->seen);
        walker->seen_capacity = walker->seen ? size : 0;
    }
    uint32_t *seen = walker->seen;
    if (!seen) return false;
    hash_from(arcs, first);
    memset(seen, 0xFF, size * sizeof *seen);
    for (size_t i = first; i < arcs->count; i++) {
        vt_alvis_arc arc = arcs->items[i];
        size_t slot = (size_t)arc.hash & (size - 1);
        while (seen[slot] != VT_ALVIS_NOWHERE &&
               !vt_alvis_same_key(arcs->keys + arc.key, arcs->keys + seen[slot]))
            slot = (slot + 1) & (size - 1);
        if (seen[slot] != VT_ALVIS_NOWHERE) continue;
        seen[slot] = arc.key;
        arcs->items[kept++] = arc;
    }
    arcs->count = kept;
    return true;
}

static inline vt_alvis_search_end list_agent(vt_alvis_walker *walker, uint32_t agent, size_t most_arcs,
                                             vt_alvis_arcs *arcs) {
    vt_avm_stepper *stepper = &walker->stepper;
    size_t first = arcs->count;
    vt_alvis_move move = {agent, 0};
    do {
        vt_avm_outcome outcome = vt_avm_step(stepper, agent, move.choice);
        if (outcome == VT_AVM_NO_EDGE) return VT_ALVIS_SEARCH_COMPLETE;
        if (outcome == VT_AVM_FAULTED) {
            walker->faulty = move;
            return VT_ALVIS_SEARCH_FAULTED;
        }
        bool is_listed = append(walker, walker->here, move, arcs);
        vt_avm_undo(stepper);
        if (!is_listed) return VT_ALVIS_SEARCH_MEMORY_LIMIT;
        if (stepper->edge.choices > most_arcs - first) return VT_ALVIS_SEARCH_EDGE_LIMIT;
    } while (++move.choice < stepper->edge.choices);
    walker->reached[stepper->edge.statement] = true;
    if (move.choice > 1 && !drop_repeats(walker, arcs, first)) return VT_ALVIS_SEARCH_MEMORY_LIMIT;
    return VT_ALVIS_SEARCH_COMPLETE;
}

vt_alvis_search_end vt_alvis_walker_list(vt_alvis_walker *walker, vt_alvis_arcs *arcs) {
    const vt_alvis_agent_outline *agents = walker->model->outline.agents;
    const uint8_t *state = walker->stepper.state;
    size_t first = arcs->count;
    vt_alvis_search_end end = VT_ALVIS_SEARCH_COMPLETE;
    for (uint32_t i = 0, count = walker->model->outline.agent_count; i < count && !end; i++)
        if (vt_avm_can_step(state + agents[i].at))
            end = list_agent(walker, i, first + VT_ALVIS_MAX_EDGES, arcs);
    hash_from(arcs, first);
    return end;
}

bool vt_alvis_is_proper_end(const vt_alvis_walker *walker) {
    const vt_alvis_model *model = walker->model;
    for (uint32_t i = 0; i < model->outline.agent_count; i++) {
        const vt_alvis_agent_outline *agent = &model->outline.agents[i];
        if (!agent->is_passive && !model->is_server[i] && vt_alvis_is_waiting(&walker->stepper, agent))
            return false;
    }
    return true;
}
