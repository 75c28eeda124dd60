// start + duration = end, on bounds.
#include "engine/propagators/span.h"

#include "engine/core/variables.h"
#include "engine/relaxation/rows.h"

enum { TERM_COUNT = 3, RULE_COUNT = 2 * TERM_COUNT };

typedef struct {
    Propagator base;
    View start, duration, end;
} Span;

// result >= first + second
typedef struct {
    View result, first, second;
} Rule;

static inline Rule rule_of(const Span *span, u32 index) {
    Rule rule = {span->end, span->start, span->duration};
    if (index % TERM_COUNT == 1)
        rule = (Rule){span->start, span->end, minus(span->duration)};
    else if (index % TERM_COUNT == 2)
        rule = (Rule){span->duration, span->end, minus(span->start)};
    return index < TERM_COUNT ? rule
                              : (Rule){minus(rule.result), minus(rule.first), minus(rule.second)};
}

static void explain_span(Engine *e, Propagator *self, u32 payload, Goal goal) {
    Rule rule = rule_of((Span *)self, payload);
    i64 needed = goal_bound(goal, rule.result);
    // At the root, that bound may have risen since.
    i64 first_at_root = e->level ? root_lb(e, rule.first) : lb_at(e, rule.first, goal.position);
    i64 second = min64(lb_at(e, rule.second, goal.position), needed - first_at_root);
    because_ge(e, rule.first, needed - second);
    because_ge(e, rule.second, second);
}

static bool propagate_span(Engine *e, Propagator *self) {
    e->stats.ticks += TERM_COUNT;
#pragma GCC unroll RULE_COUNT
    for (u32 index = 0; index < RULE_COUNT; index++) {
        Rule rule = rule_of((Span *)self, index);
        i64 bound = lb(e, rule.first) + lb(e, rule.second);
        if (!set_lb(e, rule.result, bound, lazy_reason(self, index)))
            return false;
    }
    return true;
}

static bool span_follows(const Propagator *self, u32 payload, Var source) {
    Rule rule = rule_of((const Span *)self, payload);
    if (rule.first.var == rule.second.var)
        return false;
    return (source == rule.first.var && rule.first.scale == rule.result.scale) ||
           (source == rule.second.var && rule.second.scale == rule.result.scale);
}

static void relax_span(Engine *e, const Propagator *self) {
    const Span *span = (const Span *)self;
    Sum sum = new_sum(e, TERM_COUNT);
    sum_add_view(e, &sum, 1, span->start);
    sum_add_view(e, &sum, 1, span->duration);
    sum_add_view(e, &sum, -1, span->end);
    add_equation_row(e, sum);
}

static void linearize_span(Engine *e, const Propagator *self, Linearization *l) {
    (void)e;
    const Span *span = (const Span *)self;
    state_view(l, 1, span->duration);
    state_difference(l, span->start, 0, span->end, EXACTLY_ZERO);
    end_statement(l);
}

static const PropagatorType SPAN = {.name = "span",
                                    .priority = PRIORITY_CHEAP,
                                    .propagate = propagate_span,
                                    .relax = relax_span,
                                    .explain = explain_span,
                                    .follows = span_follows,
                                    .linearize = linearize_span,
                                    .may_wait = true};

static const Span *find_span(const Engine *e, View start, View duration) {
    const Subscriptions *of_start = lb_subscriptions(e, start.var);
    const Subscriptions *of_duration = lb_subscriptions(e, duration.var);
    const Subscriptions *fewer = of_start->size < of_duration->size ? of_start : of_duration;
    VEC_EACH (subscription, *fewer) {
        const Span *span = (Span *)subscription->propagator;
        if (span->base.type == &SPAN && same_view(span->start, start) &&
            same_view(span->duration, duration))
            return span;
    }
    return NULL;
}

static bool can_shift(const Engine *e, View x, View distance) {
    return is_fixed(e, distance) && abs128(x.offset) <= NARROW_LIMIT;
}

View end_of(Engine *e, View start, View duration) {
    assert(is_narrow(e, start) && is_narrow(e, duration));
    if (can_shift(e, start, duration))
        return (View){start.scale, start.offset + lb(e, duration), start.var};
    if (can_shift(e, duration, start))
        return (View){duration.scale, duration.offset + lb(e, start), duration.var};
    const Span *known = find_span(e, start, duration);
    if (known)
        return known->end;
    Var end = new_variable(e, lb(e, start) + lb(e, duration), ub(e, start) + ub(e, duration));
    Span *span = new_propagator(e, &SPAN, sizeof(Span));
    span->start = start;
    span->duration = duration;
    span->end = view_of_var(end);
    subscribe_bounds(e, &span->base, start, WAKE_ALWAYS);
    subscribe_bounds(e, &span->base, duration, WAKE_ALWAYS);
    subscribe_bounds(e, &span->base, span->end, WAKE_ALWAYS);
    return span->end;
}
