// One bound of an indexical `X in min..max` (Lallouet, Dao, Legtchenko and Ed-Dbali, 2003).
#include "propagators/indexicals.h"

typedef struct {
    Propagator base;
    Indexical rule;
    Ramp ramps[];
} IndexicalPropagator;

static inline i64 height(const Ramp *ramp, i64 bound) {
    return min64(max64(bound, ramp->low), ramp->high) - ramp->low;
}

static inline i64 present_value(const Engine *e, RampSum sum) {
    i64 value = sum.constant;
    for (const Ramp *ramp = sum.ramps; ramp < sum.ramps + sum.count; ramp++)
        value += ramp->weight * height(ramp, lb(e, ramp->x));
    return value;
}

static i64 value_at(const Engine *e, RampSum sum, u32 position) {
    i64 value = sum.constant;
    for (const Ramp *ramp = sum.ramps; ramp < sum.ramps + sum.count; ramp++)
        value += ramp->weight * height(ramp, lb_at(e, ramp->x, position));
    return value;
}

// Cites the bounds that a sum read, weakened by as much as `slack` pays for. The ramps of one bound
// come in rising order, so the last are the first that can go.
static void cite_ramps(Engine *e, RampSum sum, u32 position, i128 slack) {
    for (u32 i = sum.count; i--;) {
        const Ramp *ramp = &sum.ramps[i];
        i64 reached = height(ramp, lb_at(e, ramp->x, position));
        i64 given = height(ramp, view_value(ramp->x, var_root_lb(e, ramp->x.var)));
        if (reached <= given)
            continue;
        if (ramp->weight > 0 && slack >= ramp->weight) {
            i64 steps = (i64)min128(floor_div(slack, ramp->weight), reached - given);
            slack -= (i128)steps * ramp->weight;
            reached -= steps;
        }
        if (reached > given)
            because_ge(e, ramp->x, ramp->low + reached);
    }
}

static void explain_indexical(Engine *e, Propagator *self, u32 note, Goal goal) {
    (void)note;
    const Indexical *rule = &((IndexicalPropagator *)self)->rule;
    i128 refuted = (i128)goal_bound(goal, rule->target) - 1 - rule->offset;
    i128 slack = value_at(e, rule->numerator, goal.position) - 1 -
                 refuted * value_at(e, rule->divisor, goal.position);
    assert(slack >= 0);
    cite_ramps(e, rule->numerator, goal.position, slack);
    cite_ramps(e, rule->divisor, goal.position, 0);
    e->stats.ticks += rule->numerator.count + rule->divisor.count;
}

static bool propagate_indexical(Engine *e, Propagator *self) {
    const Indexical *rule = &((IndexicalPropagator *)self)->rule;
    i64 numerator = present_value(e, rule->numerator);
    i64 divisor = present_value(e, rule->divisor);
    e->stats.ticks += 1 + (rule->numerator.count + rule->divisor.count) / 2;
    if ((i128)(lb(e, rule->target) - rule->offset) * divisor >= numerator)
        return true;
    i64 bound = rule->offset + (i64)ceil_div(numerator, divisor);
    return set_lb(e, rule->target, min64(bound, ub(e, rule->target) + 1), lazy_reason(self, 0));
}

static const PropagatorType INDEXICAL = {.name = "indexical",
                                         .priority = PRIORITY_LINEAR,
                                         .propagate = propagate_indexical,
                                         .explain = explain_indexical};

// Copies the ramps that can still change into `room`, and folds the others into the constant.
static RampSum keep_sum(Engine *e, Propagator *self, RampSum given, Ramp *room) {
    RampSum kept = {given.constant, room, 0};
    for (const Ramp *ramp = given.ramps; ramp < given.ramps + given.count; ramp++) {
        i64 least = height(ramp, lb(e, ramp->x));
        if (ramp->weight == 0 || least == height(ramp, ub(e, ramp->x))) {
            kept.constant += ramp->weight * least;
            continue;
        }
        if (kept.count == 0 || room[kept.count - 1].x.var != ramp->x.var)
            subscribe_lb(e, self, ramp->x, WAKE_ALWAYS);
        room[kept.count++] = *ramp;
    }
    return kept;
}

void add_indexical(Engine *e, Indexical rule) {
    size_t ramps = (size_t)rule.numerator.count + rule.divisor.count;
    IndexicalPropagator *self =
        new_propagator(e, &INDEXICAL, sizeof(IndexicalPropagator) + ramps * sizeof(Ramp));
    rule.numerator = keep_sum(e, &self->base, rule.numerator, self->ramps);
    rule.divisor = keep_sum(e, &self->base, rule.divisor, self->ramps + rule.numerator.count);
    self->rule = rule;
}
