// The model's terms as engine objects. A root gets its variable or literal only when it is first
// needed, so that a reifying Boolean can be the literal that it stands for.
#ifndef LOWER_TERMS_H
#define LOWER_TERMS_H

#include "engine/core/operand.h"
#include "lower/api.h"
#include "model/constraints.h"

typedef struct {
    Lit literal; // it has two values, and this says that it takes the upper; or NONE
    Var var;     // or NONE. Beside a literal, the 0/1 integer that mirrors it.
} Realization;

struct Terms {
    const Model *model;
    Realization *roots;
    i64 *checked_values;                  // per root, for lower/enforced.c
    IndexVec propagator_rows;             // by id, for those that lowering made
    struct SumIndex *sum_index;           // for lower/graph_sums.c
    struct LargeAccesses *large_accesses; // for lower/large_element.c
};

static inline const Model *model_of(const Engine *e) {
    return e->terms->model;
}

// Realizes the roots whose domains have holes.
void declare_terms(Engine *e, const Model *m);
// Realizes the others, and names every term to the engine.
void realize_terms(Engine *e);

Operand term_operand(Engine *e, Term term);
View term_view(Engine *e, Term term);
Lit term_literal(Engine *e, Term term);
// Makes a literal of the model equivalent to one of the engine: that one itself, if it has none
// yet.
void define_literal(Engine *e, Literal defined, Lit literal);
// Of a term that is realized.
Operand realized_operand(const Engine *e, Term term);

static inline Lit lowered_literal(Engine *e, Literal literal) {
    return term_literal(e, term_of(literal)) ^ is_negative(literal);
}

#endif
