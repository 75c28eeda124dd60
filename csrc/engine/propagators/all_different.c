// Chooses between the strengths of all-different. At value strength it sleeps.
#include "engine/propagators/all_different.h"

#include "engine/propagators/hall_intervals.h"
#include "engine/propagators/matching.h"

typedef struct {
    Propagator base;
    HallIntervals *intervals;
    Matching *matching;
    View items[];
} AllDifferent;

// A subscription's tag is the one strength that it serves.
static bool notice_change(Engine *e, Propagator *self, u32 tag) {
    (void)e;
    return self->strength == tag;
}

static bool propagate_all_different(Engine *e, Propagator *self) {
    AllDifferent *constraint = (AllDifferent *)self;
    if (self->strength == STRENGTH_DOMAIN)
        return filter_by_matching(e, constraint->matching, self);
    return self->strength == STRENGTH_VALUE || filter_by_hall_intervals(e, constraint->intervals);
}

static void explain_all_different(Engine *e, Propagator *self, u32 payload, Goal goal) {
    explain_matching(e, ((AllDifferent *)self)->matching, payload, goal);
}

static const PropagatorType ALL_DIFFERENT = {
    .name = "all different",
    .priority = PRIORITY_GLOBAL,
    .propagate = propagate_all_different,
    .explain = explain_all_different,
    .notice = notice_change,
    .strengths = 1 << STRENGTH_VALUE | 1 << STRENGTH_BOUNDS | 1 << STRENGTH_DOMAIN};

static const PropagatorType WIDE_ALL_DIFFERENT = {.name = "all different",
                                                  .priority = PRIORITY_GLOBAL,
                                                  .propagate = propagate_all_different,
                                                  .notice = notice_change,
                                                  .strengths =
                                                      1 << STRENGTH_VALUE | 1 << STRENGTH_BOUNDS};

void add_hall_reasoning(Engine *e, const View *items, u32 count, Ranges exempt,
                        const ValueGraph *graph, Strength strength) {
    assert(strength != STRENGTH_DEFAULT);
    AllDifferent *constraint = new_propagator(e, graph ? &ALL_DIFFERENT : &WIDE_ALL_DIFFERENT,
                                              sizeof(AllDifferent) + count * sizeof(View));
    constraint->base.strength = strength == STRENGTH_DOMAIN && !graph ? STRENGTH_BOUNDS : strength;
    constraint->intervals = new_hall_intervals(e, constraint->items, count, exempt);
    constraint->matching = graph ? new_matching(e, graph, exempt) : NULL;
    for (u32 i = 0; i < count; i++) {
        constraint->items[i] = items[i];
        subscribe_bounds(e, &constraint->base, items[i], wake_tagged(STRENGTH_BOUNDS));
        if (graph)
            subscribe_domain(e, &constraint->base, items[i], wake_tagged(STRENGTH_DOMAIN));
    }
}
