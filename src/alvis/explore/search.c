/* Searches breadth first, in rounds. In a round the threads expand runs of stored states, and sift out the
 * edges whose targets the store lacks; nobody changes the store meanwhile. Then one thread adds those targets
 * in order. So states get the numbers that a plain queue would give them, however many threads there are. */
#include "alvis/explore/check.h"

#include "base/numbers.h"

#include <stdatomic.h>
#include <stdlib.h>

/* Work is counted in arcs and states, each weighed by the width of a state. */
enum {
    MOST_TASKS = 64,
    TASK_WORK = 1 << 14,      /* a task's arcs, and the slots that they want, then stay in the cache */
    OVERWORK = 8 * TASK_WORK, /* a task that has done this much ends its round */
    WORK_BETWEEN_POLLS = 1 << 18,
    LOOKAHEAD = 16,
    RECENT_SLOTS = 1024,
};

typedef enum { TERMINATION, DEADLOCK, VIOLATION, FAULT } event_kind;

typedef struct {
    event_kind kind;
    uint32_t place, invariant;
    vt_alvis_move faulty;
    size_t arcs_before;
} event;

typedef struct {
    uint32_t reached; /* the places from here to `end` are still to be expanded */
    uint32_t end;
    size_t states;
    vt_alvis_search_end ending; /* of the last state's list */
    vt_alvis_arcs arcs;
    VT_ARRAY(uint32_t) fresh; /* the indices of the arcs whose targets were not in the store */
    VT_ARRAY(event) events;
    uint16_t recent[RECENT_SLOTS]; /* indices of arcs by hash; a stale one only fails to match */
} task;

typedef struct {
    task *tasks; /* MOST_TASKS */
    vt_alvis_check *check;
    const vt_alvis_check_options *options;
    size_t task_count;
    atomic_size_t last_task; /* those after one that stopped early are of no use */
    size_t weight;
    uint64_t work_per_state;
    uint32_t next;       /* the first state that is not expanded */
    uint32_t last_level; /* where the states at the greatest depth start */
    uint64_t started, work_since_poll;
} search;

static void note(task *own, event news) {
    news.place = own->reached;
    news.arcs_before = own->arcs.count;
    VT_PUSH(own->events, news);
}

/* Neighbouring states share many targets, so a glance at the task's own arcs spares many a look in the store.
 */
static void consider(task *own, const vt_alvis_store *store, uint32_t index) {
    const vt_alvis_arc *arc = &own->arcs.items[index];
    uint16_t *recent = &own->recent[arc->hash % RECENT_SLOTS];
    const vt_alvis_arc *other = &own->arcs.items[*recent < index ? *recent : index];
    if (other != arc && other->hash == arc->hash &&
        vt_alvis_same_key(own->arcs.keys + arc->key, own->arcs.keys + other->key))
        return;
    *recent = (uint16_t)index;
    vt_alvis_store_expect_slot(store, arc->hash);
    if (own->fresh.count < own->fresh.capacity)
        own->fresh.items[own->fresh.count++] = index;
    else
        VT_PUSH(own->fresh, index);
}

static void visit(task *own, vt_alvis_walker *walker) {
    vt_alvis_walker_go(walker, own->reached);
    const vt_alvis_invariants *invariants = &walker->model->invariants;
    for (uint32_t i = 0; i < invariants->count; i++) {
        bool holds = false;
        vt_alvis_fault fault = vt_avm_test(&walker->stepper, invariants->items[i].function, &holds);
        if (fault || !holds) note(own, (event){.kind = VIOLATION, .invariant = i});
    }
    size_t first = own->arcs.count;
    own->ending = vt_alvis_walker_list(walker, &own->arcs);
    if (own->ending == VT_ALVIS_SEARCH_FAULTED) note(own, (event){.kind = FAULT, .faulty = walker->faulty});
    if (own->ending != VT_ALVIS_SEARCH_COMPLETE) return;
    if (own->arcs.count == first)
        note(own, (event){.kind = vt_alvis_is_proper_end(walker) ? TERMINATION : DEADLOCK});
    for (size_t i = first; i < own->arcs.count; i++) consider(own, walker->store, (uint32_t)i);
    own->reached = vt_alvis_store_next(walker->store, own->reached);
    own->states++;
}

/* Keeps of the fresh arcs those whose targets the store lacks. */
static void sift(task *own, const vt_alvis_store *store) {
    const vt_alvis_arc *arcs = own->arcs.items;
    uint32_t *fresh = own->fresh.items;
    size_t count = own->fresh.count, kept = 0;
    bool may_be_known[LOOKAHEAD];
    for (size_t i = 0; i < count + LOOKAHEAD; i++) {
        if (i >= LOOKAHEAD) {
            const vt_alvis_arc *arc = &arcs[fresh[i - LOOKAHEAD]];
            if (!may_be_known[i % LOOKAHEAD] ||
                vt_alvis_store_find(store, own->arcs.keys + arc->key, arc->hash) == VT_ALVIS_NOWHERE)
                fresh[kept++] = fresh[i - LOOKAHEAD];
        }
        may_be_known[i % LOOKAHEAD] = i < count && vt_alvis_store_expect_key(store, arcs[fresh[i]].hash);
    }
    own->fresh.count = kept;
}

