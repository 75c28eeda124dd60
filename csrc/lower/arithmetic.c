// The non-linear integer builtins.
#include "engine/core/variables.h"
#include "engine/encodings/function.h"
#include "engine/encodings/linear.h"
#include "engine/encodings/maximum.h"
#include "engine/propagators/times.h"
#include "lower/tabulate.h"

static i64 magnitude(const Engine *e, View x) {
    return max64(-lb(e, x), ub(e, x));
}

static void post_absolute(Engine *e, View x, View result) {
    add_fact(e, ge_literal(e, result, 0));
    if (lb(e, x) >= 0 || ub(e, x) <= 0)
        post_equal(e, view_operand(lb(e, x) >= 0 ? x : minus(x)), view_operand(result), LIT_TRUE);
    else
        post_maximum(e, result, (View[]){x, minus(x)}, 2);
}

static View absolute(Engine *e, View x) {
    if (lb(e, x) >= 0 || ub(e, x) <= 0)
        return lb(e, x) >= 0 ? x : minus(x);
    View result = view_of_var(new_variable(e, 0, magnitude(e, x)));
    post_absolute(e, x, result);
    return result;
}

void lower_absolute(Engine *e, const Call *call) {
    View x = arg_view(e, call, 0);
    post_absolute(e, x, arg_view(e, call, 1));
    tabulate_on_request(e, call);
}

static void post_power(Engine *e, View base, View exponent, View result) {
    if (is_fixed(e, exponent) && lb(e, exponent) == 0) {
        add_fact(e, eq_literal(e, result, 1));
        return;
    }
    bool is_even = is_fixed(e, exponent) && lb(e, exponent) % 2 == 0;
    add_power(e, is_even ? absolute(e, base) : base, exponent, result);
}

void lower_power(Engine *e, const Call *call) {
    View base = arg_view(e, call, 0);
    View exponent = arg_view(e, call, 1);
    post_power(e, base, exponent, arg_view(e, call, 2));
    tabulate_on_request(e, call);
}

// enabled -> factor * y = z
static void post_multiple(Engine *e, i64 factor, Operand y, Operand z, Lit enabled) {
    Sum sum = new_sum(e, 2);
    sum_add(e, &sum, factor, y);
    sum_add(e, &sum, -1, z);
    // Bounds do: a product is rarely worth a literal per value.
    normalize_sum(e, &sum);
    post_sum_le(e, sum, enabled);
    post_sum_le(e, negated_sum(e, sum), enabled);
}

// A factor with two values makes the product one of two multiples of the other factor.
static void post_switched_product(Engine *e, Operand x, Operand y, Operand z) {
    i64 factors[] = {operand_lb(e, x), operand_ub(e, x)};
    Lit upper = operand_is_fixed(e, x) ? LIT_TRUE : x.literal;
    post_multiple(e, factors[1], y, z, upper);
    post_multiple(e, factors[0], y, z, negate(upper));
    if (upper == LIT_TRUE || (operand_lb(e, y) < 0 && operand_ub(e, y) > 0))
        return;
    // Either way, z lies between the two multiples.
    int sign = operand_lb(e, y) >= 0 ? 1 : -1;
    for (u32 i = 0; i < 2; i++, sign = -sign) {
        Sum sum = new_sum(e, 2);
        sum_add(e, &sum, (i128)sign * factors[i], y);
        sum_add(e, &sum, -sign, z);
        post_sum_le(e, sum, LIT_TRUE);
    }
}

static void post_times(Engine *e, const Call *call) {
    Operand x = arg_operand(e, call, 0);
    Operand y = arg_operand(e, call, 1);
    if (operand_is_fixed(e, y) || (is_literal(y) && !operand_is_fixed(e, x))) {
        Operand other = x;
        x = y;
        y = other;
    }
    if (operand_is_fixed(e, x) || is_literal(x)) {
        post_switched_product(e, x, y, arg_operand(e, call, 2));
        if (operand_is_fixed(e, x) || operand_lb(e, y) >= 0 || operand_ub(e, y) <= 0)
            return;
    }
    View first = arg_view(e, call, 0);
    View second = arg_view(e, call, 1);
    if (same_view(first, second))
        post_power(e, first, constant_view(2), arg_view(e, call, 2));
    else
        add_times(e, first, second, arg_view(e, call, 2));
}

