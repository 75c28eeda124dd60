// Float builtins. Two numbers that differ by less than the tolerance, times the largest number that
// went into them or 1, may count as equal, or as being in either order.
#include "flatzinc/check.h"

#include <math.h>

static const double TOLERANCE = 1e-6;

typedef struct {
    double excess, magnitude; // the left side less the right, and the largest term
} Difference;

static double real(const Call *call, int argument) {
    return real_of(scalar(call, argument));
}

static double real_element(const Call *call, int argument, int64_t i) {
    return real_of(element(call, argument, i));
}

static Difference difference(double left, double right) {
    return (Difference){left - right, fmax(fabs(left), fabs(right))};
}

static bool is_small(Difference d) {
    return isfinite(d.excess) && fabs(d.excess) <= TOLERANCE * fmax(d.magnitude, 1);
}

bool fzn_is_between(double value, double low, double high) {
    return isfinite(value) && (value >= low || is_small(difference(value, low))) &&
           (value <= high || is_small(difference(value, high)));
}

static Difference of_pair(const Call *call) {
    return difference(real(call, 0), real(call, 1));
}

static Difference of_sum(const Call *call) {
    Difference sum = difference(0, real(call, 2));
    for (int32_t i = 0; i < length(call, 0); i++) {
        double term = real_element(call, 0, i) * real_element(call, 1, i);
        sum = (Difference){sum.excess + term, fmax(sum.magnitude, fabs(term))};
    }
    return sum;
}

static bool is_zero(const Call *call, Difference d) {
    return call->is_claimed && is_small(d);
}

static bool is_nonzero(const Call *call, Difference d) {
    return call->is_claimed || !is_small(d);
}

static bool is_negative(const Call *call, Difference d) {
    return is_small(d) ? call->is_claimed : d.excess < 0;
}

#define COMPARISON(name, test, sides)                                                              \
    static bool name(const Call *call) {                                                           \
        return test(call, sides(call));                                                            \
    }

COMPARISON(equal, is_zero, of_pair)
COMPARISON(different, is_nonzero, of_pair)
COMPARISON(below, is_negative, of_pair)
COMPARISON(sum_equal, is_zero, of_sum)
COMPARISON(sum_different, is_nonzero, of_sum)
COMPARISON(sum_below, is_negative, of_sum)

static bool gives(const Call *call, int result, double value) {
    return is_small(difference(real(call, result), value));
}

// An argument may miss the function's domain by the tolerance.
static double clamped(double x, double low, double high) {
    return fzn_is_between(x, low, high) ? fmin(fmax(x, low), high) : x;
}

#define UNARY_FUNCTIONS(ROW)                                                                       \
    ROW(abs, fabs(x))                                                                              \
    ROW(sqrt, sqrt(clamped(x, 0, INFINITY)))                                                       \
    ROW(exp, exp(x))                                                                               \
    ROW(ln, log(x))                                                                                \
    ROW(log2, log2(x))                                                                             \
    ROW(log10, log10(x))                                                                           \
    ROW(sin, sin(x))                                                                               \
    ROW(cos, cos(x))                                                                               \
    ROW(tan, tan(x))                                                                               \
    ROW(asin, asin(clamped(x, -1, 1)))                                                             \
    ROW(acos, acos(clamped(x, -1, 1)))                                                             \
    ROW(atan, atan(x))                                                                             \
    ROW(sinh, sinh(x))                                                                             \
    ROW(cosh, cosh(x))                                                                             \
    ROW(tanh, tanh(x))                                                                             \
    ROW(asinh, asinh(x))                                                                           \
    ROW(acosh, acosh(clamped(x, 1, INFINITY)))                                                     \
    ROW(atanh, atanh(x))

#define BINARY_FUNCTIONS(ROW)                                                                      \
    ROW(times, (x * y))                                                                            \
    ROW(div, x / y)                                                                                \
    ROW(pow, pow(x, y))                                                                            \
    ROW(min, fmin(x, y))                                                                           \
    ROW(max, fmax(x, y))

#define UNARY(name, value)                                                                         \
    static bool float_##name(const Call *call) {                                                   \
        double x = real(call, 0);                                                                  \
        return gives(call, 1, value);                                                              \
    }

#define BINARY(name, value)                                                                        \
    static bool float_##name(const Call *call) {                                                   \
        double x = real(call, 0), y = real(call, 1);                                               \
        return gives(call, 2, value);                                                              \
    }

UNARY_FUNCTIONS(UNARY)
BINARY_FUNCTIONS(BINARY)

static bool plus(const Call *call) {
    double x = real(call, 0), y = real(call, 1);
    return is_small((Difference){x + y - real(call, 2), fmax(fabs(x), fabs(y))});
}

static bool conversion(const Call *call) {
    return gives(call, 1, (double)scalar(call, 0));
}

static bool item(const Call *call) {
    int64_t index = scalar(call, 0);
    return index >= 1 && index <= length(call, 1) &&
           gives(call, 2, real_element(call, 1, index - 1));
}

static bool extreme(const Call *call, double (*choose)(double, double)) {
    double found = NAN;
    for (int32_t i = 0; i < length(call, 1); i++)
        found = choose(found, real_element(call, 1, i));
    return gives(call, 0, found);
}

static bool maximum(const Call *call) {
    return extreme(call, fmax);
}

static bool minimum(const Call *call) {
    return extreme(call, fmin);
}

#define RULE(name, value) {"float_" #name, float_##name, false},

const FznRule fzn_float_rules[] = {
    {"float_eq", equal, false},
    {"float_ne", different, false},
    {"float_le", below, false},
    {"float_lt", below, false},
    {"float_lin_eq", sum_equal, false},
    {"float_lin_ne", sum_different, false},
    {"float_lin_le", sum_below, false},
    {"float_lin_lt", sum_below, false},
    {"float_plus", plus, false},
    {"int2float", conversion, false},
    {"array_float_element", item, false},
    {"array_var_float_element", item, false},
    {"array_float_maximum", maximum, false},
    {"array_float_minimum", minimum, false},
    UNARY_FUNCTIONS(RULE) BINARY_FUNCTIONS(RULE){0},
};
