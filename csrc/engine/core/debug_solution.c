#include "engine/core/debug_solution.h"

#include <stdio.h>
#include <stdlib.h>

#include "engine/core/propagator.h"
#include "engine/core/sum.h"

enum { MESSAGE_SIZE = 256 };

void start_debug_solution(Engine *e) {
    assert(e->level == 0);
    retire_debug_solution(e);
    e->debug_solution = ALLOCATE(e, DebugSolution, 1);
    e->debug_solution->step = "loading";
}

void retire_debug_solution(Engine *e) {
    if (!e->debug_solution)
        return;
    free(e->debug_solution->integers.items);
    free(e->debug_solution->booleans.items);
    e->debug_solution = NULL;
    e->had_debug_solution = true;
}

void blame_debug_step(Engine *e, const char *what, const Propagator *owner) {
    char *text = ALLOCATE(e, char, MESSAGE_SIZE);
    (void)snprintf(text, MESSAGE_SIZE, "the known solution is excluded by %s%s%s, during %s", what,
                   owner ? " of the propagator " : "", owner ? owner->type->name : "",
                   e->debug_solution->step);
    refuse(e, text);
}

static i64 var_debug_value(const Engine *e, Var x) {
    const DebugSolution *known = e->debug_solution;
    i64 value = x >> 1 < known->integers.size ? known->integers.items[x >> 1] : NO_DEBUG_VALUE;
    return value != NO_DEBUG_VALUE && (x & 1) ? -value : value;
}

// 1, 0 or NO_DEBUG_VALUE. A literal that was made during the search gets it from its meaning.
static i64 atom_debug_value(const Engine *e, Atom atom) {
    if (atom.is_bound) {
        i64 value = var_debug_value(e, atom.subject);
        return value == NO_DEBUG_VALUE ? value : value >= atom.bound;
    }
    Lit literal = atom.subject;
    if (literal <= LIT_FALSE)
        return literal == LIT_TRUE;
    if (has_role(e, literal, ROLE_BOUND | ROLE_EQUALS | ROLE_DIFFERS)) {
        Meaning meaning = meaning_of(e, literal);
        i64 value = var_debug_value(e, meaning.var);
        if (value != NO_DEBUG_VALUE)
            return has_role(e, literal, ROLE_BOUND)
                       ? value >= meaning.value
                       : (value == meaning.value) == has_role(e, literal, ROLE_EQUALS);
    }
    const DebugSolution *known = e->debug_solution;
    i64 value =
        literal >> 1 < known->booleans.size ? known->booleans.items[literal >> 1] : NO_DEBUG_VALUE;
    return value == NO_DEBUG_VALUE ? value : value ^ (literal & 1);
}

i64 debug_value(const Engine *e, Operand x) {
    i64 inner = is_literal(x)          ? atom_debug_value(e, literal_atom(x.literal))
                : x.view.var >> 1 == 0 ? 0
                                       : var_debug_value(e, x.view.var);
    return inner == NO_DEBUG_VALUE ? inner : view_value(x.view, inner);
}

bool set_debug_value(Engine *e, Operand x, i64 value) {
    DebugSolution *known = e->debug_solution;
    if (!is_literal(x) && x.view.var >> 1 == 0)
        return value == x.view.offset;
    i64 inner;
    if (value == NO_DEBUG_VALUE || !var_value(x.view, value, &inner) ||
        !operand_contains(e, x, value))
        return false;
    if (debug_value(e, x) != NO_DEBUG_VALUE)
        return debug_value(e, x) == value;
    while (known->integers.size < e->int_count)
        VEC_PUSH(e, known->integers, NO_DEBUG_VALUE);
    while (known->booleans.size < e->bool_count)
        VEC_PUSH(e, known->booleans, NO_DEBUG_VALUE);
    if (is_literal(x))
        known->booleans.items[x.literal >> 1] = inner ^ (x.literal & 1);
    else
        known->integers.items[x.view.var >> 1] = x.view.var & 1 ? -inner : inner;
    return true;
}

// False if a summand has no value, or the total is beyond 128 bits.
static bool evaluate(const Engine *e, Sum sum, i128 *total) {
    *total = sum.constant;
    for (u32 i = 0; i < sum.count; i++) {
        i64 value = debug_value(e, summand_operand(sum.items[i]));
        i128 product;
        if (value == NO_DEBUG_VALUE ||
            __builtin_mul_overflow(sum.items[i].coefficient, value, &product) ||
            __builtin_add_overflow(*total, product, total))
            return false;
    }
    return true;
}

void define_debug_value(Engine *e, View x, Sum sum) {
    i128 total;
    if (has_debug_solution(e) && evaluate(e, sum, &total) &&
        !set_debug_value(e, view_operand(x), saturate(total)))
        blame_debug_step(e, "the bounds of a new sum", NULL);
}

void forget_debug_value(Engine *e, Lit literal) {
    if (literal >> 1 < e->debug_solution->booleans.size)
        e->debug_solution->booleans.items[literal >> 1] = NO_DEBUG_VALUE;
}

void follow_debug_decision(Engine *e, Atom decision) {
    u32 *agreeing = &e->debug_solution->agreeing_levels;
    if (*agreeing >= e->level - 1)
        *agreeing = e->level - (atom_debug_value(e, decision) != 1);
}

static bool is_on_path(const Engine *e) {
    return e->level <= e->debug_solution->agreeing_levels;
}

void check_debug_inference(Engine *e, Atom atom, Reason reason) {
    if (!is_on_path(e) || atom_debug_value(e, atom) != 0)
        return;
    if (e->running)
        blame_debug_step(e, "an inference", e->running);
    blame_debug_step(e,
                     e->level                     ? "an inference"
                     : reason.kind == REASON_FACT ? "a root fact"
                                                  : "an inference at the root",
                     NULL);
}

// Without learning, propagators need not give their reasons in full.
static bool antecedents_hold(const Engine *e, u32 start) {
    if (!e->settings.learning || !e->explaining)
        return false;
    for (u32 i = start; i < antecedent_count(e); i++) {
        Atom premise = atom_at(e, antecedent_at(e, i).position);
        premise.bound = antecedent_at(e, i).bound;
        if (atom_debug_value(e, premise) != 1)
            return false;
    }
    return true;
}

void check_debug_conflict(Engine *e) {
    if (is_on_path(e) || (e->running && antecedents_hold(e, e->reason_start)))
        blame_debug_step(e, "a conflict", e->running);
}

void check_debug_reason(Engine *e, u32 start, Atom conclusion, const Propagator *owner) {
    if (atom_debug_value(e, conclusion) == 0 && antecedents_hold(e, start))
        blame_debug_step(e, owner ? "an explanation" : "a stored explanation", owner);
}

void check_debug_clause(Engine *e, const Lit *literals, u32 count, const char *what) {
    for (u32 i = 0; i < count; i++)
        if (atom_debug_value(e, literal_atom(literals[i])) != 0)
            return;
    blame_debug_step(e, what, NULL);
}

void check_debug_sum(Engine *e, Sum sum, Lit enabled, const char *what) {
    i128 total;
    if (atom_debug_value(e, literal_atom(enabled)) == 1 && evaluate(e, sum, &total) && total > 0)
        blame_debug_step(e, what, NULL);
}
