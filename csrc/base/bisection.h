// Finds the least value at which a monotone test passes. It starts at one end of the range with
// growing strides, so it takes about twice the logarithm of the distance from there.
#ifndef BASE_BISECTION_H
#define BASE_BISECTION_H

#include "base/arithmetic.h"
#include "base/ranges.h"

typedef struct {
    i64 low, high; // the test fails below `low`, and passes from `high` on
    u64 stride;
    bool from_top;
} Bisection;

// If no value passes, the result is one more than the last.
static inline Bisection bisect(Range range, bool from_top) {
    return (Bisection){range.low, range.high + 1, 1, from_top};
}

// False once `low` is the result.
static inline bool next_probe(const Bisection *search, i64 *value) {
    if (search->low >= search->high)
        return false;
    u64 half = ((u64)search->high - (u64)search->low - 1) / 2;
    i64 offset = (i64)(search->stride - 1 < half ? search->stride - 1 : half);
    *value = search->from_top ? search->high - 1 - offset : search->low + offset;
    return true;
}

static inline void record_probe(Bisection *search, i64 value, bool passes) {
    enum { GROWTH = 4 };
    if (passes)
        search->high = value;
    else
        search->low = value + 1;
    search->stride = search->stride > UINT64_MAX / GROWTH ? UINT64_MAX : search->stride * GROWTH;
}

#endif
