// Linear constraints.
#include "engine/encodings/linear.h"
#include "engine/core/variables.h"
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

bool has_huge_weights(const Model *m, const Constraint *c) {
    i128 total = 0;
    for (u32 i = 0; i < c->count && total <= INT64_MAX; i++) {
        WeightedTerm item = weighted_terms_of(m, c)[i];
        if (!term_is_fixed(m, item.term))
            total += abs128((i128)item.weight * link_of(m, item.term).scale);
    }
    return total > INT64_MAX;
}

// A new variable that equals x.
static Operand copy_of(Engine *e, Operand x) {
    if (operand_is_fixed(e, x))
        return x;
    Operand copy = view_operand(view_of_var(new_variable(e, operand_lb(e, x), operand_ub(e, x))));
    post_equal(e, x, copy, LIT_TRUE);
    return copy;
}

Sum lowered_sum(Engine *e, const Constraint *c) {
    const WeightedTerm *terms = weighted_terms_of(model_of(e), c);
    Sum sum = new_sum(e, c->count + 1);
    sum.constant = -(i128)c->bound;
    bool copies_views = has_huge_weights(model_of(e), c);
    for (u32 i = 0; i < c->count; i++) {
        Operand x = term_operand(e, terms[i].term);
        bool is_copied = copies_views && !is_root(model_of(e), terms[i].term);
        sum_add(e, &sum, terms[i].weight, is_copied ? copy_of(e, x) : x);
    }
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
