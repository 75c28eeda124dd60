// Each quadrant gives an inequality that is monotone in its *members*: its two sides, then the
// rest. So, as for a linear one, lower bounds prune upper bounds, and a reason spends what it has
// to spare on weaker bounds.
#include "adaptive/groups/inequality.h"

#include "base/bisection.h"
#include "engine/relaxation/relaxation.h"
#include "engine/relaxation/rows.h"

enum { MAX_MEMBERS = INPUT_COUNT + MAX_SUMMANDS, NO_MEMBER = MAX_MEMBERS };

typedef struct {
    Propagator base;
    Inequality rule;
    View rest[];
} GroupPropagator;

static inline View member(const Inequality *rule, const Quadrant *q, u32 index) {
    if (index >= INPUT_COUNT)
        return rule->rest[index - INPUT_COUNT];
    return q->is_negated[index] ? minus(rule->inputs[index]) : rule->inputs[index];
}

// The least value of one side at which the function exceeds `limit`; one past the range if none.
static i64 first_above(Engine *e, const Quadrant *q, const i64 *sides, u32 index, Range range,
                       i64 limit) {
    Bisection search = bisect(range, true);
    for (i64 value; next_probe(&search, &value); e->stats.ticks++)
        record_probe(&search, value,
                     (index ? least_from(q, sides[0], value) : least_from(q, value, sides[1])) >
                         limit);
    return search.low;
}

// The members' lower bounds before `position` break the inequality, if `target` is at least `from`.
static void because_broken(Engine *e, const Inequality *rule, const Quadrant *q, u32 position,
                           u32 target, i64 from) {
    u32 count = INPUT_COUNT + rule->rest_count;
    i64 values[MAX_MEMBERS] = {0}, limit = rule->bound;
    for (u32 i = 0; i < count; i++) {
        values[i] = i == target ? from : lb_at(e, member(rule, q, i), position);
        limit -= i < INPUT_COUNT ? 0 : values[i];
    }
    assert(least_from(q, values[0], values[1]) > limit);
    for (u32 i = 0; i < count; i++) {
        if (i == target)
            continue;
        View x = member(rule, q, i);
        if (i < INPUT_COUNT) {
            values[i] = first_above(e, q, values, i, (Range){root_lb(e, x), values[i] - 1}, limit);
        } else {
            i64 spare = least_from(q, values[0], values[1]) - limit - 1;
            i64 given_up = min64(spare - spare % x.scale, values[i] - root_lb(e, x));
            values[i] -= given_up;
            limit += given_up;
        }
        because_ge(e, x, values[i]);
    }
    e->stats.ticks += count;
}

static Reason reason_for(const GroupPropagator *self, const Quadrant *q, u32 target) {
    return lazy_reason(&self->base,
                       (u32)(q - self->rule.quadrants->items) * (NO_MEMBER + 1) + target);
}

static void explain_group(Engine *e, Propagator *self, u32 payload, Goal goal) {
    const Inequality *rule = &((GroupPropagator *)self)->rule;
    const Quadrant *q = &rule->quadrants->items[payload / (NO_MEMBER + 1)];
    u32 target = payload % (NO_MEMBER + 1);
    i64 from = 0;
    if (target != NO_MEMBER) {
        View x = member(rule, q, target);
        from = view_value(x, 1 - goal.atom.bound);
        assert(goal.atom.is_bound && goal.atom.subject == negate(x.var));
        if (from > root_ub(e, x))
            return;
        because(e, rule->enabled);
    }
    because_broken(e, rule, q, goal.position, target, from);
}

