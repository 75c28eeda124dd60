// Chooses between the strengths of all-different. At value strength it sleeps.
#include "engine/propagators/all_different.h"

#include "engine/propagators/hall_intervals.h"
#include "engine/propagators/matching.h"
#include "engine/relaxation/rows.h"
#include "engine/simplex/sparse.h"

typedef struct {
    Propagator base;
    HallIntervals *intervals;
    Matching *matching;
    u32 summed_count; // all items, or none if some values are exempt
    View items[];
} AllDifferent;

// A subscription's tag is the one strength that it serves.
static bool notice_change(Engine *e, Propagator *self, u32 tag) {
    (void)e;
    return self->strength == tag;
}

static bool propagate_all_different(Engine *e, Propagator *self) {
    AllDifferent *constraint = (AllDifferent *)self;
    if (self->root_only && e->level)
        return true;
    if (self->strength == STRENGTH_DOMAIN)
        return filter_by_matching(e, constraint->matching, self);
    return self->strength == STRENGTH_VALUE || filter_by_hall_intervals(e, constraint->intervals);
}

static void explain_all_different(Engine *e, Propagator *self, u32 payload, Goal goal) {
    explain_matching(e, ((AllDifferent *)self)->matching, payload, goal);
}

// Any k different values sum to at least the k least, and to at most the k greatest (Williams and
// Yan, 2001). The items that the relaxation puts lowest, or highest, violate that most.
static void separate_all_different(Engine *e, const Propagator *self) {
    const AllDifferent *constraint = (const AllDifferent *)self;
    u32 count = constraint->summed_count;
    NonzeroVec order = {SCRATCH(e, Nonzero, count), count, count};
    e->stats.ticks += 40 * (u64)count;
    for (i64 sign = -1; sign <= 1; sign += 2) {
        for (u32 i = 0; i < count; i++)
            order.items[i] =
                (Nonzero){(double)sign * relaxed_value(e, view_operand(constraint->items[i])), i};
        sort_by_falling_value(order);
        i64 greatest = -VALUE_LIMIT;
        i128 limit = 0;
        double total = 0, deepest = 0.01;
        u32 size = 0;
        for (u32 k = 1; k <= count; k++) {
            View item = constraint->items[order.items[k - 1].index];
            greatest = max64(greatest, root_ub(e, sign > 0 ? item : minus(item)));
            if (greatest > NARROW_LIMIT) // it may be an open bound
                break;
            total += order.items[k - 1].value;
            i128 most = (i128)k * greatest - (i128)k * (k - 1) / 2;
            if ((total - (double)most) / sqrt(k) > deepest) {
                deepest = (total - (double)most) / sqrt(k);
                size = k;
                limit = most;
            }
        }
        for (u32 k = 0; k < size; k++)
            add_to_cut(e, sign, view_operand(constraint->items[order.items[k].index]));
        finish_cut(e, limit);
    }
}

static const PropagatorType ALL_DIFFERENT = {
    .name = "all different",
    .priority = PRIORITY_GLOBAL,
    .propagate = propagate_all_different,
    .separate = separate_all_different,
    .explain = explain_all_different,
    .notice = notice_change,
    .strengths = 1 << STRENGTH_VALUE | 1 << STRENGTH_BOUNDS | 1 << STRENGTH_DOMAIN};

static const PropagatorType WIDE_ALL_DIFFERENT = {.name = "all different",
                                                  .priority = PRIORITY_GLOBAL,
                                                  .propagate = propagate_all_different,
                                                  .separate = separate_all_different,
                                                  .notice = notice_change,
                                                  .strengths =
                                                      1 << STRENGTH_VALUE | 1 << STRENGTH_BOUNDS};

Propagator *add_hall_reasoning(Engine *e, const View *items, u32 count, Ranges exempt,
                               const ValueGraph *graph, Strength strength) {
    assert(strength != STRENGTH_DEFAULT);
    AllDifferent *constraint = new_propagator(e, graph ? &ALL_DIFFERENT : &WIDE_ALL_DIFFERENT,
                                              sizeof(AllDifferent) + count * sizeof(View));
    constraint->base.strength = strength == STRENGTH_DOMAIN && !graph ? STRENGTH_BOUNDS : strength;
    constraint->summed_count = exempt.count ? 0 : count;
    constraint->intervals = new_hall_intervals(e, constraint->items, count, exempt);
    constraint->matching = graph ? new_matching(e, graph, exempt) : NULL;
    for (u32 i = 0; i < count; i++) {
        constraint->items[i] = items[i];
        subscribe_bounds(e, &constraint->base, items[i], wake_tagged(STRENGTH_BOUNDS));
        if (graph)
            subscribe_domain(e, &constraint->base, items[i], wake_tagged(STRENGTH_DOMAIN));
    }
    return &constraint->base;
}
