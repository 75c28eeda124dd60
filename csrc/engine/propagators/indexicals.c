// One bound of an indexical `X in min..max` (Lallouet, Dao, Legtchenko and Ed-Dbali, 2003).
//
// The core meters the rule's slack at the steepest rate that each bound could use it up, so a rule
// that is far from pruning sleeps through small changes.
#include "engine/propagators/indexicals.h"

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

// Explains by the bounds that a sum read, weakened by as much as `slack` pays for. The ramps of one
// bound come in rising order, so the last are the first that can go.
static void because_ramps(Engine *e, RampSum sum, u32 position, i128 slack) {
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

static void explain_indexical(Engine *e, Propagator *self, u32 payload, Goal goal) {
    (void)payload;
    const Indexical *rule = &((IndexicalPropagator *)self)->rule;
    i128 refuted = (i128)goal_bound(goal, rule->target) - 1 - rule->offset;
    i128 slack = value_at(e, rule->numerator, goal.position) - 1 -
                 refuted * value_at(e, rule->divisor, goal.position);
    assert(slack >= 0);
    because_ramps(e, rule->numerator, goal.position, slack);
    because_ramps(e, rule->divisor, goal.position, 0);
    e->stats.ticks += rule->numerator.count + rule->divisor.count;
}

static inline i128 slack_of(const Engine *e, const Indexical *rule, i64 numerator, i64 divisor) {
    return (i128)(lb(e, rule->target) - rule->offset) * divisor - numerator;
}

static bool propagate_indexical(Engine *e, Propagator *self) {
    const Indexical *rule = &((IndexicalPropagator *)self)->rule;
    i64 numerator = present_value(e, rule->numerator);
    i64 divisor = present_value(e, rule->divisor);
    e->stats.ticks += 1 + (rule->numerator.count + rule->divisor.count) / 2;
    if (slack_of(e, rule, numerator, divisor) < 0) {
        i64 bound =
            min64(rule->offset + (i64)ceil_div(numerator, divisor), ub(e, rule->target) + 1);
        if (!set_lb(e, rule->target, bound, lazy_reason(self, 0)))
            return false;
    }
    if (self->epoch != e->epoch)
        set_trailed(e, &self->slack, self->slack);
    self->epoch = e->epoch;
    self->slack = (i64)max128(min128(slack_of(e, rule, numerator, divisor), NARROW_LIMIT), -1);
    return true;
}

static const PropagatorType INDEXICAL = {.name = "indexical",
                                         .priority = PRIORITY_LINEAR,
                                         .propagate = propagate_indexical,
                                         .explain = explain_indexical};

// Copies the ramps that can still change into `storage`, and folds the others into the constant.
static RampSum keep_sum(const Engine *e, RampSum given, Ramp *storage) {
    RampSum kept = {given.constant, storage, 0};
    for (const Ramp *ramp = given.ramps; ramp < given.ramps + given.count; ramp++) {
        i64 least = height(ramp, lb(e, ramp->x));
        if (ramp->weight == 0 || least == height(ramp, ub(e, ramp->x)))
            kept.constant += ramp->weight * least;
        else
            storage[kept.count++] = *ramp;
    }
    return kept;
}

// A unit of the sum costs up to `factor` units of slack. `budget` keeps the meter within 64 bits.
static void subscribe_sum(Engine *e, Propagator *self, RampSum sum, i64 factor, i128 *budget) {
    i128 steepest = 0;
    for (const Ramp *ramp = sum.ramps; ramp < sum.ramps + sum.count; ramp++) {
        steepest = max128(steepest, abs128(ramp->weight) * factor);
        const Ramp *next = ramp + 1;
        if (next < sum.ramps + sum.count && same_view(next->x, ramp->x) && next->low >= ramp->high)
            continue;
        // Changes not yet propagated will be metered too, so the bound before them counts.
        Var x = ramp->x.var;
        i128 rise = (i128)var_ub(e, x) - var_filed_lb(e, x);
        i64 rate = saturate((i128)saturate(steepest) * ramp->x.scale);
        bool fits = rise <= *budget / rate;
        *budget -= fits ? rise * rate : 0;
        subscribe_lb(e, self, ramp->x, fits ? wake_metered(rate) : WAKE_ALWAYS);
        steepest = 0;
    }
}

void add_indexical(Engine *e, Indexical rule) {
    size_t ramps = (size_t)rule.numerator.count + rule.divisor.count;
    IndexicalPropagator *self =
        new_propagator(e, &INDEXICAL, sizeof(IndexicalPropagator) + ramps * sizeof(Ramp));
    rule.numerator = keep_sum(e, rule.numerator, self->ramps);
    rule.divisor = keep_sum(e, rule.divisor, self->ramps + rule.numerator.count);
    self->rule = rule;
    i64 farthest = max64(ub(e, rule.target) - rule.offset, rule.offset - lb(e, rule.target));
    i128 budget = NARROW_LIMIT;
    subscribe_sum(e, &self->base, rule.numerator, 1, &budget);
    subscribe_sum(e, &self->base, rule.divisor, max64(farthest, 1), &budget);
}
