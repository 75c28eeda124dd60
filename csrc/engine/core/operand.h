// Operands: views and two-valued integers, handled alike.
#ifndef ENGINE_CORE_OPERAND_H
#define ENGINE_CORE_OPERAND_H

#include "engine/core/view.h"

static inline Operand view_operand(View x) {
    return (Operand){x, NONE};
}

static inline Operand literal_operand(Lit literal) {
    return (Operand){{1, 0, VAR_ZERO}, literal};
}

static inline bool is_literal(Operand x) {
    return x.literal != NONE;
}

static inline Operand operand_minus(Operand x) {
    if (!is_literal(x))
        return view_operand(minus(x.view));
    return (Operand){{x.view.scale, -x.view.offset - x.view.scale, VAR_ZERO}, negate(x.literal)};
}

static inline i64 operand_lb(const Engine *e, Operand x) {
    return is_literal(x) ? view_value(x.view, is_true(e, x.literal)) : lb(e, x.view);
}

static inline i64 operand_ub(const Engine *e, Operand x) {
    return is_literal(x) ? view_value(x.view, !is_false(e, x.literal)) : ub(e, x.view);
}

static inline bool operand_is_fixed(const Engine *e, Operand x) {
    return is_literal(x) ? is_assigned(e, x.literal) : is_fixed(e, x.view);
}

// In the last solution.
static inline i64 best_value(const Engine *e, Operand x) {
    return view_value(x.view, is_literal(x) ? e->best_phase[x.literal >> 1] == (x.literal & 1)
                                            : var_best(e, x.view.var));
}

static inline i64 operand_size(const Engine *e, Operand x) {
    return is_literal(x) ? 2 - is_assigned(e, x.literal) : domain_size(e, x.view);
}

static inline bool operand_contains(const Engine *e, Operand x, i64 value) {
    return is_literal(x) ? value == operand_lb(e, x) || value == operand_ub(e, x)
                         : contains(e, x.view, value);
}

// The least remaining value that is at least `value`; INT64_MAX if there is none.
static inline i64 operand_next_value(const Engine *e, Operand x, i64 value) {
    if (!is_literal(x))
        return next_value(e, x.view, value);
    return value <= operand_lb(e, x)   ? operand_lb(e, x)
           : value <= operand_ub(e, x) ? operand_ub(e, x)
                                       : INT64_MAX;
}

// Whether operand_eq_literal has no literal left to make.
static inline bool has_value_literals(const Engine *e, Operand x) {
    return is_literal(x) || integer_of(e, x.view.var)->complete;
}

static inline Atom ge_atom(Operand x, i64 bound) {
    i64 inner = var_bound(x.view, bound);
    if (!is_literal(x))
        return bound_atom(x.view.var, inner);
    return literal_atom(inner <= 0 ? LIT_TRUE : inner == 1 ? x.literal : LIT_FALSE);
}

static inline Atom le_atom(Operand x, i64 bound) {
    return ge_atom(operand_minus(x), -bound);
}

static inline Lit operand_eq_literal(Engine *e, Operand x, i64 value) {
    if (!is_literal(x))
        return eq_literal(e, x.view, value);
    return value == view_value(x.view, 1)   ? x.literal
           : value == view_value(x.view, 0) ? negate(x.literal)
                                            : LIT_FALSE;
}

// At the root: removes all other values.
void restrict_operand(Engine *e, Operand x, Ranges values);

// Terms are the numbers by which the API knows operands. They count up from 0.
static inline Operand operand_of(const Engine *e, i32 term) {
    assert((u32)term < e->operands.size);
    return e->operands.items[term];
}

static inline i32 name_operand(Engine *e, Operand x) {
    VEC_PUSH(e, e->operands, x);
    return (i32)e->operands.size - 1;
}

// The terms so far are those that engine_solution reports.
static inline void close_solution_terms(Engine *e) {
    e->solution_size = e->operands.size;
}

#endif
