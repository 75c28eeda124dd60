// Loading a model into an engine.
#ifndef LOWER_API_H
#define LOWER_API_H

#include "engine/api.h"
#include "model/api.h"

// The model must be concluded, and is borrowed for the engine's lifetime. The engine's terms are
// the model's; one that presolve has eliminated is the constant zero. The row of a refusal is a
// FlatZinc constraint, or UINT32_MAX.
Outcome engine_lower(Engine *e, const Model *m);

// For a step that searches sets: set i has the Booleans members[starts[i]] up to
// members[starts[i + 1]], for the elements at the same places.
typedef struct {
    const uint32_t *starts;
    const int32_t *members;
    const int64_t *elements;
} SetMembers;

Outcome engine_add_search_step(Engine *e, const SearchStep *given, const SetMembers *sets);

// Once, at any time after engine_prepare. The network's rows are the model's constraints.
Outcome engine_build_network(Engine *e, const int32_t *terms, uint32_t count);

// Gives the model's small equations a propagator for their values. It starts at bounds strength,
// where it sleeps. A later call renews the same offers.
Outcome engine_offer_equations(Engine *e);

// Whether the model has a cumulative or a disjunctive.
bool engine_has_tasks(const Engine *e);
// At any time after engine_prepare; it ends the run. Finds the tasks that exclude one another
// across resources, and gives BRANCH_ORDERS its pairs of tasks. Those are counted in `pairs`.
Outcome engine_order_tasks(Engine *e, uint32_t *pairs);

#endif
