// Integers as propagators see them: scale * variable + offset. Constants are views too.
//
// Every value of a view fits in 64 bits. Bounds that are passed in may be any 64-bit number but
// INT64_MIN, so a result that could overflow goes through saturate() or saturated_add() first.
#ifndef ENGINE_CORE_VIEW_H
#define ENGINE_CORE_VIEW_H

#include "engine/core/domain.h"
#include "engine/core/reason.h"

static inline View view_of_var(Var x) {
    return (View){1, 0, x};
}

static inline View constant_view(i64 value) {
    return (View){1, value, VAR_ZERO};
}

static inline View minus(View x) {
    return (View){x.scale, -x.offset, negate(x.var)};
}

static inline bool same_view(View x, View y) {
    return x.var == y.var && x.scale == y.scale && x.offset == y.offset;
}

static inline i64 view_value(View x, i64 var_value) {
    return x.scale * var_value + x.offset;
}

static inline i64 lb(const Engine *e, View x) {
    return view_value(x, var_lb(e, x.var));
}

static inline i64 ub(const Engine *e, View x) {
    return view_value(x, var_ub(e, x.var));
}

static inline i64 root_lb(const Engine *e, View x) {
    return view_value(x, var_root_lb(e, x.var));
}

static inline i64 root_ub(const Engine *e, View x) {
    return view_value(x, var_root_ub(e, x.var));
}

static inline bool is_fixed(const Engine *e, View x) {
    return var_is_fixed(e, x.var);
}

static inline i64 lb_at(const Engine *e, View x, u32 position) {
    return view_value(x, var_lb_at(e, x.var, position));
}

static inline i64 ub_at(const Engine *e, View x, u32 position) {
    return -lb_at(e, minus(x), position);
}

// Whether sums of a few of its values are safe in 64 bits. Never true of an unbounded view.
static inline bool is_narrow(const Engine *e, View x) {
    return lb(e, x) >= -NARROW_LIMIT && ub(e, x) <= NARROW_LIMIT;
}

// x >= bound, as a bound on its variable.
static inline i64 var_bound(View x, i64 bound) {
    assert(x.scale > 0);
    i64 inner;
    if (LIKELY(x.scale == 1 && !__builtin_sub_overflow(bound, x.offset, &inner) &&
               inner != INT64_MIN))
        return inner;
    return saturate(ceil_div((i128)bound - x.offset, x.scale));
}

// The variable's value when x = value; false if there is none.
static inline bool var_value(View x, i64 value, i64 *result) {
    *result = var_bound(x, value);
    return (i128)x.scale * *result + x.offset == value;
}

static inline bool contains(const Engine *e, View x, i64 value) {
    i64 inner;
    return var_value(x, value, &inner) && var_contains(e, x.var, inner);
}

// The least remaining value that is at least `value`; INT64_MAX if there is none.
static inline i64 next_value(const Engine *e, View x, i64 value) {
    i64 inner = var_next_value(e, x.var, var_bound(x, value));
    return inner == INT64_MAX ? inner : view_value(x, inner);
}

#define EACH_VALUE(value, e, x)                                                                    \
    for (i64 value = next_value(e, x, lb(e, x)); value != INT64_MAX;                               \
         value = next_value(e, x, value + 1))

static inline i64 domain_size(const Engine *e, View x) {
    return var_size(e, x.var);
}

static inline bool set_lb(Engine *e, View x, i64 bound, Reason reason) {
    return bound <= lb(e, x) || raise_bound(e, x.var, var_bound(x, bound), reason);
}

static inline bool set_ub(Engine *e, View x, i64 bound, Reason reason) {
    assert(bound != INT64_MIN);
    return set_lb(e, minus(x), -bound, reason);
}

static inline void because_ge(Engine *e, View x, i64 bound) {
    because_var_ge(e, x.var, var_bound(x, bound));
}

static inline void because_le(Engine *e, View x, i64 bound) {
    assert(bound != INT64_MIN);
    because_ge(e, minus(x), -bound);
}

static inline void because_lb(Engine *e, View x) {
    because_var_ge(e, x.var, var_lb(e, x.var));
}

static inline void because_ub(Engine *e, View x) {
    because_lb(e, minus(x));
}

// x had its present, single value before `position`.
static inline void because_fixed_at(Engine *e, View x, u32 position) {
    assert(is_fixed(e, x));
    Lit equals = find_eq_literal(e, x.var, var_lb(e, x.var));
    if (equals != NONE && was_true(e, equals, position)) {
        because(e, equals);
    } else {
        because_lb(e, x);
        because_ub(e, x);
    }
}

static inline void because_fixed(Engine *e, View x) {
    because_fixed_at(e, x, e->trail_size);
}

// x had lost `value` before `position`.
static inline void because_absent_at(Engine *e, View x, i64 value, u32 position) {
    i64 inner;
    if (!var_value(x, value, &inner))
        return;
    Lit equals = find_eq_literal(e, x.var, inner);
    if (equals != NONE && was_true(e, negate(equals), position))
        because(e, negate(equals));
    else if (inner < var_lb_at(e, x.var, position))
        because_var_ge(e, x.var, inner + 1);
    else if (-inner < var_lb_at(e, negate(x.var), position))
        because_var_ge(e, negate(x.var), 1 - inner);
}

// x had lost, before `position`, all the values that it had lost by then.
static inline void because_domain_at(Engine *e, View x, u32 position) {
    Var var = x.var & ~1U;
    i64 lower = var_lb_at(e, var, position), upper = -var_lb_at(e, negate(var), position);
    if (lower == upper) {
        because_fixed_at(e, x, position);
        return;
    }
    because_var_ge(e, var, lower);
    because_var_ge(e, negate(var), -upper);
    const Integer *integer = integer_of(e, var);
    for (u32 slot = slot_at_least(integer, lower);
         slot < integer->count && value_in_slot(integer, slot) <= upper; slot++)
        if (was_true(e, negate(integer->equals[slot]), position))
            because(e, negate(integer->equals[slot]));
}

// In a lazy explanation of set_lb(x, ...): the weakest bound on x that gives the goal.
// For set_ub(x, ...), the weakest upper bound is -goal_bound(goal, minus(x)).
static inline i64 goal_bound(Goal goal, View x) {
    assert(goal.atom.is_bound && goal.atom.subject == x.var);
    return view_value(x, goal.atom.bound - 1) + 1;
}

static inline Lit ge_literal(Engine *e, View x, i64 bound) {
    return var_ge_literal(e, x.var, var_bound(x, bound));
}

static inline Lit le_literal(Engine *e, View x, i64 bound) {
    return ge_literal(e, minus(x), -bound);
}

static inline Lit eq_literal(Engine *e, View x, i64 value) {
    i64 inner;
    if (var_value(x, value, &inner))
        return var_eq_literal(e, x.var, inner);
    e->limit_reached |= is_open(e, x.var) || is_open(e, negate(x.var));
    return LIT_FALSE;
}

static inline void encode(Engine *e, View x) {
    var_encode(e, x.var);
}

#endif
