// The linear inequality in 128 bits. Most such sums are wide only until root propagation has
// bounded their variables, and then hand over to the fast propagator.
#include "engine/propagators/linear.h"

typedef struct {
    Propagator base;
    i128 limit;
    Lit enabled;
    u32 count;
    bool replaced;
    Summand terms[];
} WideLinear;

enum { OVERSHOOT = INT32_MAX };

static i64 term_lb_at(const Engine *e, Summand term, u32 position) {
    return term.is_literal ? was_true(e, term.subject, position)
                           : var_lb_at(e, term.subject, position);
}

static void explain_wide(Engine *e, Propagator *self, u32 payload, Goal goal) {
    const WideLinear *linear = (WideLinear *)self;
    i128 slack = -linear->limit - 1;
    for (u32 i = 0; i < linear->count; i++) {
        Summand term = linear->terms[i];
        i64 refuted = term.is_literal ? 1 : 1 - goal.atom.bound;
        slack += term.coefficient * (i == payload ? refuted : term_lb_at(e, term, goal.position));
    }
    assert(slack >= 0);
    for (u32 i = 0; i < linear->count; i++) {
        Summand term = linear->terms[i];
        if (i == payload)
            continue;
        i64 bound = term_lb_at(e, term, goal.position);
        i64 root = term.is_literal ? 0 : var_filed_lb(e, term.subject);
        // Weakening all the way to an open bound would cost the proof.
        i128 rise = (i128)bound - root - (root == -VALUE_LIMIT && bound > root);
        i128 steps = min128(slack / term.coefficient, rise);
        slack -= steps * term.coefficient;
        because_atom(e, ge_atom(summand_operand(term), (i64)(bound - steps)));
    }
    if (payload != OVERSHOOT)
        because(e, linear->enabled);
}

static bool propagate_wide(Engine *e, Propagator *self) {
    WideLinear *linear = (WideLinear *)self;
    if (linear->replaced)
        return true;
    Sum sum = {linear->terms, linear->count, linear->count, -linear->limit};
    e->stats.ticks += 4 * (u64)linear->count;
    i128 slack = -sum_bounds(e, sum).least;
    if (slack < 0)
        return set_literal(e, negate(linear->enabled), lazy_reason(self, OVERSHOOT));
    if (e->level == 0 && is_narrow_sum(e, sum)) {
        linear->replaced = true;
        add_linear(e, sum, linear->enabled);
        return true;
    }
    // Integers first: falsifying a literal can raise a bound, which would outdate the slack.
    for (int literals = 0; literals < 2 && is_true(e, linear->enabled); literals++) {
        for (u32 i = 0; i < linear->count; i++) {
            Operand x = summand_operand(linear->terms[i]);
            if (is_literal(x) != literals)
                continue;
            i64 most = saturate(operand_lb(e, x) + slack / linear->terms[i].coefficient);
            if (most < operand_ub(e, x))
                set_atom(e, le_atom(x, most), lazy_reason(self, i));
        }
    }
    return true;
}

static bool wide_follows(const Propagator *self, u32 payload, Var source) {
    const WideLinear *linear = (const WideLinear *)self;
    if (payload == OVERSHOOT || linear->terms[payload].is_literal)
        return false;
    for (u32 i = 0; i < linear->count; i++)
        if (!linear->terms[i].is_literal && linear->terms[i].subject == source)
            return linear->terms[i].coefficient == linear->terms[payload].coefficient;
    return false;
}

static void linearize_wide(Engine *e, const Propagator *self, Linearization *l) {
    (void)e;
    const WideLinear *linear = (const WideLinear *)self;
    if (linear->replaced || !given_literal(l, linear->enabled))
        return;
    for (u32 i = 0; i < linear->count; i++)
        state_operand(l, linear->terms[i].coefficient, summand_operand(linear->terms[i]));
    state_constant(l, -linear->limit);
    end_alternative(l, AT_MOST_ZERO);
    end_statement(l);
}

static const PropagatorType WIDE_LINEAR = {.name = "wide linear",
                                           .priority = PRIORITY_LINEAR,
                                           .propagate = propagate_wide,
                                           .explain = explain_wide,
                                           .follows = wide_follows,
                                           .revisits_root = true,
                                           .linearize = linearize_wide,
                                           .may_wait = true};

void add_wide_linear(Engine *e, Sum sum, Lit enabled) {
    assert_costly(has_positive_coefficients(sum));
    WideLinear *linear =
        new_propagator(e, &WIDE_LINEAR, sizeof(WideLinear) + sum.count * sizeof(Summand));
    linear->limit = -sum.constant;
    linear->enabled = enabled;
    linear->count = sum.count;
    for (u32 i = 0; i < sum.count; i++) {
        Summand term = linear->terms[i] = sum.items[i];
        if (term.is_literal)
            subscribe_literal(e, &linear->base, term.subject, WAKE_ALWAYS);
        else
            subscribe_lb(e, &linear->base, view_of_var(term.subject), WAKE_ALWAYS);
    }
    subscribe_literal(e, &linear->base, enabled, WAKE_ALWAYS);
}
