// How a propagator's `linearize` states what its constraint implies under the present domains.
//
// A statement is any number of conditions, then one or more alternatives, then end_statement. It
// says that wherever the conditions hold, so does an alternative. That must be true of all
// integers, not just those of 64 bits. A statement whose numbers are too large is left out.
#ifndef ENGINE_CORE_LINEARIZE_H
#define ENGINE_CORE_LINEARIZE_H

#include "engine/core/operand.h"

typedef struct Linearization Linearization;

typedef enum { AT_MOST_ZERO, EXACTLY_ZERO } SumIs;

// A condition, which holds now.
void given(Linearization *l, Atom condition);
// Makes the literal a condition. If that returns false, there is no statement to make.
bool given_literal(Linearization *l, Lit literal);
// An atom that would allow stronger statements once it is decided, either way.
void suggest_case(Linearization *l, Atom atom);

// These add to the sum of the present alternative.
void state_operand(Linearization *l, i128 coefficient, Operand x);
void state_product(Linearization *l, i128 a, i128 b);
void end_alternative(Linearization *l, SumIs relation);
void end_statement(Linearization *l);

// x * y = result, for lemmas that take several constraints into account.
void note_product(Linearization *l, View x, View y, View result);

// Whether some statement has the variable. A global need only speak of those that do.
bool is_stated(const Linearization *l, View x);

static inline void state_view(Linearization *l, i128 coefficient, View x) {
    state_operand(l, coefficient, view_operand(x));
}

static inline void state_constant(Linearization *l, i128 constant) {
    state_product(l, constant, 1);
}

// The alternative x + gap <= y, or x + gap = y.
static inline void state_difference(Linearization *l, View x, i64 gap, View y, SumIs relation) {
    state_view(l, 1, x);
    state_view(l, -1, y);
    state_constant(l, gap);
    end_alternative(l, relation);
}

static inline void given_ge(Linearization *l, View x, i64 bound) {
    given(l, ge_atom(view_operand(x), bound));
}

static inline void given_fixed(const Engine *e, Linearization *l, View x) {
    assert(is_fixed(e, x));
    given_ge(l, x, lb(e, x));
    given_ge(l, minus(x), -lb(e, x));
}

// A bound that stands for infinity is no condition.
static inline bool has_finite_lb(const Engine *e, View x) {
    return var_lb(e, x.var) > -VALUE_LIMIT;
}

#endif