void lower_product(Engine *e, const Call *call) {
    post_times(e, call);
    tabulate_on_request(e, call);
}

// A new variable that is at most `most` in magnitude, and has a sign only if it is allowed to.
static View signed_part(Engine *e, i64 most, bool may_be_negative, bool may_be_positive) {
    return view_of_var(new_variable(e, may_be_negative ? -most : 0, may_be_positive ? most : 0));
}

static View positive_part(Engine *e, View x) {
    if (lb(e, x) >= 0 || ub(e, x) <= 0)
        return lb(e, x) >= 0 ? x : constant_view(0);
    View result = view_of_var(new_variable(e, 0, ub(e, x)));
    post_maximum(e, result, (View[]){x, constant_view(0)}, 2);
    return result;
}

// x = y * quotient + remainder, where the remainder lies between 0 and x, and is less than y in
// magnitude.
static void post_euclid(Engine *e, View x, View y, View quotient, View remainder) {
    Sum sum = new_sum(e, 3);
    sum_add_view(e, &sum, -1, x);
    sum_add_view(e, &sum, 1, remainder);
    if (is_fixed(e, y)) {
        sum_add_view(e, &sum, lb(e, y), quotient);
    } else {
        View product = signed_part(e, magnitude(e, x), lb(e, x) < 0, ub(e, x) > 0);
        add_times(e, y, quotient, product);
        sum_add_view(e, &sum, 1, product);
    }
    post_sum_eq(e, sum, LIT_TRUE);
    View size = absolute(e, y);
    for (u32 side = 0; side < 2; side++, x = minus(x), remainder = minus(remainder)) {
        post_precedence(e, remainder, 1, size, LIT_TRUE);
        post_precedence(e, remainder, 0, positive_part(e, x), LIT_TRUE);
    }
}

static void post_division_by_cases(Engine *e, View x, i64 divisor, const Call *call) {
    encode(e, x);
    Case *cases = SCRATCH(e, Case, (size_t)domain_size(e, x));
    u32 count = 0;
    EACH_VALUE (value, e, x)
        cases[count++] = (Case){call->kind == KIND_QUOTIENT ? value / divisor : value % divisor,
                                eq_literal(e, x, value)};
    post_cases(e, arg_operand(e, call, 2), cases, count);
}

static void post_division(Engine *e, const Call *call) {
    View x = arg_view(e, call, 0);
    View y = arg_view(e, call, 1);
    add_fact(e, negate(eq_literal(e, y, 0)));
    if (is_fixed(e, y) && is_encodable(e, x) &&
        (call->kind == KIND_REMAINDER || is_fully_encoded(e, x.var))) {
        post_division_by_cases(e, x, lb(e, y), call);
        return;
    }
    View result = arg_view(e, call, 2);
    bool negative = lb(e, x) < 0;
    bool positive = ub(e, x) > 0;
    if (call->kind == KIND_QUOTIENT) {
        post_euclid(e, x, y, result, signed_part(e, magnitude(e, x), negative, positive));
        return;
    }
    bool signs_may_differ = (negative && ub(e, y) > 0) || (positive && lb(e, y) < 0);
    bool signs_may_agree = (positive && ub(e, y) > 0) || (negative && lb(e, y) < 0);
    post_euclid(e, x, y, signed_part(e, magnitude(e, x), signs_may_differ, signs_may_agree),
                result);
}

void lower_division(Engine *e, const Call *call) {
    post_division(e, call);
    tabulate_on_request(e, call);
}

void lower_extreme(Engine *e, const Call *call) {
    bool is_minimum = call->kind == KIND_MINIMUM;
    View *items = arg_views(e, call, 0), result = arg_view(e, call, 1);
    for (u32 i = 0; i < arg_length(call, 0) && is_minimum; i++)
        items[i] = minus(items[i]);
    post_maximum(e, is_minimum ? minus(result) : result, items, arg_length(call, 0));
    tabulate_on_request(e, call);
}
