// The variable heuristics of Wattez, Koriche, Lecoutre, Paparrizou and Tabary (2019), over the
// network's variables. Each learns only from the runs that it steers.
#ifndef ENGINE_BRANCHING_HEURISTICS_H
#define ENGINE_BRANCHING_HEURISTICS_H

#include "engine/branching/network.h"

// Degrees count the constraints that have another open variable. They are kept for the variables
// that were open at the last choice, and updated for those that were fixed or freed since.
typedef struct {
    bool *fixed;
    u32 *open_count, *open_sum; // per constraint; the sum of one index is that index
    double *weight;             // per constraint
    double *degree, *weighted_degree;
} Degrees;

struct Heuristics {
    Degrees degrees;
    double *impact, *impact_count;
    double *activity;
    double *conflict_stamp;
    u32 *visit; // per variable and per constraint: zero between uses
    u32 *overlap;
    u32 chosen;          // the variable of the last decision, or NONE
    bool awaits_result;  // that decision has yet to propagate
    double space_before; // logarithm
};

static inline bool uses_network(Branching branching) {
    return branching >= BRANCH_DOM;
}

// Brings the heuristic's scores up to date.
Heuristics *refresh_heuristics(Engine *e, Branching branching);
// False if all of the network's variables are valued.
bool choose_by_heuristic(Engine *e, Branching branching, u32 *chosen);
// After propagating the entries from `first` on.
void observe_node(Engine *e, Branching branching, u32 first, bool failed);
// The natural logarithm of the product of the domain sizes.
double log_space(Engine *e);

// engine/branching/blame.c: the constraint of the network behind the conflict at hand, or NONE.
u32 blame_constraint(Engine *e);
// The one that fits the reason at hand best, along with the `suspect` variable unless that is NONE.
u32 blame_best_fit(Engine *e, u32 suspect);

#endif
