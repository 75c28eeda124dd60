// Constraints on one sum. The unconditional ones confine it to an interval, which can make an
// equation of two of them, and decide the others.
#include "model/origins.h"
#include "presolve/hashing.h"
#include "presolve/presolver.h"

// Of a sum whose first weight is positive: its bounds, and the constraints that give them.
typedef struct {
    u32 example;
    i64 lower, upper;
    u32 lower_source, upper_source; // or NONE
} Interval;

// What the body allows; for a disequality, what it forbids.
static Range range_of(const Model *m, const Constraint *c) {
    i64 bound = orientation(m, c) * c->bound;
    if (c->comparison != AT_MOST)
        return (Range){bound, bound};
    return orientation(m, c) > 0 ? (Range){INT64_MIN, bound} : (Range){bound, INT64_MAX};
}

static bool is_candidate(const Model *m, const Constraint *c) {
    return c->kind == KIND_LINEAR && c->count > 1 && is_tame(m, c);
}

static Slot *find_interval(Model *m, SlotTable table, const Interval *intervals,
                           const Constraint *c) {
    u64 hash = hash_direction(m, c), position = hash;
    m->ticks += 10 + 2 * (u64)c->count;
    for (;;) {
        Slot *slot = next_slot(table, hash, &position);
        if (!slot->entry ||
            are_parallel(m, constraint_at(m, intervals[slot->entry - 1].example), c))
            return slot;
    }
}

static void tighten(const Model *m, Interval *interval, u32 index) {
    const Constraint *c = constraint_at(m, index);
    Range range = range_of(m, c);
    bool wins_ties = c->comparison == EQUAL;
    if (range.low > interval->lower || (wins_ties && range.low == interval->lower)) {
        interval->lower = range.low;
        interval->lower_source = index;
    }
    if (range.high < interval->upper || (wins_ties && range.high == interval->upper)) {
        interval->upper = range.high;
        interval->upper_source = index;
    }
}

static void decide(Presolver *p, const Interval *interval, u32 index) {
    Model *m = p->model;
    Constraint *c = constraint_at(m, index);
    if (index == interval->lower_source && index != interval->upper_source &&
        interval->lower == interval->upper) {
        Constraint *other = constraint_at(m, interval->upper_source);
        other->comparison = EQUAL;
        other->origin = join_origins(m, other->origin, c->origin);
        revisit(p, interval->upper_source);
        remove_constraint(p, c, FOUND_EQUATION);
        return;
    }
    Range range = range_of(m, c);
    bool is_inside = range.low <= interval->lower && interval->upper <= range.high;
    bool is_outside = range.low > interval->upper || range.high < interval->lower;
    // An annotation asks for more propagation than the other constraint may give.
    if (index == interval->lower_source || index == interval->upper_source ||
        !(is_inside || is_outside) || (c->strength && is_unconditional(c) && is_inside))
        return;
    record(p, DOMINATED_CONSTRAINT);
    settle_as(p, c, is_inside != (c->comparison == NOT_EQUAL) ? LITERAL_TRUE : LITERAL_FALSE);
}

void combine_parallel_sums(Presolver *p) {
    Model *m = p->model;
    VEC(u32) sums = {0};
    u32 plain = 0;
    EACH_CONSTRAINT (index, m) {
        if (is_candidate(m, constraint_at(m, index))) {
            SCRATCH_PUSH(m, sums, index);
            plain += is_unconditional(constraint_at(m, index));
        }
    }
    SlotTable table = new_slot_table(m, plain);
    Interval *intervals = SCRATCH(m, Interval, plain);
    u32 count = 0;
    VEC_EACH (index, sums) {
        const Constraint *c = constraint_at(m, *index);
        if (!is_unconditional(c) || c->comparison == NOT_EQUAL)
            continue;
        Slot *slot = find_interval(m, table, intervals, c);
        if (!slot->entry) {
            intervals[count] = (Interval){*index, INT64_MIN, INT64_MAX, NONE, NONE};
            slot->entry = ++count;
        }
        Interval *interval = &intervals[slot->entry - 1];
        tighten(m, interval, *index);
        if (interval->lower > interval->upper)
            has_no_solution(m);
    }
    VEC_EACH (index, sums) {
        u32 entry = count ? find_interval(m, table, intervals, constraint_at(m, *index))->entry : 0;
        if (entry)
            decide(p, &intervals[entry - 1], *index);
    }
}
