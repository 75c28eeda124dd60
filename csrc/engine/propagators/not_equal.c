// Acts once all variables but one are fixed.
#include "engine/propagators/not_equal.h"

#include "engine/core/size_limits.h"

typedef struct {
    i64 coefficient;
    Var var;
    bool takes_holes;
} Term;

typedef struct {
    Propagator base;
    i128 total;
    Lit enabled;
    u32 count;
    Term terms[];
} NotEqual;

enum { ALL_FIXED = INT32_MAX };

static void explain_not_equal(Engine *e, Propagator *self, u32 payload, Goal goal) {
    const NotEqual *constraint = (NotEqual *)self;
    for (u32 i = 0; i < constraint->count; i++)
        if (i != payload)
            because_fixed_at(e, view_of_var(constraint->terms[i].var), goal.position);
    if (payload != ALL_FIXED)
        because(e, constraint->enabled);
    if (goal.atom.is_bound)
        because_var_ge(e, goal.atom.subject, var_lb_at(e, goal.atom.subject, goal.position));
}

static bool propagate_not_equal(Engine *e, Propagator *self) {
    const NotEqual *constraint = (NotEqual *)self;
    u32 open = ALL_FIXED;
    i128 rest = constraint->total;
    for (u32 i = 0; i < constraint->count; i++, e->stats.ticks++) {
        Term term = constraint->terms[i];
        if (var_is_fixed(e, term.var))
            rest -= (i128)term.coefficient * var_lb(e, term.var);
        else if (open == ALL_FIXED)
            open = i;
        else
            return true;
    }
    Reason reason = lazy_reason(self, open);
    if (open == ALL_FIXED)
        return rest != 0 || set_literal(e, negate(constraint->enabled), reason);
    Term term = constraint->terms[open];
    i64 value = saturate(term.coefficient == 1 ? rest : floor_div(rest, term.coefficient));
    if (!is_true(e, constraint->enabled) || (i128)value * term.coefficient != rest ||
        !var_contains(e, term.var, value))
        return true;
    if (term.takes_holes)
        return set_literal(e, negate(var_eq_literal(e, term.var, value)), reason);
    if (value == var_lb(e, term.var))
        return var_set_lb(e, term.var, value + 1, reason);
    return value != var_ub(e, term.var) || var_set_lb(e, negate(term.var), 1 - value, reason);
}

static void linearize_not_equal(Engine *e, const Propagator *self, Linearization *l) {
    (void)e;
    const NotEqual *constraint = (const NotEqual *)self;
    if (!given_literal(l, constraint->enabled))
        return;
    for (i128 sign = -1; sign <= 1; sign += 2) {
        for (const Term *term = constraint->terms; term < constraint->terms + constraint->count;
             term++)
            state_view(l, sign * term->coefficient, view_of_var(term->var));
        state_constant(l, 1 - sign * constraint->total);
        end_alternative(l, AT_MOST_ZERO);
    }
    end_statement(l);
}

static const PropagatorType NOT_EQUAL = {.name = "not equal",
                                         .priority = PRIORITY_CHEAP,
                                         .propagate = propagate_not_equal,
                                         .explain = explain_not_equal,
                                         .linearize = linearize_not_equal,
                                         .may_wait = true};

void add_not_equal(Engine *e, Sum sum, Lit enabled) {
    NotEqual *constraint =
        new_propagator(e, &NOT_EQUAL, sizeof(NotEqual) + sum.count * sizeof(Term));
    constraint->total = -sum.constant;
    constraint->enabled = enabled;
    constraint->count = sum.count;
    for (u32 i = 0; i < sum.count; i++) {
        assert(!sum.items[i].is_literal && sum.items[i].coefficient > 0);
        View x = view_of_var(sum.items[i].subject);
        if (is_encodable(e, x))
            encode(e, x);
        bool takes_holes = affords_holes(e, x);
        constraint->terms[i] = (Term){(i64)sum.items[i].coefficient, x.var, takes_holes};
        if (takes_holes)
            subscribe_fixed(e, &constraint->base, x, WAKE_ALWAYS);
        else
            subscribe_bounds(e, &constraint->base, x, WAKE_ALWAYS);
    }
    subscribe_literal(e, &constraint->base, enabled, WAKE_ALWAYS);
}
