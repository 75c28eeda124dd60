// The state of the search, which lasts across slices.
#ifndef SEARCH_SEARCH_H
#define SEARCH_SEARCH_H

#include "branching/steps.h"
#include "core/operand.h"

// Without learning: a decision whose subtree is done, under the first `level` decisions.
typedef struct {
    Atom decision;
    u32 level;
} Refutation;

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

struct Search {
    bool optimizing;
    Operand objective; // minimised
    i64 cap;           // solutions to come must not exceed it
    bool at_solution;

    VEC(Step *) steps;
    i64 first_open_step; // trailed

    OperandList decisions;
    i64 first_open_integer, first_open_boolean; // trailed
    Var last_guess;

    VEC(Assumed) assumed;
    i64 next_assumed; // trailed

    VEC(Refutation) refutations;

    OperandList outputs;
    u8 *output_integers, *output_booleans; // which variables the outputs fix
    u32 output_integer_count, output_boolean_count;
};

// search/branch.c: false if everything is fixed.
bool choose_decision(Engine *e, const Slice *slice, Atom *decision);

// search/backtracking.c: search without learning.
// Backtracks, and forgets what was refuted above the level.
void backtrack_refutations(Engine *e, u32 level);
// Takes back the last decision and asserts its negation.
void refute_last_decision(Engine *e);
// Goes to the root, keeping as clauses what the abandoned branch had refuted.
void restart_with_nogoods(Engine *e);

// search/solutions.c
void record_solution(Engine *e);
// Rules out the solution at hand, and all that are no better or look the same. Returns false if
// that leaves a conflict to resolve.
bool leave_solution(Engine *e);

// search/search.c: deals with the conflict at hand. False if the assumptions have failed.
bool resolve_conflict(Engine *e);

#endif
