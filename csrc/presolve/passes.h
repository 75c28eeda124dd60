// The passes over the whole model, in the order in which they run in each round.
#ifndef PRESOLVE_PASSES_H
#define PRESOLVE_PASSES_H

#include "presolve/presolver.h"

enum {
    LOSES_SOLUTIONS = 1,
    RUNS_ONCE = 2, // in the first round only
    RUNS_LAST = 4  // after the last round
};

// clang-format off
#define PASSES(ROW) \
    ROW(remove_unused_results, 0) \
    ROW(recognise_squares, RUNS_ONCE) \
    ROW(recognise_encodings, 0) \
    ROW(merge_duplicates, 0) \
    ROW(merge_order_literals, 0) \
    ROW(merge_equivalent_literals, 0) \
    ROW(recognise_no_overlap, RUNS_ONCE) \
    ROW(dissolve_integers, 0) \
    ROW(subsume_clauses, 0) \
    ROW(eliminate_booleans, 0) \
    ROW(combine_parallel_sums, 0) \
    ROW(recognise_all_different, RUNS_ONCE) \
    ROW(substitute_variables, 0) \
    ROW(find_strides, 0) \
    ROW(strengthen_dual_bounds, LOSES_SOLUTIONS) \
    ROW(bound_dominated_variables, LOSES_SOLUTIONS | RUNS_ONCE) \
    ROW(weaken_reifications, RUNS_LAST | LOSES_SOLUTIONS) \
    ROW(break_symmetry, RUNS_LAST | LOSES_SOLUTIONS)
// clang-format on

#define DECLARE_PASS(pass, traits) Pass pass;
PASSES(DECLARE_PASS)
#undef DECLARE_PASS

#endif
