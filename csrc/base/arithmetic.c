#include "base/arithmetic.h"

#include <stdlib.h>

i64 saturated_power(i64 base, i64 exponent) {
    if (base == 1 || base == -1)
        return exponent % 2 ? base : 1;
    if (base == 0 || exponent < 0)
        return exponent == 0;
    i64 result = 1;
    for (i64 i = 0; i < exponent; i++) {
        result = saturate((i128)result * base);
        if (abs128(result) == INT64_MAX)
            return base < 0 && exponent % 2 ? -INT64_MAX : INT64_MAX;
    }
    return result;
}

static int by_value(const void *a, const void *b) {
    return (*(const i64 *)a > *(const i64 *)b) - (*(const i64 *)a < *(const i64 *)b);
}

u32 sort_distinct(i64 *values, size_t count) {
    qsort(values, count, sizeof(i64), by_value);
    u32 distinct = 0;
    for (size_t i = 0; i < count; i++)
        if (i == 0 || values[i] != values[distinct - 1])
            values[distinct++] = values[i];
    return distinct;
}
