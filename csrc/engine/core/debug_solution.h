// A known solution that no step may exclude, as in CP-SAT's debug solution. A checker of printed
// solutions cannot see one that was lost; this names the step that lost it.
//
// Only a build with assertions watches one, and elsewhere the checks compile to nothing. A check
// that fails refuses the API call. A variable may have no value, and then nothing is held against
// it.
#ifndef ENGINE_CORE_DEBUG_SOLUTION_H
#define ENGINE_CORE_DEBUG_SOLUTION_H

#include "engine/core/state.h"

#define NO_DEBUG_VALUE INT64_MIN

struct DebugSolution {
    VEC(i64) integers, booleans; // values, by index
    u32 agreeing_levels;         // the decisions of so many levels hold in it
    const char *step;
};

// Starts to watch a solution that has no values yet.
void start_debug_solution(Engine *e);
// From now on a step may exclude it.
void retire_debug_solution(Engine *e);

static inline bool has_retired_debug_solution(const Engine *e) {
    return HAS_ASSERTIONS && e->had_debug_solution && !e->debug_solution;
}

// Of the operand, or NO_DEBUG_VALUE.
i64 debug_value(const Engine *e, Operand x);
// False if the operand cannot take the value, or its variable has another.
bool set_debug_value(Engine *e, Operand x, i64 value);
// For a new variable that equals the sum.
void define_debug_value(Engine *e, View x, Sum sum);
void forget_debug_value(Engine *e, Lit literal);

// Call these only if has_debug_solution. `what` is for the message, such as "a learnt clause".
void follow_debug_decision(Engine *e, Atom decision);
// What follows from decisions that hold in the solution must hold in it too.
void check_debug_inference(Engine *e, Atom atom, Reason reason);
void check_debug_conflict(Engine *e);
// A propagator's explanation, which is the antecedents from `start` on.
void check_debug_reason(Engine *e, u32 start, Atom conclusion, const Propagator *owner);
void check_debug_clause(Engine *e, const Lit *literals, u32 count, const char *what);
// enabled -> sum <= 0
void check_debug_sum(Engine *e, Sum sum, Lit enabled, const char *what);

// Names the work that follows, for the messages. Returns the name until now.
static inline const char *name_debug_step(Engine *e, const char *step) {
    if (!has_debug_solution(e))
        return NULL;
    const char *earlier = e->debug_solution->step;
    e->debug_solution->step = step;
    return earlier;
}

#endif
