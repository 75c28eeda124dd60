// Takes a creeping bound to where it would end, by exact reasoning on the constraints round it.
#ifndef ENGINE_CORE_LEAP_H
#define ENGINE_CORE_LEAP_H

#include "base/bisection.h"
#include "engine/core/trail.h"

typedef struct {
    const Var *seeds; // distinct integers that creep together; the first one's lower bound leaps
    u32 seed_count;
    i64 stride; // the least leap that is worth having, or 0 to look for a conflict only
    u64 ticks;
    bool is_general; // it may cite no particular bound within a wide domain
    bool may_branch; // the caller will decide an open case, and ask again
} LeapRequest;

typedef enum { LEAP_NONE, LEAP_MADE, LEAP_CONFLICT } Leap;

// A conflict is explained like a propagator's. Otherwise the reason being built is left alone.
// `open_case` becomes an atom whose decision would help, or a true one.
Leap leap(Engine *e, LeapRequest request, Atom *open_case);

// Whether the same reasoning, on the whole of a small model, shows that no solution is left among
// all integers.
bool refute_root(Engine *e);

// For the least value that x cannot be shown to exceed.
static inline Bisection bisect_above(const Engine *e, Var x, i64 bound, i64 stride) {
    return (Bisection){bound, min64(var_ub(e, x), VALUE_LIMIT - 1), (u64)stride, false};
}

#endif
