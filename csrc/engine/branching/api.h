// The choices of variables and values, and the constraint network that some of them need.
#ifndef ENGINE_BRANCHING_API_H
#define ENGINE_BRANCHING_API_H

#include "engine/core/api.h"

typedef enum {
    PICK_INPUT_ORDER,
    PICK_FIRST_FAIL,
    PICK_ANTI_FIRST_FAIL,
    PICK_SMALLEST,
    PICK_LARGEST,
    PICK_OCCURRENCE,
    PICK_MOST_CONSTRAINED,
    PICK_MAX_REGRET,
    PICK_DOM_W_DEG,
    PICK_IMPACT,
    PICK_RANDOM
} VariableChoice;

typedef enum {
    TRY_MIN,
    TRY_MAX,
    TRY_MIDDLE,
    TRY_MEDIAN,
    TRY_RANDOM,
    TRY_SPLIT,
    TRY_REVERSE_SPLIT,
    TRY_SPLIT_RANDOM,
    TRY_INTERVAL,
    TRY_HINT
} ValueChoice;

// One step of a search annotation.
typedef struct {
    const int32_t *terms;   // all integers and Booleans, or all sets
    const int64_t *degrees; // constraints per term; may be null where the choice ignores them
    const int64_t *hints;   // for TRY_HINT
    uint32_t count;
    VariableChoice variable;
    ValueChoice value;
    bool exclude; // try the opposite branch first
} SearchStep;

// From BRANCH_DOM on, they need the network.
typedef enum {
    BRANCH_ANNOTATION,
    BRANCH_VSIDS,
    BRANCH_ORDERS, // on the order of tasks, once engine_order_tasks has run; then as BRANCH_VSIDS
    BRANCH_RELAXATION, // as BRANCH_VSIDS, until engine_relax has built it
    BRANCH_DIVE,       // the same
    BRANCH_ROUNDING,   // to the relaxation's last solution, which is not solved again
    BRANCH_DOM,
    BRANCH_DOM_DEG,
    BRANCH_DOM_DDEG,
    BRANCH_DOM_WDEG,
    BRANCH_IMPACT,
    BRANCH_ACTIVITY,
    BRANCH_COS,
    BRANCH_ADVISORS
} Branching;

// Marks `size` of the network's variables, near one another and near what the seed terms depend on.
Outcome engine_grow_region(Engine *e, const int32_t *seeds, uint32_t seed_count, uint32_t size,
                           uint8_t *chosen);
// For tests: one per variable of the network. The heuristic picks the open one with the greatest.
Outcome engine_scores(Engine *e, Branching branching, double *scores);

#endif
