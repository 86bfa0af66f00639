/* Begins and ends a command's movement, and keeps the last, which may be taken up again. */
#include "debug/session.h"

unsigned vt_directed(const vt_debugger *d, unsigned manner) {
    bool backward = d->runs_backward || (d->scripts.is_at_hit && d->scripts.hit_going_back);
    return backward ? manner | VT_BACKWARD : manner;
}

static uint64_t last_step(const vt_debugger *d) {
    return d->options.max_steps ? d->options.max_steps : UINT64_MAX;
}

vt_move vt_move_begin(vt_debugger *d, unsigned manner, vt_error *error) {
    vt_move m = {.d = d,
                 .manner = manner,
                 .from = vt_spot_of(vt_debug_machine(d), 0),
                 .trip = vt_trip_begin(&d->history, &d->points, last_step(d)),
                 .error = error};
    m.trip.skips_library = !d->enters_library && !d->is_in_library;
    m.trip.fault = &d->fault;
    if (d->told_fault == vt_history_now(&d->history) + 1) m.trip.passed_fault = d->told_fault;
    if (!(manner & VT_BACKWARD) && vt_debug_machine(d)->ended)
        m.status = VT_REFUSE(
            error, "The program has ended. \"reverse-step\" goes back, and \"run\" starts it again.");
    return m;
}

bool vt_move_is_on_course(const vt_move *m) {
    return m->status == VT_OK && m->trip.arrival == VT_REACHED_GOAL;
}

bool vt_move_go(vt_move *m, vt_goal goal) {
    if (!vt_move_is_on_course(m)) return false;
    m->goal = goal;
    if (!(m->manner & VT_KEEPING_FOCUS)) vt_debug_machine(m->d)->focus = 0;
    m->status = m->manner & VT_BACKWARD ? vt_travel_back(&m->trip, &m->goal, m->error)
                                        : vt_travel_forward(&m->trip, &m->goal, m->error);
    return vt_move_is_on_course(m);
}

/* The goal's targets belong to a command that is about to return. */
static void keep(const vt_move *m) {
    vt_debugger *d = m->d;
    const vt_addresses *targets = m->goal.targets;
    d->last_move = *m;
    if (targets == &d->last_targets) return;
    d->last_targets.count = 0;
    for (size_t i = 0; targets && i < targets->count; i++) (void)VT_PUSH(d->last_targets, targets->items[i]);
    d->last_move.goal.targets = &d->last_targets;
}

vt_status vt_move_end(vt_move *m) {
    if (m->status != VT_OK) return m->status;
    keep(m);
    vt_report_arrival(m);
    return VT_OK;
}

vt_status vt_move_resume(vt_debugger *d, vt_error *error) {
    vt_move m = d->last_move;
    m.error = error;
    m.trip.arrival = VT_REACHED_GOAL;
    m.trip.last_step = last_step(d);
    m.trip.held_output = false;
    vt_move_go(&m, m.goal);
    return vt_move_end(&m);
}
