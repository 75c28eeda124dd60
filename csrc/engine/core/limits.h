// Keeps proofs honest about variables that have no bound.
//
// Such a variable gets an "open" bound at VALUE_LIMIT. A reason that uses it holds only within
// 64 bits, so it has the guard literal too, which the search assumes on level 1. At the root,
// such inferences are vetoed and their propagator is parked until the guard is assumed. If the
// guard itself is refuted, the search is over but has proved nothing.
#ifndef ENGINE_CORE_LIMITS_H
#define ENGINE_CORE_LIMITS_H

#include "engine/core/state.h"

static inline bool is_open(const Engine *e, Var x) {
    return (e->level ? e->sides[x].root : e->lb[x]) == -VALUE_LIMIT;
}

void record_open_bound(Engine *e);
void because_limit(Engine *e);
bool is_vetoed(Engine *e, Reason reason, Atom conclusion);
// Drops the machinery if root propagation has bounded every variable.
void review_open_bounds(Engine *e);
void assume_guard(Engine *e);
// For search without learning: records whether the conflict depends on the guard.
void trace_conflict_to_guard(Engine *e);
_Noreturn void fail_at_root(Engine *e);

#endif
