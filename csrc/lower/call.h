// One constraint of the model, on its way into the engine.
//
// A poster works at the root. It need not check for failure: a failed fact ends the search and
// unwinds to the API call. What it takes from the scratch arena is freed when it returns.
#ifndef LOWER_CALL_H
#define LOWER_CALL_H

#include "engine/core/sum.h"
#include "engine/encodings/encoding.h"
#include "lower/terms.h"

typedef struct {
    const i32 *pool;
    const i32 *arguments;
    Strength strength;
    int variant;     // from the poster's row in the table
    i32 control;     // the Boolean term that enforces the constraint; TERM_TRUE if there is none
    bool equivalent; // reified: the constraint also enforces the Boolean
} Call;

typedef enum {
    FORM_PLAIN,
    FORM_REIFIABLE, // NAME_reif and NAME_imp take a control as their last argument
    FORM_GATE       // NAME is reified on its last argument, NAME_imp half-reified
} Form;

typedef struct {
    const char *predicate;
    void (*post)(Engine *e, const Call *call);
    Form form;
    int variant;
    void (*unify)(Engine *e, const Call *call); // optional
} Poster;

typedef struct {
    const i32 *terms;
    u32 count;
} TermArray;

// Without a variant or a control.
static inline Call call_in_row(const Constraints *constraints, u32 row) {
    return (Call){.pool = constraints->pool,
                  .arguments = constraints->arguments + 2 * (size_t)constraints->arity * row,
                  .strength = constraints->strength[row],
                  .control = TERM_TRUE};
}

static inline i32 arg_term(const Call *call, u32 index) {
    return call->arguments[2 * (size_t)index];
}

// A scalar counts as an array of one.
static inline TermArray arg_array(const Call *call, u32 index) {
    const i32 *argument = call->arguments + 2 * (size_t)index;
    return argument[1] < 0 ? (TermArray){argument, 1}
                           : (TermArray){call->pool + argument[0], (u32)argument[1]};
}

static inline u32 arg_length(const Call *call, u32 index) {
    return arg_array(call, index).count;
}

static inline i64 term_constant(const Engine *e, i32 term) {
    return e->terms->table.lower[term];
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

static inline Lit arg_literal(Engine *e, const Call *call, u32 index) {
    return term_literal(e, arg_term(call, index));
}

// In scratch memory.
i64 *arg_constants(Engine *e, const Call *call, u32 index);
Operand *arg_operands(Engine *e, const Call *call, u32 index);
View *arg_views(Engine *e, const Call *call, u32 index);
Lit *arg_literals(Engine *e, const Call *call, u32 index);

// When the constraint must hold, and when its negation must.
static inline Lit when_holds(Engine *e, const Call *call) {
    return term_literal(e, call->control);
}

static inline Lit when_fails(Engine *e, const Call *call) {
    return call->equivalent ? negate(when_holds(e, call)) : LIT_FALSE;
}

// For a constraint that says no more than one literal does.
void post_as_literal(Engine *e, const Call *call, Lit literal);

// For a call with the arguments (weights, terms, total): sum(weights * terms) - total.
Sum weighted_sum(Engine *e, const Call *call);

#endif
