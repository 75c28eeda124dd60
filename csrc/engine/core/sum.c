#include "engine/core/sum.h"

#include <stdlib.h>

static const char TOO_LARGE[] = "the terms of this sum are too large for 128-bit arithmetic";
// Leaves headroom to add two such numbers, and a little more.
static const i128 MAGNITUDE_LIMIT = ((i128)1 << 126) - ((i128)1 << 64);

static i128 add_product(Engine *e, i128 total, i128 a, i128 b) {
    if (a == (i32)a && b == (i64)b && total == (i64)total)
        return total + a * b;
    i128 product;
    if (__builtin_mul_overflow(a, b, &product) || __builtin_add_overflow(total, product, &total) ||
        total > MAGNITUDE_LIMIT || total < -MAGNITUDE_LIMIT)
        refuse(e, TOO_LARGE);
    return total;
}

Sum new_sum(Engine *e, u32 capacity) {
    return (Sum){SCRATCH(e, Summand, capacity), 0, capacity, 0};
}

Sum copy_sum(Engine *e, Sum sum) {
    Summand *items = memcpy(SCRATCH(e, Summand, sum.count), sum.items, sum.count * sizeof(Summand));
    return (Sum){items, sum.count, sum.count, sum.constant};
}

void sum_add(Engine *e, Sum *sum, i128 coefficient, Operand x) {
    if (operand_is_fixed(e, x)) {
        sum->constant = add_product(e, sum->constant, coefficient, operand_lb(e, x));
        return;
    }
    if (sum->count == sum->capacity) {
        sum->capacity = 2 * sum->capacity + 2;
        sum->items =
            memcpy(SCRATCH(e, Summand, sum->capacity), sum->items, sum->count * sizeof(Summand));
    }
    sum->constant = add_product(e, sum->constant, coefficient, x.view.offset);
    sum->items[sum->count++] = (Summand){add_product(e, 0, coefficient, x.view.scale),
                                         is_literal(x) ? x.literal : x.view.var, is_literal(x)};
}

// The same value, through the opposite subject.
static void flip(Sum *sum, Summand *summand) {
    if (summand->is_literal)
        sum->constant += summand->coefficient;
    summand->coefficient = -summand->coefficient;
    summand->subject = negate(summand->subject);
}

static u64 sort_key(const Summand *summand) {
    return (u64)summand->is_literal << 32 | summand->subject;
}

static int by_subject(const void *a, const void *b) {
    return (sort_key(a) > sort_key(b)) - (sort_key(a) < sort_key(b));
}

static void check_magnitude(Engine *e, const Sum *sum) {
    i128 total = abs128(sum->constant);
    for (u32 i = 0; i < sum->count; i++) {
        Operand x = summand_operand(sum->items[i]);
        if (sum->items[i].coefficient > INT64_MAX)
            refuse(e, "a coefficient of this sum exceeds 64 bits");
        total = add_product(e, total, sum->items[i].coefficient,
                            max128(abs128(operand_lb(e, x)), abs128(operand_ub(e, x))));
    }
}

void normalize_sum(Engine *e, Sum *sum) {
    bool sorted = true;
    for (u32 i = 0; i < sum->count; i++) {
        if (sum->items[i].subject & 1)
            flip(sum, &sum->items[i]);
        sorted &= i == 0 || sort_key(&sum->items[i - 1]) <= sort_key(&sum->items[i]);
    }
    if (!sorted)
        qsort(sum->items, sum->count, sizeof(Summand), by_subject);
    u32 count = 0;
    for (u32 i = 0; i < sum->count;) {
        Summand merged = sum->items[i++];
        for (; i < sum->count && sort_key(&sum->items[i]) == sort_key(&merged); i++)
            merged.coefficient = add_product(e, merged.coefficient, 1, sum->items[i].coefficient);
        Operand x = summand_operand(merged);
        if (operand_is_fixed(e, x)) {
            sum->constant = add_product(e, sum->constant, merged.coefficient, operand_lb(e, x));
        } else if (merged.coefficient) {
            if (merged.coefficient < 0)
                flip(sum, &merged);
            sum->items[count++] = merged;
        }
    }
    sum->count = count;
    check_magnitude(e, sum);
}

bool has_positive_coefficients(Sum sum) {
    for (u32 i = 0; i < sum.count; i++)
        if (sum.items[i].coefficient <= 0)
            return false;
    return true;
}

Sum negated_sum(Engine *e, Sum sum) {
    assert_costly(has_positive_coefficients(sum));
    Sum negated = copy_sum(e, sum);
    negated.constant = -sum.constant;
    for (u32 i = 0; i < sum.count; i++) {
        negated.items[i].coefficient = -sum.items[i].coefficient;
        flip(&negated, &negated.items[i]);
    }
    return negated;
}

bool divide_sum(Sum *sum) {
    assert_costly(has_positive_coefficients(*sum));
    i64 divisor = 0;
    for (u32 i = 0; i < sum->count && divisor != 1; i++)
        divisor = common_divisor(divisor, (i64)sum->items[i].coefficient);
    if (divisor <= 1)
        return true;
    for (u32 i = 0; i < sum->count; i++)
        sum->items[i].coefficient = (i64)sum->items[i].coefficient / divisor;
    i128 constant = sum->constant;
    sum->constant = ceil_div(constant, divisor);
    return sum->constant * divisor == constant;
}

SumBounds sum_bounds(const Engine *e, Sum sum) {
    assert_costly(has_positive_coefficients(sum));
    SumBounds bounds = {sum.constant, sum.constant, false, false};
    for (u32 i = 0; i < sum.count; i++) {
        Operand x = summand_operand(sum.items[i]);
        bounds.least += sum.items[i].coefficient * operand_lb(e, x);
        bounds.greatest += sum.items[i].coefficient * operand_ub(e, x);
        bounds.least_is_open |= operand_lb(e, x) == -VALUE_LIMIT;
        bounds.greatest_is_open |= operand_ub(e, x) == VALUE_LIMIT;
    }
    return bounds;
}