static uint64_t work_of(const search *all, const task *own) {
    return (uint64_t)(own->arcs.count + own->states + own->events.count) * all->weight;
}

static void end_round_at(search *all, size_t index) {
    size_t last = atomic_load(&all->last_task);
    while (index < last && !atomic_compare_exchange_weak(&all->last_task, &last, index)) continue;
}

static void expand(void *context, size_t member, size_t index) {
    search *all = context;
    task *own = &all->tasks[index];
    if (index > atomic_load(&all->last_task)) return;
    while (own->reached < own->end && own->ending == VT_ALVIS_SEARCH_COMPLETE && work_of(all, own) < OVERWORK)
        visit(own, all->check->walkers[member]);
    if (own->reached < own->end || work_of(all, own) >= OVERWORK) end_round_at(all, index);
    sift(own, &all->check->store);
}

/* Shares out the next states, on the guess that they are like the last. */
static void plan_round(search *all) {
    const vt_alvis_store *store = &all->check->store;
    uint64_t share = vt_most(TASK_WORK / all->work_per_state, 1);
    uint32_t place = all->next;
    for (all->task_count = 0; all->task_count < MOST_TASKS && place < store->size; all->task_count++) {
        task *own = &all->tasks[all->task_count];
        own->reached = place;
        own->end = place = vt_alvis_store_skip(store, place, share);
        own->states = own->fresh.count = own->events.count = 0;
        own->ending = VT_ALVIS_SEARCH_COMPLETE;
        vt_alvis_arcs_clear(&own->arcs);
    }
    atomic_store(&all->last_task, all->task_count - 1);
}

static vt_alvis_search_end add(search *all, const vt_alvis_arcs *arcs, const vt_alvis_arc *arc) {
    vt_alvis_check *check = all->check;
    size_t place = check->store.size;
    switch (vt_alvis_store_add(&check->store, arcs->keys + arc->key, arc->hash, arc->source)) {
    case VT_ALVIS_STORED: break;
    case VT_ALVIS_TOO_MANY_STATES: return VT_ALVIS_SEARCH_STATE_LIMIT;
    case VT_ALVIS_HOST_IS_FULL: check->host_is_full = true; return VT_ALVIS_SEARCH_MEMORY_LIMIT;
    case VT_ALVIS_TOO_MANY_BYTES: return VT_ALVIS_SEARCH_MEMORY_LIMIT;
    }
    if (arc->source >= all->last_level && check->store.size > place && place) {
        check->findings.depth++;
        all->last_level = (uint32_t)place;
    }
    return VT_ALVIS_SEARCH_COMPLETE;
}

static void count_failure(vt_alvis_check *check, vt_alvis_evidence news) {
    size_t i = 0, count = check->findings.failure_count;
    while (i < count &&
           (check->evidence[i].kind != news.kind || check->evidence[i].invariant != news.invariant))
        i++;
    if (i == count) check->evidence[check->findings.failure_count++] = news;
    check->evidence[i].states++;
}

static vt_alvis_search_end record(search *all, const event *news) {
    vt_alvis_check *check = all->check;
    vt_alvis_evidence evidence = {.place = news->place, .faulty = news->faulty};
    switch (news->kind) {
    case TERMINATION:
        check->findings.deadlocks++;
        check->findings.terminations++;
        return VT_ALVIS_SEARCH_COMPLETE;
    case DEADLOCK:
        check->findings.deadlocks++;
        evidence.kind = VT_ALVIS_FAILURE_DEADLOCK;
        break;
    case VIOLATION:
        evidence.kind = VT_ALVIS_FAILURE_INVARIANT;
        evidence.invariant = &check->model.invariants.items[news->invariant];
        break;
    case FAULT: evidence.kind = VT_ALVIS_FAILURE_FAULT; break;
    }
    count_failure(check, evidence);
    if (news->kind == FAULT) return VT_ALVIS_SEARCH_FAULTED;
    return all->options->stop_at_first ? VT_ALVIS_SEARCH_FIRST_FOUND : VT_ALVIS_SEARCH_COMPLETE;
}

/* Adds the targets of the fresh arcs from *next on that lie before *bound. If the search ends on the way,
 * *bound becomes the arc at which it did. */
static vt_alvis_search_end add_fresh(search *all, const task *own, size_t *next, size_t *bound) {
    const vt_alvis_arc *arcs = own->arcs.items;
    const uint32_t *fresh = own->fresh.items;
    for (size_t i = *next; i < own->fresh.count && fresh[i] < *bound; *next = ++i) {
        if (i + LOOKAHEAD < own->fresh.count)
            vt_alvis_store_expect_slot(&all->check->store, arcs[fresh[i + LOOKAHEAD]].hash);
        vt_alvis_search_end end = add(all, &own->arcs, &arcs[fresh[i]]);
        if (end == VT_ALVIS_SEARCH_COMPLETE) continue;
        *bound = fresh[i];
        all->next = arcs[fresh[i]].source;
        return end;
    }
    return VT_ALVIS_SEARCH_COMPLETE;
}

