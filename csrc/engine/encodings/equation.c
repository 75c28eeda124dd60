// sum = 0 and sum != 0. Between two variables with small domains they work value by value.
#include "engine/core/variables.h"
#include "engine/encodings/linear.h"
#include "engine/encodings/long_sums.h"
#include "engine/propagators/equal.h"
#include "engine/propagators/not_equal.h"

// Up to this many values, a clause for each is faster than a propagator.
enum { CLAUSAL_SIZE = 32 };

Lit sum_eq_literal(Engine *e, Sum sum) {
    SumBounds bounds = sum_bounds(e, sum);
    if ((bounds.least > 0 && !bounds.least_is_open) ||
        (bounds.greatest < 0 && !bounds.greatest_is_open))
        return LIT_FALSE;
    if (sum.count != 1)
        return sum.count ? NONE : LIT_TRUE;
    if (sum.constant % sum.items[0].coefficient)
        return LIT_FALSE;
    return operand_eq_literal(e, summand_operand(sum.items[0]),
                              saturate(-sum.constant / sum.items[0].coefficient));
}

// Normalises a copy. Returns the one literal that sum = 0 comes down to, or NONE.
static Lit reduce_equation(Engine *e, Sum *sum) {
    *sum = copy_sum(e, *sum);
    normalize_sum(e, sum);
    return divide_sum(sum) ? sum_eq_literal(e, *sum) : LIT_FALSE;
}

// For two summands: the literal that completes sum = 0 when summand `index` has this value.
static Lit partner_literal(Engine *e, Sum sum, u32 index, i64 value) {
    assert(sum.count == 2 && index < 2);
    Sum rest = {&sum.items[1 - index], 1, 1, sum.constant + sum.items[index].coefficient * value};
    return sum_eq_literal(e, rest);
}

// For each value v of summand `index`: enabled and x = v -> the partner literal, or its negation.
static void post_per_value(Engine *e, Sum sum, u32 index, Lit enabled, bool differ) {
    Operand x = summand_operand(sum.items[index]);
    for (i64 value = operand_lb(e, x); value != INT64_MAX;
         value = operand_next_value(e, x, value + 1)) {
        Lit partner = partner_literal(e, sum, index, value) ^ differ;
        if (!is_true(e, partner))
            ADD_CLAUSE(e, negate(enabled), negate(operand_eq_literal(e, x, value)), partner);
    }
}

static i64 summand_size(const Engine *e, Sum sum, u32 index) {
    return operand_size(e, summand_operand(sum.items[index]));
}

static bool encode_pair(Engine *e, Sum sum) {
    for (u32 i = 0; i < 2; i++)
        if (!sum.items[i].is_literal && !is_encodable(e, view_of_var(sum.items[i].subject)))
            return false;
    for (u32 i = 0; i < 2; i++)
        if (!sum.items[i].is_literal)
            var_encode(e, sum.items[i].subject);
    return true;
}

static bool is_clausal(const Engine *e, i64 size) {
    return size <= 2 || (size <= CLAUSAL_SIZE && affords_clauses(e, size));
}

static void post_equal_values(Engine *e, Sum sum, Lit enabled) {
    assert(sum.count == 2);
    bool is_shift = sum.items[0].coefficient == 1 && sum.items[1].coefficient == 1 &&
                    !sum.items[0].is_literal && !sum.items[1].is_literal;
    if (is_clausal(e, max64(summand_size(e, sum, 0), summand_size(e, sum, 1))) &&
        encode_pair(e, sum)) {
        post_per_value(e, sum, 0, enabled, false);
        post_per_value(e, sum, 1, enabled, false);
    } else if (is_shift && encode_pair(e, sum)) {
        add_equal_values(e, (View){1, (i64)sum.constant, sum.items[0].subject},
                         view_of_var(negate(sum.items[1].subject)), enabled);
    }
}

// Of the literals or of their negations: a clause and an at-most-one, whatever the length.
static bool is_exactly_one(Sum sum) {
    for (u32 i = 0; i < sum.count; i++)
        if (!sum.items[i].is_literal || sum.items[i].coefficient != 1)
            return false;
    return -sum.constant <= 1 || -sum.constant >= sum.count - 1;
}

// Whether other constraints reason about its values one by one, or only about its size.
static bool is_symbolic(const Engine *e, Sum sum, u32 index) {
    Summand x = sum.items[index];
    return x.is_literal || has_root_holes(e, x.subject) ||
           eq_slot_count(e, x.subject) + 1 >= summand_size(e, sum, index) / 2;
}

void post_sum_eq(Engine *e, Sum sum, Lit enabled) {
    assert(e->level == 0);
    if (is_false(e, enabled))
        return;
    Lit literal = reduce_equation(e, &sum);
    if (literal != NONE) {
        ADD_CLAUSE(e, negate(enabled), literal);
        return;
    }
    if (sum.count == 2 && (is_true(e, enabled) || is_symbolic(e, sum, 0) || is_symbolic(e, sum, 1)))
        post_equal_values(e, sum, enabled);
    if (!is_exactly_one(sum)) {
        group_exclusive_literals(e, &sum);
        split_long_sum(e, &sum);
    }
    post_sum_le(e, sum, enabled);
    post_sum_le(e, negated_sum(e, sum), enabled);
}

// Below or above, with a literal for each that the search can learn about.
static void post_either_side(Engine *e, Sum sum, Lit enabled) {
    Lit below = new_literal(e);
    Lit above = is_true(e, enabled) ? negate(below) : new_literal(e);
    ADD_CLAUSE(e, negate(enabled), below, above);
    Sum negated = negated_sum(e, sum);
    sum.constant++;
    negated.constant++;
    post_sum_le(e, sum, below);
    post_sum_le(e, negated, above);
    // So that both are fixed whenever the constraint is off.
    ADD_CLAUSE(e, enabled, negate(below));
    ADD_CLAUSE(e, enabled, negate(above));
}

void post_sum_ne(Engine *e, Sum sum, Lit enabled) {
    assert(e->level == 0);
    if (is_false(e, enabled))
        return;
    Lit literal = reduce_equation(e, &sum);
    if (literal != NONE) {
        ADD_CLAUSE(e, negate(enabled), negate(literal));
        return;
    }
    bool by_value = is_true(e, enabled);
    if (sum.count == 2) {
        u32 smaller = summand_size(e, sum, 1) < summand_size(e, sum, 0);
        by_value |= encode_pair(e, sum);
        if (is_clausal(e, summand_size(e, sum, smaller))) {
            post_per_value(e, sum, smaller, enabled, true);
            return;
        }
    }
    for (u32 i = 0; i < sum.count; i++)
        by_value &= !sum.items[i].is_literal;
    if (by_value)
        add_not_equal(e, sum, enabled);
    else
        post_either_side(e, sum, enabled);
}

void post_equal(Engine *e, Operand x, Operand y, Lit enabled) {
    Sum sum = new_sum(e, 2);
    sum_add(e, &sum, 1, x);
    sum_add(e, &sum, -1, y);
    post_sum_eq(e, sum, enabled);
}
