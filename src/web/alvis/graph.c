/* Picks the states to draw. The checker stores no edges, so each of those states is expanded once more. */
#include "web/alvis/graph.h"

#include "alvis/explore/wording.h"
#include "web/call.h"

#include <stdlib.h>

/* Beyond these a layout takes many seconds, and nobody could read it. */
enum { MOST_STATES = 400, MOST_EDGES = 1000 };

/* Of a larger graph: the states that are expanded, and the edges that are shown for each. */
enum { FIRST_STATES = 30, LAST_STEPS = 60, EDGES_EACH = 6 };

typedef struct {
    vt_alvis_check *check;
    vt_alvis_walker *walker;
    vt_alvis_arcs arcs;
    bool is_whole;
    VT_ARRAY(uint32_t) path; /* places, from the initial state to the failure */
    uint32_t places[MOST_STATES];
    size_t edges_shown[MOST_STATES];
    size_t count;
} excerpt;

static uint32_t number_of(const excerpt *e, uint32_t place) {
    return vt_alvis_store_number(&e->check->store, place);
}

static vt_alvis_search_end expand(excerpt *e, uint32_t place) {
    vt_alvis_arcs_clear(&e->arcs);
    vt_alvis_walker_go(e->walker, place);
    return vt_alvis_walker_list(e->walker, &e->arcs);
}

static uint32_t target_of(const excerpt *e, const vt_alvis_arc *arc) {
    return vt_alvis_store_find(&e->check->store, e->arcs.keys + arc->key, arc->hash);
}

static void follow(excerpt *e, const vt_alvis_evidence *evidence) {
    uint32_t place = 0;
    for (size_t step = 0; place != VT_ALVIS_NOWHERE && VT_PUSH(e->path, place); step++) {
        if (step == evidence->path.count) return;
        vt_alvis_move move = evidence->path.items[step];
        expand(e, place);
        place = VT_ALVIS_NOWHERE;
        for (size_t i = 0; i < e->arcs.count; i++)
            if (e->arcs.items[i].move.agent == move.agent && e->arcs.items[i].move.choice == move.choice)
                place = target_of(e, &e->arcs.items[i]);
    }
}

static bool has(const excerpt *e, uint32_t place) {
    for (size_t i = 0; i < e->count; i++)
        if (e->places[i] == place) return true;
    return false;
}

static bool add(excerpt *e, uint32_t place) {
    if (place == VT_ALVIS_NOWHERE || e->count == MOST_STATES) return false;
    e->places[e->count++] = place;
    return true;
}

static void choose_states(excerpt *e) {
    const vt_alvis_store *store = &e->check->store;
    if (e->path.count && !e->is_whole) {
        for (size_t i = e->path.count > LAST_STEPS ? e->path.count - LAST_STEPS : 0; i < e->path.count; i++)
            add(e, e->path.items[i]);
        return;
    }
    size_t most = e->is_whole ? MOST_STATES : FIRST_STATES;
    for (uint32_t place = 0; place < store->size && e->count < most;
         place = vt_alvis_store_next(store, place))
        add(e, place);
}

static void reply_edges(excerpt *e, size_t index) {
    size_t *shown = &e->edges_shown[index];
    uint32_t onward = index + 1 < e->count ? e->places[index + 1] : VT_ALVIS_NOWHERE;
    expand(e, e->places[index]);
    for (size_t i = 0; i < e->arcs.count; i++) {
        const vt_alvis_arc *arc = &e->arcs.items[i];
        uint32_t target = target_of(e, arc);
        if (!e->is_whole && *shown >= EDGES_EACH && target != onward) continue;
        if (!has(e, target) && !add(e, target)) continue;
        if (target == onward) onward = VT_ALVIS_NOWHERE;
        vt_buffer label = {0};
        vt_avm_step(&e->walker->stepper, arc->move.agent, arc->move.choice);
        vt_alvis_word_label(&label, &e->check->model.outline, &e->walker->stepper);
        vt_avm_undo(&e->walker->stepper);
        vt_reply_object(NULL);
        vt_reply_number("from", number_of(e, e->places[index]));
        vt_reply_number("to", number_of(e, target));
        vt_reply_taken("label", &label);
        vt_reply_close();
        ++*shown;
    }
}

static bool breaks_invariant(excerpt *e) {
    const vt_alvis_invariants *invariants = &e->check->model.invariants;
    for (size_t i = 0; i < invariants->count; i++) {
        bool holds = false;
        if (vt_avm_test(&e->walker->stepper, invariants->items[i].function, &holds) || !holds) return true;
    }
    return false;
}

static const char *kind_of(excerpt *e, uint32_t place) {
    if (expand(e, place) == VT_ALVIS_SEARCH_FAULTED) return "fault";
    if (!e->arcs.count && !vt_alvis_is_proper_end(e->walker)) return "deadlock";
    return breaks_invariant(e) ? "invariant" : e->arcs.count ? "plain" : "termination";
}

static void reply_state(excerpt *e, size_t index) {
    const vt_alvis_outline *outline = &e->check->model.outline;
    vt_reply_object(NULL);
    vt_reply_number("number", number_of(e, e->places[index]));
    vt_reply_text("kind", kind_of(e, e->places[index]));
    vt_reply_flag("goesOn", e->edges_shown[index] < e->arcs.count);
    vt_reply_list("tuples");
    for (uint32_t i = 0; i < outline->agent_count; i++) {
        vt_buffer tuple = {0};
        vt_alvis_word_tuple(&tuple, outline, &e->walker->stepper, &outline->agents[i]);
        vt_reply_taken(NULL, &tuple);
    }
    vt_reply_close();
    vt_reply_close();
}

void vt_reply_alvis_graph(const char *key, vt_alvis_check *check, const vt_alvis_evidence *evidence) {
    const vt_alvis_findings *found = &check->findings;
    if (found->end == VT_ALVIS_SEARCH_STATE_LIMIT || found->end == VT_ALVIS_SEARCH_MEMORY_LIMIT ||
        found->end == VT_ALVIS_SEARCH_EDGE_LIMIT)
        return;
    excerpt e = {.check = check, .walker = check->walkers[0]};
    e.is_whole = !found->end && found->states <= MOST_STATES && found->transitions <= MOST_EDGES;
    if (evidence) follow(&e, evidence);
    choose_states(&e);

    vt_reply_object(key);
    vt_reply_flag("isWhole", e.is_whole);
    vt_reply_number("mostStates", MOST_STATES);
    vt_reply_number("mostEdges", MOST_EDGES);
    vt_reply_list("edges");
    for (size_t i = 0, chosen = e.count; i < chosen; i++) reply_edges(&e, i);
    vt_reply_close();
    vt_reply_list("states");
    for (size_t i = 0; i < e.count; i++) reply_state(&e, i);
    vt_reply_close();
    vt_reply_list("path");
    for (size_t i = 0; i < e.path.count; i++) vt_reply_number(NULL, number_of(&e, e.path.items[i]));
    vt_reply_close();
    vt_reply_close();
    vt_alvis_arcs_free(&e.arcs);
    free(e.path.items);
}
