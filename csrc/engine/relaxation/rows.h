// How a constraint states the linear inequalities that it implies.
#ifndef ENGINE_RELAXATION_ROWS_H
#define ENGINE_RELAXATION_ROWS_H

#include "engine/core/propagator.h"
#include "engine/core/sum.h"

// At the root: whether products of two such values, and of their scales, are safe in a Sum.
static inline bool is_moderate(const Engine *e, View x) {
    return lb(e, x) >= -(1 << 30) && ub(e, x) <= 1 << 30;
}

// For a propagator's `relax`, at the root. They take the sum over, and leave out rows with very
// large numbers.

// enabled -> sum <= 0
void add_row(Engine *e, Sum sum, Lit enabled);
// sum = 0
void add_equation_row(Engine *e, Sum sum);

// A solution chooses one tuple, and a literal is true exactly if the chosen tuple has it in the
// same place. Tables, functions and the layers of a decision diagram are all of this form.
typedef struct {
    const Lit *literals; // tuple by tuple
    u32 arity, count;
} Tuples;

void add_tuple_rows(Engine *e, Tuples tuples);
// For an encoding into clauses, which has no propagator to ask later: room for tuples that will be
// relaxed. Null if too many are kept already.
Lit *keep_tuples(Engine *e, u32 arity, u32 count);

// For a propagator's `separate`, at any level. A cut may rest on root bounds only.

double relaxed_value(const Engine *e, Operand x);
void add_to_cut(Engine *e, i64 coefficient, Operand x);
// The terms that were added sum to at most `limit`. It is kept if the relaxation violates it.
void finish_cut(Engine *e, i128 limit);

// The makespan that the objective stands for, if it does: in every solution,
// makespan >= x + tail. False if no chain of precedences leads from x to the objective.
bool find_tail(Engine *e, View x, View *makespan, i64 *tail);

#endif
