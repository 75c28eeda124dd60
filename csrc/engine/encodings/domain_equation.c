// A domain-consistent equation is the table of its solutions. An index computation has a solution
// per value of the index, so it comes out as clauses on literals that the element needs anyway.
#include "engine/encodings/domain_equation.h"

#include "engine/encodings/table.h"

enum { FEW_COMBINATIONS = 1 << 14, MAX_COMBINATIONS = 1 << 18 };

static i64 summand_size(const Engine *e, Summand summand) {
    return operand_size(e, summand_operand(summand));
}

static void put_largest_last(const Engine *e, Sum sum) {
    Summand *last = &sum.items[sum.count - 1];
    for (Summand *summand = sum.items; summand < last; summand++) {
        if (summand_size(e, *summand) > summand_size(e, *last)) {
            Summand larger = *summand;
            *summand = *last;
            *last = larger;
        }
    }
}

// Of the values of all summands but the last; 0 if they are too many, or a bound is open.
static u32 count_combinations(const Engine *e, Sum sum) {
    SumBounds bounds = sum_bounds(e, sum);
    i128 count = !bounds.least_is_open && !bounds.greatest_is_open;
    for (u32 i = 0; i + 1 < sum.count && count <= MAX_COMBINATIONS; i++)
        count *= summand_size(e, sum.items[i]);
    i128 most = max128(FEW_COMBINATIONS, 2 * (i128)summand_size(e, sum.items[sum.count - 1]));
    return count <= min128(most, MAX_COMBINATIONS) && affords_clauses(e, count) ? (u32)count : 0;
}

// Steps to the next combination, like an odometer.
static void advance(const Engine *e, const Operand *xs, i64 *values, u32 count) {
    for (u32 i = count; i--;) {
        values[i] = operand_next_value(e, xs[i], values[i] + 1);
        if (values[i] != INT64_MAX)
            return;
        values[i] = operand_lb(e, xs[i]);
    }
}

static Table list_solutions(Engine *e, Sum sum, u32 combinations) {
    assert(sum.count > 1 && combinations > 0);
    u32 last = sum.count - 1;
    Operand *xs = SCRATCH(e, Operand, sum.count);
    i64 *values = SCRATCH(e, i64, sum.count);
    for (u32 i = 0; i < sum.count; i++) {
        xs[i] = summand_operand(sum.items[i]);
        values[i] = operand_lb(e, xs[i]);
    }
    Table table = {xs, sum.count, 0, SCRATCH(e, i64, (size_t)combinations * sum.count)};
    for (; combinations--; advance(e, xs, values, last)) {
        i128 rest = -sum.constant;
        for (u32 i = 0; i < last; i++)
            rest -= sum.items[i].coefficient * values[i];
        values[last] = saturate(floor_div(rest, sum.items[last].coefficient));
        if (sum.items[last].coefficient * values[last] == rest)
            memcpy(table.cells + (size_t)table.rows++ * sum.count, values, sum.count * sizeof(i64));
    }
    return table;
}

void post_domain_equation(Engine *e, Sum sum, Strength strength) {
    if (strength == STRENGTH_DOMAIN && sum.count > 1) {
        // Sizes are exact only once the clauses have propagated.
        settle(e);
        sum = copy_sum(e, sum);
        put_largest_last(e, sum);
        u32 combinations = count_combinations(e, sum);
        if (combinations)
            post_table(e, list_solutions(e, sum, combinations), true);
    }
    post_sum_eq(e, sum, LIT_TRUE);
}
