// Changing the assignment, at the cost of what that touches, and taking changes back.
#ifndef LOCAL_EVALUATE_H
#define LOCAL_EVALUATE_H

#include "local/measure.h"

// A state to come back to. No node may be waiting when it is taken.
typedef struct {
    u32 values, inputs, violations, sums;
    double penalty_change;
} Checkpoint;

static inline Checkpoint checkpoint(const LocalSearch *ls) {
    assert(!ls->queued);
    return (Checkpoint){ls->old_values.size, ls->old_inputs.size, ls->old_violations.size,
                        ls->old_sums.size, ls->penalty_change};
}

// The fixed part makes the last step to satisfaction count, however fine the units are.
static inline double penalty_of(double violation, double slope) {
    return violation > 0 ? 0.5 + 0.5 * violation * slope : 0;
}

static inline bool sum_holds(const Node *node, i128 sum) {
    return node->comparison == AT_MOST ? sum <= 0 : (sum == 0) == (node->comparison == EQUAL);
}

void queue_node(LocalSearch *ls, Node *node);
// Tells the variable's readers, and leaves them waiting.
void set_variable(LocalSearch *ls, u32 variable, i64 value);
// Refreshes the waiting nodes, each after those that it depends on.
void refresh_nodes(LocalSearch *ls);
void roll_back(LocalSearch *ls, Checkpoint to);
// Makes the changes final, and brings the list of violated nodes up to date.
void commit_changes(LocalSearch *ls);
void take_snapshot(LocalSearch *ls, Snapshot *snapshot);

#endif