// `limit` is what the lower bounds of the rest leave to the function.
static bool propagate_quadrant(Engine *e, GroupPropagator *self, const Quadrant *q, i64 limit) {
    const Inequality *rule = &self->rule;
    i64 sides[] = {lb(e, member(rule, q, 0)), lb(e, member(rule, q, 1))};
    i64 slack = limit - least_from(q, sides[0], sides[1]);
    if (!is_true(e, rule->enabled))
        return slack >= 0 || set_literal(e, negate(rule->enabled), reason_for(self, q, NO_MEMBER));
    if (slack < 0) {
        because(e, rule->enabled);
        because_broken(e, rule, q, e->trail_size, NO_MEMBER, 0);
        return false;
    }
    for (u32 i = 0; i < INPUT_COUNT; i++) {
        View x = member(rule, q, i);
        i64 first = first_above(e, q, sides, i, (Range){sides[i] + 1, ub(e, x)}, limit);
        if (!set_ub(e, x, first - 1, reason_for(self, q, i)))
            return false;
    }
    for (u32 i = 0; i < rule->rest_count; i++) {
        View x = rule->rest[i];
        if (!set_ub(e, x, lb(e, x) + slack, reason_for(self, q, INPUT_COUNT + i)))
            return false;
    }
    return true;
}

static bool propagate_group(Engine *e, Propagator *base) {
    GroupPropagator *self = (GroupPropagator *)base;
    const Inequality *rule = &self->rule;
    u64 ticks = e->stats.ticks;
    u32 changes = e->trail_size;
    bool consistent = true;
    if (base->retired)
        return true;
    for (u32 i = 0; i < rule->quadrants->count && consistent && !is_false(e, rule->enabled); i++) {
        i64 limit = rule->bound;
        for (u32 j = 0; j < rule->rest_count; j++)
            limit -= lb(e, rule->rest[j]);
        e->stats.ticks += 1 + rule->rest_count;
        consistent = propagate_quadrant(e, self, &rule->quadrants->items[i], limit);
    }
    rule->yield->fruitful_calls += !consistent || e->trail_size > changes;
    rule->yield->ticks += e->stats.ticks - ticks;
    return consistent;
}

// The edge of the envelope over the relaxed input.
static void separate_group(Engine *e, const Propagator *self) {
    const Inequality *rule = &((const GroupPropagator *)self)->rule;
    if (self->retired || rule->envelope.count < 2 || !is_root_true(e, rule->enabled))
        return;
    double input = relaxed_value(e, view_operand(rule->inputs[0]));
    const Vertex *left = rule->envelope.vertices;
    left += PARTITION_POINT(i, rule->envelope.count - 2, (double)left[i + 1].input < input);
    i64 run = left[1].input - left->input, rise = left[1].value - left->value;
    add_to_cut(e, rise, view_operand(rule->inputs[0]));
    for (u32 i = 0; i < rule->rest_count; i++)
        add_to_cut(e, run, view_operand(rule->rest[i]));
    finish_cut(e, (i128)run * (rule->bound - left->value) + (i128)rise * left->input);
}

static const PropagatorType GROUP = {.name = "learned group",
                                     .priority = PRIORITY_COSTLY,
                                     .propagate = propagate_group,
                                     .explain = explain_group,
                                     .separate = separate_group,
                                     .may_wait = true};

void add_inequality(Engine *e, Inequality inequality) {
    GroupPropagator *self =
        new_propagator(e, &GROUP, sizeof(GroupPropagator) + inequality.rest_count * sizeof(View));
    self->rule = inequality;
    self->rule.rest = self->rest;
    for (u32 i = 0; i < inequality.rest_count; i++)
        subscribe_lb(e, &self->base, self->rest[i] = inequality.rest[i], WAKE_ALWAYS);
    for (u32 i = 0; i < INPUT_COUNT; i++) {
        bool is_read[2] = {false, false};
        for (u32 j = 0; j < inequality.quadrants->count; j++)
            is_read[inequality.quadrants->items[j].is_negated[i]] = true;
        if (is_read[false])
            subscribe_lb(e, &self->base, inequality.inputs[i], WAKE_ALWAYS);
        if (is_read[true])
            subscribe_ub(e, &self->base, inequality.inputs[i], WAKE_ALWAYS);
    }
    subscribe_literal(e, &self->base, inequality.enabled, WAKE_ALWAYS);
    // A relaxation that is built already has asked all the propagators that it knew.
    if (has_relaxation(e) && inequality.envelope.count)
        VEC_PUSH(e, e->relaxation->separators, &self->base);
}