/* Takes a task's targets and events in the order in which they arose, so that a search ends at the same edge
 * however its states were shared out. */
static vt_alvis_search_end commit(search *all, const task *own) {
    if (own->fresh.failed || own->events.failed || own->ending == VT_ALVIS_SEARCH_MEMORY_LIMIT) {
        all->check->host_is_full = true;
        return VT_ALVIS_SEARCH_MEMORY_LIMIT;
    }
    vt_alvis_search_end end = VT_ALVIS_SEARCH_COMPLETE;
    size_t next = 0, bound = 0;
    uint64_t most_steps = all->options->max_steps ? all->options->max_steps : UINT64_MAX;
    uint64_t steps_left = most_steps - all->check->findings.transitions;
    for (size_t i = 0; end == VT_ALVIS_SEARCH_COMPLETE && i <= own->events.count; i++) {
        const event *news = i < own->events.count ? &own->events.items[i] : NULL;
        bound = news ? news->arcs_before : own->arcs.count;
        all->next = news ? news->place : own->reached;
        bool is_cut = bound > steps_left;
        if (is_cut) {
            bound = (size_t)steps_left;
            all->next = own->arcs.items[bound].source;
        }
        end = add_fresh(all, own, &next, &bound);
        if (end == VT_ALVIS_SEARCH_COMPLETE && is_cut) end = VT_ALVIS_SEARCH_STEP_LIMIT;
        if (end == VT_ALVIS_SEARCH_COMPLETE) end = news ? record(all, news) : own->ending;
    }
    all->check->findings.transitions += bound;
    return end;
}

static void take_stock(search *all) {
    vt_alvis_check *check = all->check;
    const vt_alvis_store *store = &check->store;
    uint64_t beside = vt_alvis_codebook_tidy(check->book);
    check->store.most_bytes = check->max_memory - vt_least(beside, check->max_memory);
    check->findings.states = store->count;
    check->findings.explored =
        all->next < store->size ? vt_alvis_store_number(store, all->next) : store->count;
    check->findings.memory = beside + vt_alvis_store_bytes(store);
}

static vt_alvis_search_end poll_limits(search *all) {
    const vt_alvis_check_options *options = all->options;
    all->work_since_poll = 0;
    take_stock(all);
    if (all->check->findings.memory > all->check->max_memory) return VT_ALVIS_SEARCH_MEMORY_LIMIT;
    if (options->progress && !options->progress(options->context, &all->check->findings))
        return VT_ALVIS_SEARCH_INTERRUPTED;
    bool is_late =
        options->max_seconds && (vt_alvis_milliseconds() - all->started) / 1000 >= options->max_seconds;
    return is_late ? VT_ALVIS_SEARCH_TIME_LIMIT : VT_ALVIS_SEARCH_COMPLETE;
}

static vt_alvis_search_end run_round(search *all) {
    plan_round(all);
    vt_alvis_crew_run(all->check->crew, expand, all, all->task_count);
    uint64_t work = 0, states = 0;
    for (size_t i = 0, last = atomic_load(&all->last_task); i <= last; i++) {
        vt_alvis_search_end end = commit(all, &all->tasks[i]);
        if (end != VT_ALVIS_SEARCH_COMPLETE) return end;
        work += work_of(all, &all->tasks[i]);
        states += all->tasks[i].states;
    }
    all->work_per_state = vt_most(work / vt_most(states, 1), 1);
    all->work_since_poll += work;
    return VT_ALVIS_SEARCH_COMPLETE;
}

static vt_alvis_search_end add_initial_state(search *all) {
    vt_alvis_arcs *arcs = &all->tasks[0].arcs;
    if (!vt_alvis_walker_enter(all->check->walkers[0], arcs)) return VT_ALVIS_SEARCH_MEMORY_LIMIT;
    arcs->items[0].source = 0;
    return add(all, arcs, &arcs->items[0]);
}

bool vt_alvis_search(vt_alvis_check *check, const vt_alvis_check_options *options) {
    search all = {
        .tasks = calloc(MOST_TASKS, sizeof(task)),
        .check = check,
        .options = options,
        .weight = 16 + check->model.program.state_size / 32,
        .work_per_state = TASK_WORK,
        .started = vt_alvis_milliseconds(),
    };
    if (!all.tasks) return false;
    check->store.most_states = options->max_states ? options->max_states : UINT64_MAX;
    take_stock(&all);
    vt_alvis_search_end end = add_initial_state(&all);
    while (end == VT_ALVIS_SEARCH_COMPLETE && all.next < check->store.size) {
        if (all.work_since_poll >= WORK_BETWEEN_POLLS) end = poll_limits(&all);
        if (end == VT_ALVIS_SEARCH_COMPLETE) end = run_round(&all);
    }
    take_stock(&all);
    check->findings.end = end;
    for (size_t i = 0; i < MOST_TASKS; i++) {
        vt_alvis_arcs_free(&all.tasks[i].arcs);
        free(all.tasks[i].fresh.items);
        free(all.tasks[i].events.items);
    }
    free(all.tasks);
    return true;
}
