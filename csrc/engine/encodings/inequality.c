// Gives sum <= 0 its cheapest form: nothing, a clause, an at-most-one, edges, or a propagator.
#include "engine/core/edges.h"
#include "engine/core/limits.h"
#include "engine/encodings/gates.h"
#include "engine/encodings/linear.h"
#include "engine/propagators/linear.h"

Lit sum_le_literal(Engine *e, Sum sum) {
    SumBounds bounds = sum_bounds(e, sum);
    if (bounds.greatest <= 0 && !bounds.greatest_is_open)
        return LIT_TRUE;
    if (bounds.least > 0 && !bounds.least_is_open)
        return LIT_FALSE;
    if (sum.count > 1)
        return NONE;
    assert(sum.count == 1);
    i64 most = saturate(floor_div(-sum.constant, sum.items[0].coefficient));
    return literal_of_atom(e, le_atom(summand_operand(sum.items[0]), most));
}

// A literal is a condition if the inequality is sure to hold without it. Its coefficient can then
// be tightened to the excess, which is the most by which the sum can overshoot.
static u32 tighten_conditions(Sum *sum, i128 excess) {
    assert(excess > 0);
    u32 conditions = 0;
    for (u32 i = 0; i < sum->count; i++) {
        Summand summand = sum->items[i];
        if (!summand.is_literal || summand.coefficient < excess)
            continue;
        sum->constant += summand.coefficient - excess;
        summand.coefficient = excess;
        sum->items[i] = sum->items[conditions];
        sum->items[conditions++] = summand;
    }
    return conditions;
}

// What is left when the first `count` summands, all literals, are true.
static Sum given_true(Sum sum, u32 count) {
    assert(count <= sum.count);
    for (u32 i = 0; i < count; i++)
        sum.constant += sum.items[i].coefficient;
    return (Sum){sum.items + count, sum.count - count, sum.count - count, sum.constant};
}

static void post_as_clause(Engine *e, Sum sum, u32 conditions, Lit enabled) {
    Lit *clause = SCRATCH(e, Lit, (size_t)conditions + 1);
    for (u32 i = 0; i < conditions; i++)
        clause[i] = negate(sum.items[i].subject);
    clause[conditions] = sum_le_literal(e, given_true(sum, conditions));
    assert(clause[conditions] != NONE);
    add_conditional_clause(e, enabled, clause, conditions + 1);
}

// Two summands, of which the first is a literal: one clause for each of its values.
static void post_by_cases(Engine *e, Sum sum, Lit enabled) {
    assert(sum.count == 2 && sum.items[0].is_literal);
    Sum without = {sum.items + 1, 1, 1, sum.constant};
    Lit loose = sum_le_literal(e, without);
    Lit tight = sum_le_literal(e, given_true(sum, 1));
    ADD_CLAUSE(e, negate(enabled), loose);
    ADD_CLAUSE(e, negate(enabled), negate(sum.items[0].subject), tight);
}

static bool is_edge(Sum sum) {
    return sum.count == 2 && !sum.items[0].is_literal && !sum.items[1].is_literal &&
           sum.items[0].coefficient == 1 && sum.items[1].coefficient == 1 &&
           abs128(sum.constant) <= NARROW_LIMIT;
}

// Literals only, of which any k fit together and no k + 1 do, count as one each.
static bool reduce_to_cardinality(Sum *sum) {
    i128 least = INT64_MAX;
    i128 greatest = 0;
    for (u32 i = 0; i < sum->count; i++) {
        if (!sum->items[i].is_literal)
            return false;
        least = min128(least, sum->items[i].coefficient);
        greatest = max128(greatest, sum->items[i].coefficient);
    }
    i128 most = floor_div(-sum->constant, greatest);
    if ((most + 1) * least <= -sum->constant)
        return false;
    for (u32 i = 0; i < sum->count; i++)
        sum->items[i].coefficient = 1;
    sum->constant = -most;
    return true;
}

static void post_at_most_one(Engine *e, Sum sum) {
    Lit *literals = SCRATCH(e, Lit, sum.count);
    for (u32 i = 0; i < sum.count; i++)
        literals[i] = sum.items[i].subject;
    add_at_most_one(e, literals, sum.count);
}

// An integer that can break the inequality only at its upper bound gives way to that bound's
// literal, which is then a condition.
static void tighten_integers(Engine *e, Sum *sum) {
    SumBounds bounds = sum_bounds(e, *sum);
    if (bounds.greatest_is_open || bounds.greatest <= 0 || bounds.greatest > INT64_MAX)
        return;
    bool changed = false;
    for (Summand *summand = sum->items; summand < sum->items + sum->count; summand++) {
        Var x = summand->subject;
        if (summand->is_literal || is_open(e, x))
            continue;
        i64 upper = var_ub(e, x);
        i128 last_step = (i128)upper + root_value_at_least(e, negate(x), 1 - upper);
        if (last_step < ceil_div(bounds.greatest, summand->coefficient))
            continue;
        sum->constant += summand->coefficient * upper - bounds.greatest;
        *summand = (Summand){bounds.greatest, var_ge_literal(e, x, upper), true};
        changed = true;
    }
    if (changed)
        normalize_sum(e, sum);
}

void post_sum_le(Engine *e, Sum sum, Lit enabled) {
    assert(e->level == 0);
    if (is_false(e, enabled))
        return;
    sum = copy_sum(e, sum);
    normalize_sum(e, &sum);
    if (e->settings.simplify && sum.count > 1)
        tighten_integers(e, &sum);
    Lit literal = sum_le_literal(e, sum);
    if (literal != NONE) {
        ADD_CLAUSE(e, negate(enabled), literal);
        return;
    }
    SumBounds bounds = sum_bounds(e, sum);
    u32 conditions = bounds.greatest_is_open ? 0 : tighten_conditions(&sum, bounds.greatest);
    if (conditions + 1 >= sum.count) {
        post_as_clause(e, sum, conditions, enabled);
        return;
    }
    if (conditions == 1 && is_true(e, enabled)) {
        enabled = sum.items[0].subject;
        sum = given_true(sum, 1);
    }
    divide_sum(&sum);
    if (sum.count == 2 && sum.items[1].is_literal) {
        Summand last = sum.items[1];
        sum.items[1] = sum.items[0];
        sum.items[0] = last;
    }
    if (sum.count == 2 && sum.items[0].is_literal)
        post_by_cases(e, sum, enabled);
    else if (is_edge(sum))
        add_edge(e, sum.items[0].subject, negate(sum.items[1].subject), (i64)sum.constant, enabled);
    else if (reduce_to_cardinality(&sum) && sum.constant == -1 && is_true(e, enabled))
        post_at_most_one(e, sum);
    else
        add_linear(e, sum, enabled);
}

void post_gap(Engine *e, Operand x, i64 gap, Operand y, Lit enabled) {
    Sum sum = new_sum(e, 2);
    sum.constant = gap;
    sum_add(e, &sum, 1, x);
    sum_add(e, &sum, -1, y);
    post_sum_le(e, sum, enabled);
}
