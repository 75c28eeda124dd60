// The global constraints that are checked by sorting: those on repeated values, and on tasks.
#include "flatzinc/check.h"

#include <math.h>
#include <stdlib.h>

static int by_key_then_value(const void *left, const void *right) {
    const Entry *a = left, *b = right;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a->value > b->value) - (a->value < b->value);
}

static const Entry *sort_scratch(const Call *call, size_t count) {
    qsort(call->scratch, count, sizeof(Entry), by_key_then_value);
    return call->scratch;
}

// The array's elements as keys, each with its place.
static const Entry *sorted(const Call *call, int argument) {
    for (int32_t i = 0; i < length(call, argument); i++)
        call->scratch[i] = (Entry){element(call, argument, i), i};
    return sort_scratch(call, length(call, argument));
}

static int32_t count_below(const Entry *entries, int32_t count, __int128 key) {
    int32_t low = 0, high = count;
    while (low < high) {
        int32_t middle = low + (high - low) / 2;
        if (entries[middle].key < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool all_different(const Call *call) {
    const Entry *xs = sorted(call, 0);
    for (int32_t i = 1; i < length(call, 0); i++)
        if (xs[i].key == xs[i - 1].key && !ranges_contain(constant_set(call, 1), xs[i].key))
            return false;
    return true;
}

static bool global_cardinality(const Call *call) {
    const Entry *xs = sorted(call, 0);
    int32_t size = length(call, 0);
    for (int32_t i = 0; i < length(call, 1); i++) {
        __int128 value = element(call, 1, i);
        if (count_below(xs, size, value + 1) - count_below(xs, size, value) != element(call, 2, i))
            return false;
    }
    return true;
}

static bool nvalue(const Call *call) {
    const Entry *xs = sorted(call, 0);
    int32_t distinct = 0;
    for (int32_t i = 0; i < length(call, 0); i++)
        distinct += i == 0 || xs[i].key != xs[i - 1].key;
    return distinct == scalar(call, 1);
}

static bool value_precede_chain(const Call *call) {
    const Entry *xs = sorted(call, 1);
    int32_t size = length(call, 1);
    int64_t previous = -1;
    for (int32_t i = 0; i < length(call, 0); i++) {
        int32_t rank = count_below(xs, size, element(call, 0, i));
        bool occurs = rank < size && xs[rank].key == element(call, 0, i);
        if (occurs && xs[rank].value <= previous)
            return false;
        previous = occurs ? xs[rank].value : size;
    }
    return true;
}

static bool has_negative(const Call *call, int argument) {
    for (int32_t i = 0; i < length(call, argument); i++)
        if (element(call, argument, i) < 0)
            return true;
    return false;
}

static bool cumulative(const Call *call) {
    int64_t capacity = scalar(call, 4);
    if (capacity < 0 || has_negative(call, 1) || has_negative(call, 2))
        return false;
    size_t count = 0;
    for (int32_t i = 0; i < length(call, 0); i++)
        if (element(call, 3, i)) {
            __int128 start = element(call, 0, i);
            call->scratch[count++] = (Entry){start, element(call, 2, i)};
            call->scratch[count++] = (Entry){start + element(call, 1, i), -element(call, 2, i)};
        }
    // At equal times the releases sort first, so no partial sum exceeds a real use.
    const Entry *changes = sort_scratch(call, count);
    __int128 use = 0;
    for (size_t i = 0; i < count; i++) {
        use += changes[i].value;
        if (use > capacity)
            return false;
    }
    return true;
}

static bool disjunctive(const Call *call) {
    if (has_negative(call, 1))
        return false;
    size_t count = 0;
    for (int32_t i = 0; i < length(call, 0); i++)
        if (element(call, 2, i) && (element(call, 1, i) || scalar(call, 3)))
            call->scratch[count++] = (Entry){element(call, 0, i), element(call, 1, i)};
    const Entry *tasks = sort_scratch(call, count);
    for (size_t i = 1; i < count; i++)
        if (tasks[i - 1].key + tasks[i - 1].value > tasks[i].key)
            return false;
    return true;
}

// `axis` is 0 or 1, which is also the argument that holds the boxes' positions along it.
static bool ends_before(const Call *call, int axis, int64_t box, int64_t other) {
    __int128 end = (__int128)element(call, axis, box) + element(call, axis + 2, box);
    return end <= element(call, axis, other);
}

// How many boxes a line across this axis meets, on average.
static double crowding(const Call *call, int axis) {
    double total = 0, low = INFINITY, high = -INFINITY;
    for (int32_t i = 0; i < length(call, 0); i++) {
        total += (double)element(call, axis + 2, i);
        low = fmin(low, (double)element(call, axis, i));
        high = fmax(high, (double)element(call, axis, i));
    }
    return total / (high - low + 1);
}

// A sweep along the less crowded axis: each box meets only those that start before it ends.
static bool diffn(const Call *call) {
    int axis = crowding(call, 1) < crowding(call, 0);
    size_t count = 0;
    for (int32_t i = 0; i < length(call, 0); i++)
        if (scalar(call, 4) || (element(call, 2, i) && element(call, 3, i)))
            call->scratch[count++] = (Entry){element(call, axis, i), i};
    const Entry *boxes = sort_scratch(call, count);
    for (size_t i = 0; i < count; i++) {
        int64_t a = boxes[i].value;
        for (size_t j = i + 1; j < count && !ends_before(call, axis, a, boxes[j].value); j++) {
            int64_t b = boxes[j].value;
            if (!ends_before(call, axis, b, a) && !ends_before(call, !axis, a, b) &&
                !ends_before(call, !axis, b, a))
                return false;
        }
    }
    return true;
}

const FznRule fzn_sorted_rules[] = {
    {"adaptive_all_different", all_different, false},
    {"adaptive_global_cardinality", global_cardinality, false},
    {"adaptive_nvalue", nvalue, false},
    {"adaptive_value_precede_chain", value_precede_chain, false},
    {"adaptive_cumulative", cumulative, false},
    {"adaptive_disjunctive", disjunctive, false},
    {"adaptive_diffn", diffn, false},
    {0},
};
