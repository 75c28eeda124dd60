#include "engine/core/screening.h"

#include <stdlib.h>

#include "engine/core/edges.h"
#include "engine/core/engine.h"
#include "engine/core/operand.h"

// Twins are looked for only among so many edges.
enum { MOST_EDGES = 32 };

typedef struct Screen {
    const ScreenType *type;
    Propagator *owner;
    View view;
    u32 item;
    const struct Screen *next; // of the same integer
} Screen;

// A propagator only so that it can own reasons.
struct Screening {
    Propagator base;
    VEC(const Screen *) by_integer;
};

static const Screen *screens_of(const Engine *e, Var x) {
    const Screening *screening = e->screening;
    return x >> 1 < screening->by_integer.size ? screening->by_integer.items[x >> 1] : NULL;
}

// The same as the screen's callback, but upwards and in values of `x`.
static i64 skip_barred(Engine *e, const Screen *screen, Var x, i64 value) {
    i64 step = x == screen->view.var ? 1 : -1;
    View rising = step > 0 ? screen->view : minus(screen->view);
    e->stats.ticks += 2;
    return var_bound(rising,
                     step * screen->type->skip_barred(e, screen->owner, screen->item,
                                                      step * view_value(rising, value), step));
}

// The least value from `value` to `last` that passes all screens, or else one beyond `last`.
static i64 first_passing(Engine *e, Var x, i64 value, i64 last) {
    for (const Screen *screen = screens_of(e, x); screen && value <= last;) {
        i64 next = skip_barred(e, screen, x, value);
        assert(next >= value);
        screen = next == value ? screen->next : screens_of(e, x);
        if (next > value && next <= last && has_root_holes(e, x))
            next = root_value_at_least(e, x, next);
        value = next;
    }
    return min64(value, last + 1);
}

static void because_barred(Engine *e, Var x, Range values, u32 position) {
    for (const Screen *screen = screens_of(e, x); screen; screen = screen->next) {
        Range inner = x == screen->view.var ? values : (Range){-values.high, -values.low};
        Range outer = {view_value(screen->view, inner.low), view_value(screen->view, inner.high)};
        screen->type->because_barred(e, screen->owner, screen->item, outer, position);
    }
}

static void explain_screening(Engine *e, Propagator *self, u32 payload, Goal goal) {
    (void)self;
    (void)payload;
    if (!goal.atom.is_bound) {
        Meaning removed = meaning_of(e, goal.atom.subject);
        because_barred(e, removed.var, (Range){removed.value, removed.value}, goal.position);
        return;
    }
    Var x = goal.atom.subject;
    i64 from = var_lb_at(e, x, goal.position);
    because_var_ge(e, x, from);
    because_barred(e, x, (Range){from, goal.atom.bound - 1}, goal.position);
}

bool propagate_nothing(Engine *e, Propagator *self) {
    (void)e;
    (void)self;
    return true;
}

static const PropagatorType SCREENING = {
    .name = "screening", .propagate = propagate_nothing, .explain = explain_screening};

static void free_screening(Engine *e) {
    free((void *)e->screening->by_integer.items);
}

void add_screen(Engine *e, Propagator *owner, const ScreenType *type, View x, u32 item) {
    assert(e->level == 0 && is_narrow(e, x));
    if (is_fixed(e, x))
        return;
    if (!e->screening) {
        e->screening = new_propagator(e, &SCREENING, sizeof(Screening));
        on_free(e, free_screening);
    }
    while (e->screening->by_integer.size <= x.var >> 1)
        VEC_PUSH(e, e->screening->by_integer, NULL);
    Screen *screen = ALLOCATE(e, Screen, 1);
    *screen = (Screen){type, owner, x, item, NULL};
    // In the order of posting, which puts the screens that skip far before those that step.
    const Screen **last = &e->screening->by_integer.items[x.var >> 1];
    while (*last)
        last = &((Screen *)*last)->next;
    *last = screen;
}

// Whether the edge leads to a *twin*: a screened variable that it makes equal to x, but for a
// shift. The start of an optional task is often such a copy of the variable that the search
// decides.
static bool leads_to_twin(const Engine *e, Var x, Edge edge) {
    const Edges *back = edges_from(e, edge.target);
    if (!screens_of(e, edge.target) || is_false(e, edge.enabled) || var_is_fixed(e, edge.target))
        return false;
    for (u32 i = 0; i < back->size && i < MOST_EDGES; i++)
        if (back->items[i].target == x && back->items[i].offset == -edge.offset)
            return true;
    return false;
}

// One change at a time, since the screens expect a fixpoint.
static bool screen_bounds(Engine *e, Var x) {
    for (Var side = x & ~1U; side <= (x | 1); side++) {
        i64 bound = first_passing(e, side, var_lb(e, side), var_ub(e, side));
        if (bound > var_lb(e, side))
            return raise_bound(e, side, bound, lazy_reason(&e->screening->base, 0));
    }
    return true;
}

bool screen_decision(Engine *e, Atom decision) {
    assert(is_trail_propagated(e));
    bool is_bound = decision.is_bound || has_role(e, decision.subject, ROLE_BOUND);
    if (!is_bound && !has_role(e, decision.subject, ROLE_EQUALS | ROLE_DIFFERS))
        return true;
    Var x = decision.is_bound ? decision.subject : meaning_of(e, decision.subject).var;
    assert(!var_is_fixed(e, x));
    u32 trail_size = e->trail_size;
    start_reason(e);
    bool consistent = screen_bounds(e, x);
    const Edges *edges = edges_from(e, x);
    for (u32 i = 0; i < edges->size && i < MOST_EDGES; i++) {
        Edge edge = edges->items[i];
        if (consistent && e->trail_size == trail_size && is_true(e, edge.enabled) &&
            leads_to_twin(e, x, edge))
            consistent = screen_bounds(e, edge.target);
    }
    if (!consistent || e->trail_size > trail_size || is_bound ||
        !has_role(e, decision.subject, ROLE_EQUALS))
        return consistent;
    i64 value = meaning_of(e, decision.subject).value;
    return first_passing(e, x, value, value) == value ||
           set_literal(e, negate(decision.subject), lazy_reason(&e->screening->base, 0));
}

Operand first_to_decide(Engine *e, Operand x) {
    if (is_literal(x))
        return x;
    Operand found;
    for (const Screen *screen = screens_of(e, x.view.var); screen; screen = screen->next)
        if (screen->type->find_prerequisite &&
            screen->type->find_prerequisite(e, screen->owner, screen->item, &found))
            return found;
    const Edges *edges = edges_from(e, x.view.var);
    for (u32 i = 0; i < edges->size && i < MOST_EDGES; i++)
        if (!is_true(e, edges->items[i].enabled) && leads_to_twin(e, x.view.var, edges->items[i]))
            return literal_operand(negate(edges->items[i].enabled));
    return x;
}
