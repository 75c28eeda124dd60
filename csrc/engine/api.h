// The engine as Python sees it: an opaque handle and flat arrays.
//
// Order of calls: engine_new, the lowering, the search set-up, engine_prepare,
// engine_probe_failed_literals, then engine_search in slices.
#ifndef ENGINE_API_H
#define ENGINE_API_H

#include "base/api.h"

typedef struct Engine Engine;

typedef struct {
    uint64_t seed;
    bool learning;
    bool simplify;
} Settings;

// Python reads the names from this declaration.
typedef struct {
    uint64_t nodes;
    uint64_t failures;
    uint64_t restarts;
    uint64_t propagations;
    uint64_t peak_depth;
    uint64_t nogoods;
    uint64_t nogood_literals;
    uint64_t nogood_merit; // clause quality: the sum of 65536 / LBD^2
    uint64_t backjumps;
    uint64_t variables;
    uint64_t bool_variables;
    uint64_t propagators;
    uint64_t clauses;
    uint64_t ticks;
} Statistics;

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
    BRANCH_RELAXATION, // as BRANCH_VSIDS, until engine_relax has built it
    BRANCH_DOM,
    BRANCH_DOM_DEG,
    BRANCH_DOM_DDEG,
    BRANCH_DOM_WDEG,
    BRANCH_IMPACT,
    BRANCH_ACTIVITY,
    BRANCH_COS,
    BRANCH_ADVISORS
} Branching;

typedef struct {
    int64_t term, lower, upper;
} Assumption;

// A stretch of search. Without `restart` it continues where the last one ended.
typedef struct {
    Branching branching;
    bool guided; // prefer the values of the last solution
    bool restart;
    bool plateau; // after a solution, equally good ones stay allowed; restart before going on
    bool measure; // add up the search space that failures rule out; needs the network
    uint64_t conflicts, nodes, ticks; // budgets
    // Read on restart only. The last `soft_count` may be dropped, `tolerance` of them at a time.
    const Assumption *assumptions;
    uint32_t assumption_count, soft_count, tolerance;
} Slice;

Engine *engine_new(const Settings *settings);
void engine_free(Engine *e);

// After OUTCOME_REFUSED: why, and in which row of the constraints.
const char *engine_refusal(const Engine *e, uint32_t *row);

Outcome engine_set_objective(Engine *e, int32_t term, bool maximize);
// The variables to branch on first when neither annotation nor activity has a choice.
Outcome engine_set_decisions(Engine *e, const int32_t *terms, uint32_t count);
// No two solutions will agree on all of these.
Outcome engine_set_outputs(Engine *e, const int32_t *terms, uint32_t count);
Outcome engine_prepare(Engine *e);
// Tries out both sides of literals at the root, for as long as that pays.
Outcome engine_probe_failed_literals(Engine *e);

// The propagators that have a choice of strengths, in the order of posting.
typedef struct {
    const char *name;
    uint32_t id;
    uint32_t available; // bit s is set if strength s is
    uint32_t strength;  // 1 bounds, 2 domain, 3 value
} Switch;

// Fills up to `capacity` of them, and returns how many there are.
uint32_t engine_switches(const Engine *e, Switch *switches, uint32_t capacity);
// At any point of the search. It applies from the propagator's next run on.
Outcome engine_set_strength(Engine *e, uint32_t id, uint32_t strength);

Outcome engine_search(Engine *e, const Slice *slice);
// After OUTCOME_SOLUTION: one value per term.
void engine_solution(const Engine *e, int64_t *values);
// After OUTCOME_ASSUMPTIONS_FAILED, without soft ones: marks assumptions that cannot hold together.
// Returns false if that is known only within 64 bits.
bool engine_core(const Engine *e, uint8_t *in_core);
// The proved lower and upper bound of each term, for solutions that are still to come.
void engine_root_bounds(const Engine *e, const int32_t *terms, uint32_t count, int64_t *bounds);
// The natural logarithms of the search space ruled out since the restart, and of the space then.
void engine_measure(const Engine *e, double *pruned, double *whole);

// These two end the run. The sum must stay within 2^60; its new term serves in both of them, in
// assumptions and in engine_root_bounds.
Outcome engine_add_sum(Engine *e, const int32_t *terms, const int64_t *weights, uint32_t count,
                       int32_t *total);
Outcome engine_limit_sum(Engine *e, const int32_t *terms, const int64_t *weights, uint32_t count,
                         int64_t limit);

// Marks `size` of the network's variables, near one another and near what the seed terms depend on.
Outcome engine_grow_region(Engine *e, const int32_t *seeds, uint32_t seed_count, uint32_t size,
                           uint8_t *chosen);
// For tests: one per variable of the network. The heuristic picks the open one with the greatest.
Outcome engine_scores(Engine *e, Branching branching, double *scores);
// From now on, counts the failures that are blamed on each of the network's constraints.
Outcome engine_count_failures(Engine *e);
// Per row that was linked, up to `count`: its constraint in the network, and that one's failures.
// A row without one gets UINT32_MAX.
void engine_failures_by_row(const Engine *e, uint32_t count, uint32_t *constraints,
                            uint64_t *failures);

// May be called from any thread. The running and all later calls return OUTCOME_STOPPED.
void engine_stop(Engine *e);
// From any thread too. The search drops most learnt clauses, and keeps few from then on.
void engine_save_memory(Engine *e);
const Statistics *engine_statistics(const Engine *e);

// For tests: checks the engine's reasoning in random dives, given every solution as a row of values
// of `terms`. Returns OUTCOME_REFUSED, with the fault, if it finds one.
typedef struct {
    const int32_t *terms;
    const int64_t *solutions;
    uint32_t term_count, solution_count;
    uint32_t dives;
    bool domain_consistent; // also demand that every remaining value is part of a solution
} Audit;

Outcome engine_audit(Engine *e, const Audit *audit);

#endif
