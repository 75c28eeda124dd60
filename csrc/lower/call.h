// One constraint of the model, on its way into the engine.
//
// A lowering works at the root. It need not check for failure: a failed fact ends the search and
// unwinds to the API call. What it takes from the scratch arena is freed when it returns.
#ifndef LOWER_CALL_H
#define LOWER_CALL_H

#include "engine/core/sum.h"
#include "engine/encodings/encoding.h"
#include "lower/terms.h"

typedef struct {
    const Model *model;
    const Constraint *constraint;
    Kind kind;
    Strength strength;
} Call;

typedef void Lowering(Engine *e, const Call *call);

#define DECLARE_LOWERING(NAME, name, parameters, traits, meaning, rule, lowering, ...)             \
    Lowering lowering;
KINDS(DECLARE_LOWERING)
#undef DECLARE_LOWERING
// For a constraint with an enforcement literal, unless its kind is REIFIABLE.
Lowering lower_enforced;
// Posts nothing (lower/indexicals.c).
void refuse_malformed_program(Engine *e, const Call *call);

static inline Term arg_term(const Call *call, u32 index) {
    return term_argument(call->model, call->constraint, index);
}

// A scalar counts as an array of one.
static inline TermArray arg_array(const Call *call, u32 index) {
    return array_argument(call->model, call->constraint, index);
}

static inline Ranges arg_set(const Call *call, u32 index) {
    return set_argument(call->model, call->constraint, index);
}

static inline u32 arg_length(const Call *call, u32 index) {
    return arg_array(call, index).count;
}

static inline i64 term_constant(const Engine *e, Term term) {
    assert(term_is_fixed(model_of(e), term));
    return term_min(model_of(e), term);
}

static inline i64 arg_constant(const Engine *e, const Call *call, u32 index) {
    return term_constant(e, arg_term(call, index));
}

static inline Operand arg_operand(Engine *e, const Call *call, u32 index) {
    return term_operand(e, arg_term(call, index));
}

static inline View arg_view(Engine *e, const Call *call, u32 index) {
    return term_view(e, arg_term(call, index));
}

// In scratch memory.
i64 *arg_constants(Engine *e, const Call *call, u32 index);
Operand *arg_operands(Engine *e, const Call *call, u32 index);
View *arg_views(Engine *e, const Call *call, u32 index);
Lit *arg_literals(Engine *e, const Call *call, u32 index);

// When the constraint must hold, and when its negation must.
static inline Lit when_holds(Engine *e, const Call *call) {
    return lowered_literal(e, call->constraint->enforcement);
}

static inline Lit when_fails(Engine *e, const Call *call) {
    return call->constraint->is_reified ? negate(when_holds(e, call)) : LIT_FALSE;
}

// For a constraint that says no more than one literal does.
void post_as_literal(Engine *e, const Call *call, Lit literal);
// The constraint is that some input is true; if `negated`, that none is (lower/booleans.c).
void post_any(Engine *e, const Call *call, const Lit *inputs, u32 count, bool negated);
// Of a linear constraint: its weighted terms less its bound, normalised (lower/linear.c).
Sum lowered_sum(Engine *e, const Constraint *c);
// Whether a root's weight might pass 64 bits. The sum then gets a new variable for each view.
bool has_huge_weights(const Model *m, const Constraint *c);

#endif
