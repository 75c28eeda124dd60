// The values of an integer, and the literals that speak of them.
#ifndef ENGINE_CORE_DOMAIN_H
#define ENGINE_CORE_DOMAIN_H

#include "engine/core/trail.h"

// Root domains (engine/core/holes.c).

static inline bool has_root_holes(const Engine *e, Var x) {
    return e->sides[x].has_holes;
}

// INT64_MAX if there is none. Looks at the holes only, not at the bounds.
i64 root_value_at_least(const Engine *e, Var x, i64 value);
i64 weakest_equivalent_bound(const Engine *e, Var x, i64 bound);
// At the root: keeps only the values in these sorted, disjoint ranges.
void var_restrict(Engine *e, Var x, const Range *ranges, u32 count);

// Bound literals (engine/core/bound_literals.c).

static inline Lit weaker_literal(const Engine *e, Lit literal) {
    return negate(e->meaning[negate(literal)].stronger);
}

static inline Lit stronger_literal(const Engine *e, Lit literal) {
    return e->meaning[literal].stronger;
}

// The weakest bound literal of x that is not true, or LIT_FALSE.
static inline Lit pending_literal(const Engine *e, Var x) {
    return e->sides[x].pending;
}

// [x >= bound], made on demand at any level, with its present truth value.
Lit var_ge_literal(Engine *e, Var x, i64 bound);
// The same for a learnt clause: on a wide domain, the literal goes when its clauses have gone.
Lit transient_ge_literal(Engine *e, Var x, i64 bound);
void link_bound_literal(Engine *e, Lit literal, Var x, i64 bound, Lit weaker, Lit stronger);
void unlink_bound_literal(Engine *e, Lit literal);

static inline Lit literal_of_atom(Engine *e, Atom atom) {
    return atom.is_bound ? var_ge_literal(e, atom.subject, atom.bound) : atom.subject;
}

// Equality literals (engine/core/equality_literals.c).

static inline i64 value_in_slot(const Integer *integer, u32 slot) {
    return integer->values ? integer->values[slot] : integer->first + slot;
}

// The first slot whose value is at least `value`.
static inline u32 slot_at_least(const Integer *integer, i64 value) {
    if (!integer->values) {
        u64 distance = (u64)value - (u64)integer->first;
        return value <= integer->first     ? 0
               : distance < integer->count ? (u32)distance
                                           : integer->count;
    }
    return first_at_least(integer->values, integer->count, value);
}

// The equality literals of an integer lie in slots, by rising value of its positive side.
static inline u32 eq_slot_count(const Engine *e, Var x) {
    return integer_of(e, x)->count;
}

static inline u32 eq_slot_at_least(const Engine *e, Var x, i64 value) {
    return slot_at_least(integer_of(e, x), value);
}

static inline Lit eq_slot_literal(const Engine *e, Var x, u32 slot) {
    assert(slot < eq_slot_count(e, x));
    return integer_of(e, x)->equals[slot];
}

static inline i64 eq_slot_value(const Engine *e, Var x, u32 slot) {
    assert(slot < eq_slot_count(e, x));
    return value_in_slot(integer_of(e, x), slot);
}

// Whether every value has its literal.
static inline bool is_fully_encoded(const Engine *e, Var x) {
    return integer_of(e, x)->complete;
}

// [x = value] if the table has it, else NONE.
static inline Lit find_eq_literal(const Engine *e, Var x, i64 value) {
    const Integer *integer = integer_of(e, x);
    value = x & 1 ? -value : value;
    u32 slot = slot_at_least(integer, value);
    return slot < integer->count && value_in_slot(integer, slot) == value ? integer->equals[slot]
                                                                          : NONE;
}

// [x = value]. Below the root, a new one can be made only for a value of an unfixed variable
// that lies within its bounds.
Lit var_eq_literal(Engine *e, Var x, i64 value);
// At the root: gives every value its literal. The caller sees to it that they are few enough.
void var_encode(Engine *e, Var x);

static inline bool var_contains(const Engine *e, Var x, i64 value) {
    if (value < var_lb(e, x) || value > var_ub(e, x))
        return false;
    Lit literal = find_eq_literal(e, x, value);
    if (literal != NONE)
        return !is_false(e, literal);
    return !e->sides[x].has_holes || root_value_at_least(e, x, value) == value;
}

// The least remaining value that is at least `value`; INT64_MAX if there is none.
i64 var_next_value(const Engine *e, Var x, i64 value);
// The number of values, saturated. Exact once the clauses have propagated.
i64 var_size(const Engine *e, Var x);
// The value with `rank` smaller ones.
i64 var_value_of_rank(const Engine *e, Var x, i64 rank);

#endif
