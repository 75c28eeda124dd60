// Linear constraints.
#include "engine/encodings/linear.h"
#include "engine/encodings/domain_equation.h"
#include "lower/call.h"

static void post_inequality(Engine *e, const Call *call, Sum sum) {
    Lit literal = sum_le_literal(e, sum);
    if (literal != NONE) {
        post_as_literal(e, call, literal);
        return;
    }
    post_sum_le(e, sum, when_holds(e, call));
    if (!is_false(e, when_fails(e, call))) {
        sum = negated_sum(e, sum);
        sum.constant++;
        post_sum_le(e, sum, when_fails(e, call));
    }
}

static void post_equation(Engine *e, const Call *call, Sum sum, bool negated) {
    Lit literal = sum_eq_literal(e, sum);
    if (literal != NONE) {
        post_as_literal(e, call, literal ^ negated);
        return;
    }
    Lit holds = when_holds(e, call);
    if (is_true(e, holds) && !negated) {
        post_domain_equation(e, sum, call->strength);
        return;
    }
    Lit fails = when_fails(e, call);
    // In this order, as the equation uses the value literals that it finds.
    post_sum_ne(e, sum, negated ? holds : fails);
    post_sum_eq(e, sum, negated ? fails : holds);
}

Sum lowered_sum(Engine *e, const Constraint *c) {
    const WeightedTerm *terms = weighted_terms_of(model_of(e), c);
    Sum sum = new_sum(e, c->count + 1);
    sum.constant = -(i128)c->bound;
    for (u32 i = 0; i < c->count; i++)
        sum_add(e, &sum, terms[i].weight, term_operand(e, terms[i].term));
    normalize_sum(e, &sum);
    return sum;
}

void lower_linear(Engine *e, const Call *call) {
    Sum sum = lowered_sum(e, call->constraint);
    if (call->constraint->comparison == AT_MOST)
        post_inequality(e, call, sum);
    else
        post_equation(e, call, sum, call->constraint->comparison == NOT_EQUAL);
}
