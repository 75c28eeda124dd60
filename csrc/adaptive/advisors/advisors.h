#ifndef ADAPTIVE_ADVISORS_ADVISORS_H
#define ADAPTIVE_ADVISORS_ADVISORS_H

#include "adaptive/advisors/api.h"
#include "adaptive/relations/relations.h"
#include "engine/search/hooks.h"

enum {
    MAX_CHOICES = 1000,
    METRIC_BUDGET = 40000 // ticks per decision; a metric that needs more abstains
};

_Static_assert(ADVISOR_COUNT == 2 * METRIC_COUNT, "each metric has two advisors");

struct Advisors {
    double weights[ADVISOR_COUNT];
    bool training;
    Lists neighbours;

    // The decision at hand.
    u64 stamp;
    bool *is_open;
    u32 open_count;
    u32 variables[MAX_CHOICES], variable_count; // the first open ones
    u32 chosen;
    i64 values[MAX_VALUE_CHOICES];
    u32 value_count;
    double metric[MAX_CHOICES], votes[MAX_CHOICES];
    u8 strengths[ADVISOR_COUNT][MAX_CHOICES];

    // What several metrics need, worked out on first use.
    u32 *forward_degrees;
    u64 *degree_stamps, *domain_stamps;
    Word **domains;   // per variable in a relation
    Word **reachable; // space for the same, by way of the neighbours
    u32 *visits, *visited;

    VEC(TracedDecision) trace;
};

// adaptive/advisors/graph.c
void find_neighbours(Engine *e, Lists *neighbours);
u32 forward_degree(Engine *e, u32 variable);
// For a variable in a relation.
const Word *present_values(Engine *e, u32 variable);
// The allowed pairs of the arc between these values of its source and the present ones of its
// target.
u64 count_pairs(Engine *e, const RelationArc *arc, const Word *values);

static inline u32 count_common(const Word *a, const Word *b, u32 words) {
    u32 count = 0;
    for (u32 word = 0; word < words; word++)
        count += (u32)__builtin_popcountll(a[word] & b[word]);
    return count;
}

// Each fills in `metric` for the choices at hand, or returns false to abstain.
bool measure_variables(Engine *e, Metric metric);
bool measure_values(Engine *e, Metric metric);

// adaptive/advisors/trace.c
void trace_decision(Engine *e, TracedDecision *decision);
// After a conflict has been resolved.
void trace_backtrack(Engine *e);

#endif
