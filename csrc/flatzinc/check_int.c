// Integer builtins, in exact arithmetic. Booleans are 0 and 1, so some of theirs are here too.
#include "flatzinc/check.h"

static __int128 wide(const Call *call, int argument) {
    return scalar(call, argument);
}

static bool equal(const Call *call) {
    return scalar(call, 0) == scalar(call, 1);
}

static bool different(const Call *call) {
    return scalar(call, 0) != scalar(call, 1);
}

static bool at_most(const Call *call) {
    return scalar(call, 0) <= scalar(call, 1);
}

static bool less(const Call *call) {
    return scalar(call, 0) < scalar(call, 1);
}

// The sign of the sum minus the right side. A few products can overflow even 128 bits, so the
// wrap-arounds are counted.
static int64_t linear_excess(const Call *call) {
    __int128 sum = -wide(call, 2);
    int64_t wraps = 0;
    for (int32_t i = 0; i < length(call, 0); i++) {
        __int128 product = (__int128)element(call, 0, i) * element(call, 1, i);
        if (__builtin_add_overflow(sum, product, &sum))
            wraps += product > 0 ? 1 : -1;
    }
    return wraps ? wraps : (sum > 0) - (sum < 0);
}

static bool linear_equal(const Call *call) {
    return linear_excess(call) == 0;
}

static bool linear_different(const Call *call) {
    return linear_excess(call) != 0;
}

static bool linear_at_most(const Call *call) {
    return linear_excess(call) <= 0;
}

static bool absolute(const Call *call) {
    return (scalar(call, 0) < 0 ? -wide(call, 0) : wide(call, 0)) == scalar(call, 1);
}

static bool plus(const Call *call) {
    return wide(call, 0) + scalar(call, 1) == scalar(call, 2);
}

static bool product(const Call *call) {
    return wide(call, 0) * scalar(call, 1) == scalar(call, 2);
}

// FlatZinc divides as C does: towards zero, with the remainder taking the dividend's sign.
static bool quotient(const Call *call) {
    int64_t divisor = scalar(call, 1);
    return divisor && wide(call, 0) / divisor == scalar(call, 2);
}

static bool modulo(const Call *call) {
    int64_t divisor = scalar(call, 1);
    return divisor && wide(call, 0) % divisor == scalar(call, 2);
}

// With a negative exponent the result is 1 div base^|exponent|.
static bool power(const Call *call) {
    int64_t base = scalar(call, 0), exponent = scalar(call, 1), result = scalar(call, 2);
    if (base == 1 || base == -1)
        return result == (exponent % 2 ? base : 1);
    if (base == 0)
        return exponent >= 0 && result == (exponent == 0);
    if (exponent < 0)
        return result == 0;
    int64_t value = 1;
    for (; exponent; exponent--)
        if (__builtin_mul_overflow(value, base, &value))
            return false;
    return value == result;
}

static bool smaller_of_two(const Call *call) {
    return scalar(call, less(call) ? 0 : 1) == scalar(call, 2);
}

static bool larger_of_two(const Call *call) {
    return scalar(call, less(call) ? 1 : 0) == scalar(call, 2);
}

static bool is_extreme(const Call *call, bool largest) {
    int64_t extreme = scalar(call, 0);
    bool attained = false;
    for (int32_t i = 0; i < length(call, 1); i++) {
        int64_t value = element(call, 1, i);
        if (largest ? value > extreme : value < extreme)
            return false;
        attained |= value == extreme;
    }
    return attained;
}

static bool smallest(const Call *call) {
    return is_extreme(call, false);
}

static bool largest(const Call *call) {
    return is_extreme(call, true);
}

static bool selected(const Call *call) {
    int64_t index = scalar(call, 0);
    return index >= 1 && index <= length(call, 1) && element(call, 1, index - 1) == scalar(call, 2);
}

const FznRule fzn_integer_rules[] = {
    {"int_eq", equal, false},
    {"int_ne", different, false},
    {"int_le", at_most, false},
    {"int_lt", less, false},
    {"int_lin_eq", linear_equal, false},
    {"int_lin_ne", linear_different, false},
    {"int_lin_le", linear_at_most, false},
    {"int_abs", absolute, false},
    {"int_plus", plus, false},
    {"int_times", product, false},
    {"int_div", quotient, false},
    {"int_mod", modulo, false},
    {"int_pow", power, false},
    {"int_pow_fixed", power, false},
    {"int_min", smaller_of_two, false},
    {"int_max", larger_of_two, false},
    {"array_int_minimum", smallest, false},
    {"array_int_maximum", largest, false},
    {"array_int_element", selected, false},
    {"array_var_int_element", selected, false},
    {"bool2int", equal, false},
    {"bool_eq", equal, false},
    {"bool_not", different, false},
    {"bool_xor", different, true},
    {"bool_le", at_most, false},
    {"bool_lt", less, false},
    {"bool_lin_eq", linear_equal, false},
    {"bool_lin_le", linear_at_most, false},
    {"array_bool_element", selected, false},
    {"array_var_bool_element", selected, false},
    {0},
};
