// Setting up a search, and running it in slices.
#ifndef ENGINE_SEARCH_API_H
#define ENGINE_SEARCH_API_H

#include "engine/branching/api.h"
#include "engine/relaxation/api.h"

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
    bool relaxed; // solve the relaxation at each node, also if the branching has no use for it
    bool proving; // on restart: go by the proof's own activities, and shrink the learnt clauses
    uint64_t conflicts, nodes, ticks; // budgets
    // Read on restart only. The last `soft_count` may be dropped, `tolerance` of them at a time.
    const Assumption *assumptions;
    uint32_t assumption_count, soft_count, tolerance;
} Slice;

Outcome engine_set_objective(Engine *e, int32_t term, bool maximize);
// The variables to branch on first when neither annotation nor activity has a choice.
Outcome engine_set_decisions(Engine *e, const int32_t *terms, uint32_t count);
// No two solutions will agree on all of these.
Outcome engine_set_outputs(Engine *e, const int32_t *terms, uint32_t count);
Outcome engine_prepare(Engine *e);
// Tries out both sides of literals at the root, for as long as that pays.
Outcome engine_probe_failed_literals(Engine *e);

// Ends the run, and shortens learnt clauses for about so long.
Outcome engine_vivify(Engine *e, uint64_t ticks);

Outcome engine_search(Engine *e, const Slice *slice);
// After OUTCOME_SOLUTION: one value per term.
void engine_solution(const Engine *e, int64_t *values);
// These two end the run. With a value per term, which need not be a solution: the search tries
// those values first, and guided search keeps returning to them. INT64_MIN stands for none.
Outcome engine_set_phases(Engine *e, const int64_t *values);
// The same for a solution that was found elsewhere, and asks for a better one. The cost is its
// objective, negated if that is maximised.
Outcome engine_adopt(Engine *e, const int64_t *values, int64_t cost);
// After OUTCOME_ASSUMPTIONS_FAILED, without soft ones: marks assumptions that cannot hold together.
// Returns false if that is known only within 64 bits.
bool engine_core(const Engine *e, uint8_t *in_core);
// For an engine that does not learn and never searches. Sets what it can of `given`, propagates,
// and fills in the bounds of the terms in `implied`: as they stand at the conflict, if there is
// one.
Outcome engine_imply(Engine *e, const Assumption *given, uint32_t given_count, Assumption *implied,
                     uint32_t implied_count);
// The proved lower and upper bound of each term, for solutions that are still to come.
void engine_root_bounds(const Engine *e, const int32_t *terms, uint32_t count, int64_t *bounds);
// From then on, what holds at the root may hold only within 64 bits.
bool engine_has_met_limit(const Engine *e);
// The natural logarithms of the search space ruled out since the restart, and of the space then.
void engine_measure(const Engine *e, double *pruned, double *whole);

// These two end the run. The sum must stay within 2^60; its new term serves in both of them, in
// assumptions and in engine_root_bounds.
Outcome engine_add_sum(Engine *e, const int32_t *terms, const int64_t *weights, uint32_t count,
                       int32_t *total);
Outcome engine_limit_sum(Engine *e, const int32_t *terms, const int64_t *weights, uint32_t count,
                         int64_t limit);

// Ends the run, and works on the root's relaxation for about so long. What that proves is kept.
Outcome engine_relax(Engine *e, const RootWork *work, RootReport *report);

bool engine_has_assertions(void);
// With assertions, after engine_prepare and before any solution: from now on, the first step that
// wrongly excludes this solution is refused. There is a value and a flag per term. If it `extends`,
// the engine checks the values and finds those of its other variables, which may change the order
// of the search. Engines that share must all watch, from after engine_start_sharing.
Outcome engine_watch_solution(Engine *e, const int64_t *values, const uint8_t *has_value,
                              bool extends);

#endif
