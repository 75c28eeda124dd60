// Exact arithmetic on 64-bit values.
#ifndef BASE_ARITHMETIC_H
#define BASE_ARITHMETIC_H

#include "base/types.h"

// Values lie in [-VALUE_LIMIT, VALUE_LIMIT], so one more and its negation still fit in 64 bits.
// A bound at the limit is "open": it stands for infinity.
#define VALUE_LIMIT (INT64_MAX - 1)
// Up to seven numbers of this magnitude can be added without overflow.
#define NARROW_LIMIT ((i64)1 << 60)

static inline i64 min64(i64 a, i64 b) {
    return a < b ? a : b;
}

static inline i64 max64(i64 a, i64 b) {
    return a > b ? a : b;
}

static inline i128 min128(i128 a, i128 b) {
    return a < b ? a : b;
}

static inline i128 max128(i128 a, i128 b) {
    return a > b ? a : b;
}

static inline i128 abs128(i128 a) {
    return a < 0 ? -a : a;
}

// A saturated value lies outside every domain, so as a bound it fails or does nothing.
static inline i64 saturate(i128 a) {
    return a > INT64_MAX ? INT64_MAX : a < -INT64_MAX ? -INT64_MAX : (i64)a;
}

static inline i64 saturated_add(i64 a, i64 b) {
    i64 sum;
    if (UNLIKELY(__builtin_add_overflow(a, b, &sum) || sum == INT64_MIN))
        return a < 0 ? -INT64_MAX : INT64_MAX;
    return sum;
}

// Rounds down; the divisor is positive. 128-bit division is slow, so it is the last resort.
static inline i128 floor_div(i128 a, i128 divisor) {
    assert(divisor > 0);
    if (LIKELY(a == (i64)a && divisor == (i64)divisor))
        return (i64)a / (i64)divisor - ((i64)a % (i64)divisor < 0);
    return a / divisor - (a % divisor < 0);
}

static inline i128 ceil_div(i128 a, i128 divisor) {
    return -floor_div(-a, divisor);
}

// The index of the first of these rising values that is at least `value`; `count` if none is.
static inline u32 first_at_least(const i64 *values, u32 count, i64 value) {
    return PARTITION_POINT(i, count, values[i] < value);
}

// Of two numbers that are not negative.
static inline i64 common_divisor(i64 a, i64 b) {
    while (b) {
        i64 remainder = a % b;
        a = b;
        b = remainder;
    }
    return a;
}

// As int_pow defines it, saturated. Zero has no negative power.
i64 saturated_power(i64 base, i64 exponent);

// Moves the distinct values to the front, in rising order, and returns how many they are.
u32 sort_distinct(i64 *values, size_t count);

#endif
