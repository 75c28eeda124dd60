// Reading the model's sets: the table of constant sets, and set terms under a solution.
#pragma once

#include "flatzinc/flatzinc.h"

typedef struct {
    const FznRange *begin, *end;
} RangeList;

static inline RangeList set_ranges(const FznModel *model, int32_t set) {
    const uint32_t *starts = model->set_starts.items + set;
    return (RangeList){model->ranges.items + starts[0], model->ranges.items + starts[1]};
}

// The first range that does not lie wholly below `value`, or the list's end.
static inline const FznRange *range_reaching(RangeList list, int64_t value) {
    while (list.begin < list.end) {
        const FznRange *middle = list.begin + (list.end - list.begin) / 2;
        if (middle->high < value)
            list.begin = middle + 1;
        else
            list.end = middle;
    }
    return list.begin;
}

static inline bool ranges_contain(RangeList list, int64_t value) {
    const FznRange *range = range_reaching(list, value);
    return range < list.end && range->low <= value;
}

static inline __int128 range_size(FznRange range) {
    return range.low > range.high ? 0 : (__int128)range.high - range.low + 1;
}

static inline __int128 ranges_size(RangeList list) {
    __int128 size = 0;
    for (const FznRange *range = list.begin; range < list.end; range++)
        size += range_size(*range);
    return size;
}

// Walks over the value of a set term in maximal runs, so a wide constant costs no more than its
// ranges.
typedef struct {
    RangeList rest;         // of the constant, or of the variable's universe
    const int64_t *members; // a variable's Booleans for `rest.begin`; NULL for a constant
    int64_t offset;         // how many of those are behind
    const int64_t *listed;  // the elements of a listed set that are ahead, `left` of them
    int64_t left;
    FznRange run;
} SetWalk;

static inline SetWalk set_walk(const FznModel *model, const int64_t *values, int32_t term) {
    int32_t members = model->members.items[term];
    if (model->flags.items[term] & FZN_LISTED)
        return (SetWalk){.listed = values + members + 1, .left = values[members]};
    return (SetWalk){.rest = set_ranges(model, model->domain.items[term]),
                     .members = members < 0 ? NULL : values + members};
}

// Moves `walk->run` to the next run, if there is one.
static inline bool next_run(SetWalk *walk) {
    if (walk->left) {
        walk->run = (FznRange){*walk->listed, *walk->listed};
        for (walk->listed++; --walk->left && *walk->listed == walk->run.high + 1; walk->listed++)
            walk->run.high++;
        return true;
    }
    for (; walk->rest.begin < walk->rest.end; walk->rest.begin++) {
        FznRange range = *walk->rest.begin;
        if (!walk->members) {
            walk->run = *walk->rest.begin++;
            return true;
        }
        int64_t size = range.high - range.low + 1;
        while (walk->offset < size && !walk->members[walk->offset])
            walk->offset++;
        if (walk->offset < size) {
            walk->run.low = range.low + walk->offset;
            while (walk->offset < size && walk->members[walk->offset])
                walk->offset++;
            walk->run.high = range.low + (walk->offset - 1);
            return true;
        }
        walk->members += size;
        walk->offset = 0;
    }
    return false;
}
