// The state of the search, which lasts across slices.
#ifndef ENGINE_SEARCH_SEARCH_H
#define ENGINE_SEARCH_SEARCH_H

#include "engine/branching/orders.h"
#include "engine/branching/steps.h"
#include "engine/core/operand.h"
#include "engine/search/api.h"
#include "engine/search/hooks.h"

// Without learning: a decision whose subtree is done, under the first `level` decisions.
typedef struct {
    Atom decision;
    u32 level;
} Refutation;

// Under d-way branching: a variable whose values are being tried in turn.
typedef struct {
    Operand x;
    u32 level;    // of those decisions
    u32 start;    // of its values in `untried`
    u32 voted_on; // the network's variable, if the advisors order its values; or NONE
} Fork;

typedef struct {
    Atom atom;
    u32 source; // index among the slice's assumptions
    u32 level;  // where it was decided, or 0 if it held already
    bool in_core;
} Assumed;

typedef struct {
    Operand *items;
    u32 count;
    i64 first_open; // those before it are fixed (trailed)
} OperandList;

// How learnt clauses have moved a lower bound.
typedef struct {
    i64 bound, step; // the last ones
    u32 small_steps;
    BackOff back_off;
} Gait;

typedef struct {
    VEC(Gait) gaits; // per Var
    u64 wasted_ticks;
} Shaving;

struct Search {
    SearchHooks hooks;
    bool at_solution;

    Steps steps;
    TaskOrders orders;

    OperandList decisions;
    i64 first_open_integer, first_open_boolean, first_open_column; // trailed
    Var last_guess;
    u32 target_size; // before any solution: the longest consistent trail of late

    VEC(Assumed) assumed;
    i64 next_assumed, tolerance; // trailed
    u32 first_soft;
    bool core_is_proved;

    double log_pruned, log_whole; // see engine_measure

    VEC(Refutation) refutations;
    Shaving shaving;

    Vote vote; // has a value if the last choice of a decision was the advisors'
    VEC(Fork) forks;
    VEC(i64) untried;
    i64 forced_nodes; // on the branch: assignments of a last value, which open no level (trailed)

    OperandList outputs;
    u8 *output_integers, *output_booleans; // which variables the outputs fix
    u32 output_integer_count, output_boolean_count;
};

// Puts many atoms on the one level above `base_level`. False on a conflict.
static inline bool impose_atom(Engine *e, Atom atom, u32 base_level) {
    if (atom_is_true(e, atom))
        return true;
    if (e->level > base_level)
        return set_atom(e, atom, reason_of_kind(REASON_DECISIONS, 0));
    decide(e, atom);
    return true;
}

static inline bool follows_relaxation(const Slice *slice) {
    return slice->branching == BRANCH_RELAXATION || slice->branching == BRANCH_DIVE;
}

static inline void count_node(Engine *e) {
    u64 depth = e->level + (u64)e->search->forced_nodes;
    e->stats.nodes++;
    if (depth > e->stats.peak_depth)
        e->stats.peak_depth = depth;
}

// The values of domains up to this size are tried one by one, by a heuristic and by a fork.
enum { LEXICAL_SIZE = 1000 };

// engine/search/branch.c: false if everything is fixed.
bool choose_decision(Engine *e, const Slice *slice, Atom *decision);

// At a conflict, before any solution: guided search heads for the longest consistent assignment.
void update_target(Engine *e);

// engine/search/backtracking.c: search without learning.
// Backtracks, and forgets what was refuted above the level.
void backtrack_refutations(Engine *e, u32 level);
// Takes back the last decision, and asserts its negation unless it belongs to a fork. False if it
// was the fork's last value, which is a conflict at the level above.
bool refute_last_decision(Engine *e);
// Goes to the root, keeping as clauses what the abandoned branch had refuted.
void restart_with_nogoods(Engine *e);

// engine/search/forks.c: d-way branching.
// Makes the decision, and a fork for it if it gives a variable a value.
void open_fork(Engine *e, Atom decision);
// Whether the search has just come back to its last fork.
static inline bool awaits_next_value(const Engine *e) {
    return e->search->forks.size && VEC_LAST(e->search->forks).level > e->level;
}
// Then: false if that has no value left, and is gone.
bool keep_fork_open(Engine *e);
void take_next_value(Engine *e);
// Those above the level.
void drop_forks(Engine *e, u32 level);
// For a variable of the network that propagation has fixed. It counts as a node.
void assign_last_value(Engine *e, u32 variable);

// engine/search/shaving.c: after learning from a conflict. It may learn more, and jump back
// further.
void shave_if_creeping(Engine *e);

// engine/search/solutions.c
void record_solution(Engine *e, bool plateau);
// Rules out the solution at hand, and all that are no better or look the same. Returns false if
// that leaves a conflict to resolve.
bool leave_solution(Engine *e);

// engine/search/assumptions.c
void read_assumptions(Engine *e, const Slice *slice);
// Makes the next one that does not hold yet. OUTCOME_SOLUTION means that there is none.
Outcome make_assumption(Engine *e);
// Whether some may have yet to be made.
bool awaits_assumptions(const Engine *e);
// Whether the last decision is an assumption that may not be dropped.
bool is_hard_level(const Engine *e);
// For a conflict among the assumptions. Without learning, all that were made count.
void find_core(Engine *e);

// engine/search/search.c: leaves the solution at hand, if any, and the branch.
void return_to_root(Engine *e);
// The same, and propagates there.
void settle_at_root(Engine *e);

// Counts the conflict, learns from it and jumps back.
void analyze_conflict(Engine *e);

// engine/search/setup.c
void set_up_search(Engine *e);
// For a step on sets, the caller sets `of_sets` and lists the members.
Step *add_step(Engine *e, const SearchStep *given);

// engine/search/watch.c: the debug solution may be excluded once there is one as good, by the
// objective as it is minimised, or once it has itself been found.
void outdo_debug_solution(Engine *e, i64 objective);
// At a solution, if has_debug_solution.
void compare_debug_solution(Engine *e);

#endif
