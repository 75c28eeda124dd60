// Sets of integers as sorted, disjoint ranges.
#ifndef BASE_RANGES_H
#define BASE_RANGES_H

#include "base/types.h"

typedef struct {
    i64 low, high; // inclusive
} Range;

typedef struct {
    const Range *ranges;
    u32 count;
} Ranges;

static inline i128 cardinality(Ranges set) {
    i128 count = 0;
    for (u32 i = 0; i < set.count; i++)
        count += (i128)set.ranges[i].high - set.ranges[i].low + 1;
    return count;
}

// The index of the first range that does not lie wholly below the value; `count` if all do.
static inline u32 first_range_reaching(Ranges set, i64 value) {
    return PARTITION_POINT(i, set.count, set.ranges[i].high < value);
}

// The index of the range that holds the value, or NONE.
static inline u32 find_range(Ranges set, i64 value) {
    u32 index = first_range_reaching(set, value);
    return index < set.count && set.ranges[index].low <= value ? index : NONE;
}

#endif
