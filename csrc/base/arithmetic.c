#include "base/arithmetic.h"

#include <stdlib.h>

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
