// Loading a model into an engine.
//
// Order of calls: engine_declare, engine_unify for every group of constraints, engine_simplify,
// engine_post for every group, engine_post_derived, engine_realize.
#ifndef LOWER_API_H
#define LOWER_API_H

#include "engine/api.h"

// The model's variables and constants. The arrays are borrowed for the engine's lifetime.
typedef struct {
    uint32_t count;
    const uint8_t *kind;
    const int64_t *lower, *upper;
    const int32_t *domain;  // index into the set table, or -1
    const int32_t *members; // first member Boolean of a set variable, or -1
    const uint32_t *set_starts;
    const int64_t *ranges;
} TermTable;

// Calls of one predicate. An argument is (start in the pool, length), or (term, -1).
typedef struct {
    const char *predicate;
    const int32_t *pool;
    const int32_t *arguments;
    const uint8_t *strength;
    uint32_t rows, arity;
} Constraints;

Outcome engine_declare(Engine *e, const TermTable *terms);
// Makes views of the variables that these constraints equate. They must still be posted.
Outcome engine_unify(Engine *e, const Constraints *constraints);
// Marks, with a byte for each row of each group in turn, the constraints that need no posting.
Outcome engine_simplify(Engine *e, const Constraints *groups, uint32_t count, uint8_t *redundant);
Outcome engine_post(Engine *e, const Constraints *constraints);
// Posts the constraints that the simplifier found hidden among the others.
Outcome engine_post_derived(Engine *e);
// Ends the posting, and gives the engine an operand for every term.
Outcome engine_realize(Engine *e);
Outcome engine_add_search_step(Engine *e, const SearchStep *given);

// The network, once, at any time after engine_prepare: first every group, then the variables.
Outcome engine_link(Engine *e, const Constraints *constraints);
Outcome engine_build_network(Engine *e, const int32_t *terms, uint32_t count);

// Gives small ones among these int_lin_eq constraints a propagator for their values. It starts at
// bounds strength, where it sleeps. A later call renews the same offers.
Outcome engine_offer_equations(Engine *e, const Constraints *equations);

#endif
