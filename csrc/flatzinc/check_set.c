// Set builtins. Sets are compared by a sweep over their runs, never element by element.
#include "flatzinc/check.h"
#include "flatzinc/sets.h"

// A region is a stretch of integers over which membership in up to three sets A, B and C does not
// change. These are truth tables over the eight kinds of region.
enum { A = 0xAA, B = 0xCC, C = 0xF0, MAX_SETS = 3 };

typedef struct {
    bool found;
    unsigned inside; // bit i: set i covers the region
    unsigned ended;  // bit i: set i has no element in or after the region
} Region;

// The lowest region that some set covers and whose kind is in the truth table `wanted`.
static Region first_region(const Call *call, const int32_t *terms, int count, int wanted) {
    const __int128 beyond = (__int128)INT64_MAX + 2;
    SetWalk walks[MAX_SETS];
    unsigned ended = 0;
    for (int i = 0; i < count; i++) {
        walks[i] = set_walk(call->model, call->values, terms[i]);
        ended |= (unsigned)!next_run(&walks[i]) << i;
    }
    for (__int128 position = INT64_MIN, next; position < beyond; position = next) {
        unsigned inside = 0;
        next = beyond;
        for (int i = 0; i < count; i++) {
            if (!(ended >> i & 1) && walks[i].run.high < position)
                ended |= (unsigned)!next_run(&walks[i]) << i;
            if (ended >> i & 1)
                continue;
            bool covers = walks[i].run.low <= position;
            __int128 change = covers ? (__int128)walks[i].run.high + 1 : walks[i].run.low;
            inside |= (unsigned)covers << i;
            next = change < next ? change : next;
        }
        if (inside && wanted >> inside & 1)
            return (Region){true, inside, ended};
    }
    return (Region){.found = false};
}

static Region first_region_of_arguments(const Call *call, int count, int wanted) {
    int32_t terms[MAX_SETS];
    for (int i = 0; i < count; i++)
        terms[i] = scalar_term(call, i);
    return first_region(call, terms, count, wanted);
}

static bool is_empty(const Call *call, int count, int expression) {
    return !first_region_of_arguments(call, count, expression).found;
}

static bool equal(const Call *call) {
    return is_empty(call, 2, A ^ B);
}

static bool different(const Call *call) {
    return !equal(call);
}

static bool subset(const Call *call) {
    return is_empty(call, 2, A & ~B);
}

static bool superset(const Call *call) {
    return is_empty(call, 2, B & ~A);
}

static bool is_union(const Call *call) {
    return is_empty(call, 3, (A | B) ^ C);
}

static bool is_intersection(const Call *call) {
    return is_empty(call, 3, (A & B) ^ C);
}

static bool is_difference(const Call *call) {
    return is_empty(call, 3, (A & ~B) ^ C);
}

static bool is_symmetric_difference(const Call *call) {
    return is_empty(call, 3, A ^ B ^ C);
}

// Sets are ordered as their sorted lists are. The set that owns the first element of difference is
// the smaller one, unless the other ends before it and so is a prefix.
static bool precedes(const Call *call, bool if_equal) {
    Region region = first_region_of_arguments(call, 2, A ^ B);
    if (!region.found)
        return if_equal;
    return region.inside == 1 ? !region.ended : region.ended != 0;
}

static bool at_most(const Call *call) {
    return precedes(call, true);
}

static bool less(const Call *call) {
    return precedes(call, false);
}

static bool has(const Call *call, int32_t set, int64_t value) {
    if (call->model->flags.items[set] & FZN_LISTED) {
        for (SetWalk walk = set_walk(call->model, call->values, set); next_run(&walk);)
            if (walk.run.low <= value && value <= walk.run.high)
                return true;
        return false;
    }
    int32_t members = call->model->members.items[set];
    RangeList ranges = set_ranges(call->model, call->model->domain.items[set]);
    const FznRange *range = range_reaching(ranges, value);
    if (range == ranges.end || range->low > value)
        return false;
    if (members < 0)
        return true;
    int64_t rank = (int64_t)ranges_size((RangeList){ranges.begin, range}) + (value - range->low);
    return call->values[members + rank];
}

static bool member(const Call *call) {
    return has(call, scalar_term(call, 1), scalar(call, 0));
}

static bool is_given(const Call *call, int64_t value) {
    for (int32_t i = 0; i < length(call, 0); i++)
        if (element(call, 1, i) && element(call, 0, i) == value)
            return true;
    return false;
}

static bool elements(const Call *call) {
    for (int32_t i = 0; i < length(call, 0); i++)
        if (element(call, 1, i) && !has(call, scalar_term(call, 2), element(call, 0, i)))
            return false;
    for (SetWalk walk = set_walk(call->model, call->values, scalar_term(call, 2)); next_run(&walk);)
        for (__int128 value = walk.run.low; value <= walk.run.high; value++)
            if (!is_given(call, (int64_t)value))
                return false;
    return true;
}

static bool extreme(const Call *call) {
    SetWalk walk = set_walk(call->model, call->values, scalar_term(call, 0));
    int64_t end =
        next_run(&walk) ? scalar(call, 1) ? walk.run.high : walk.run.low : scalar(call, 2);
    while (scalar(call, 1) && next_run(&walk))
        end = walk.run.high;
    return end == scalar(call, 3);
}

static bool cardinality(const Call *call) {
    __int128 size = 0;
    for (SetWalk walk = set_walk(call->model, call->values, scalar_term(call, 0)); next_run(&walk);)
        size += range_size(walk.run);
    return size == scalar(call, 1);
}

static bool selected(const Call *call) {
    int64_t index = scalar(call, 0);
    if (index < 1 || index > length(call, 1))
        return false;
    int32_t terms[] = {element_term(call, 1, index - 1), scalar_term(call, 2)};
    return !first_region(call, terms, 2, A ^ B).found;
}

const FznRule fzn_set_rules[] = {
    {"set_in", member, false},
    {"set_card", cardinality, false},
    {"set_eq", equal, false},
    {"set_ne", different, false},
    {"set_subset", subset, false},
    {"set_superset", superset, false},
    {"set_le", at_most, false},
    {"set_lt", less, false},
    {"set_union", is_union, false},
    {"set_intersect", is_intersection, false},
    {"set_diff", is_difference, false},
    {"set_symdiff", is_symmetric_difference, false},
    {"array_set_element", selected, false},
    {"array_var_set_element", selected, false},
    {"adaptive_elements", elements, false},
    {"adaptive_set_extreme", extreme, false},
    {0},
};
