// Where the layers above take part in the search. Each part installs its hooks when it is first
// used; until then they are null.
#ifndef ENGINE_SEARCH_HOOKS_H
#define ENGINE_SEARCH_HOOKS_H

#include "engine/core/operand.h"

// Where the vote has no view on the values, or there are too many, `has_value` is false.
typedef struct {
    u32 variable; // of the network
    i64 value;
    bool has_value;
} Vote;

enum { MAX_VALUE_CHOICES = 128 };

typedef struct {
    // Consistency levels.
    bool (*propagate_node)(Engine *e);  // instead of propagate()
    void (*after_decision)(Engine *e);  // but not after an assumption
    void (*after_backtrack)(Engine *e); // to the root, or to a fork
    // Advisors.
    bool (*vote)(Engine *e, Vote *vote); // for BRANCH_ADVISORS; false if all variables are fixed
    // Which of the variable's values to try, after others have failed.
    u32 (*vote_again)(Engine *e, u32 variable, const i64 *values, u32 count);
    bool (*votes_by_weighted_degree)(const Engine *e);
    void (*after_restart)(Engine *e);
    void (*after_conflict)(Engine *e); // once it is resolved
    // Continuous variables.
    void *program;
    bool (*choose_by_program)(Engine *e, Atom *decision); // false if it has nothing to offer
    // Sharing.
    void (*after_learning)(Engine *e, u32 glue);
    // Metering. The node's entries start at `first`, and its propagation took these ticks.
    void (*after_node)(Engine *e, u32 first, bool consistent, u64 ticks);
} SearchHooks;

#endif
