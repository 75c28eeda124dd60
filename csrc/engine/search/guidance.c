// Assignments that come from outside the engine, and lead its search.
#include "engine/core/phases.h"
#include "engine/core/propagate.h"
#include "engine/search/search.h"

#define NO_PHASE INT64_MIN

enum { TICKS_PER_ITEM = 200 }; // for propagating the values, which may creep if some are missing

// All on one level, since a fixpoint after each could take quadratic time.
static bool impose_values(Engine *e, const i64 *values) {
    for (u32 term = 0; term < e->solution_size; term++) {
        Operand x = operand_of(e, (i32)term);
        i64 value = values[term];
        if (value == NO_PHASE || operand_is_fixed(e, x) || !operand_contains(e, x, value))
            continue;
        if (!impose_atom(e, ge_atom(x, value), 0) || !impose_atom(e, le_atom(x, value), 0))
            return false;
    }
    return true;
}

// The engine's own variables take what propagation gives them, up to the first conflict.
static void derive_inner_values(Engine *e, const i64 *values) {
    u64 items = (u64)e->solution_size + e->bool_count + e->stats.clauses + e->stats.propagators;
    e->propagation_limit.deadline = deadline(e->stats.ticks, TICKS_PER_ITEM * items);
    if (impose_values(e, values) && e->level)
        propagate(e);
    e->propagation_limit = NO_PROPAGATION_LIMIT;
    prefer_assigned(e);
    backtrack(e, 0);
}

static void prefer_term_value(Engine *e, Operand x, i64 value) {
    i64 inner = saturate(((i128)value - x.view.offset) / x.view.scale);
    if (is_literal(x))
        prefer_literal(e, x.literal ^ (inner < 1));
    else if (x.view.var >> 1 != VAR_ZERO >> 1)
        prefer_value(e, x.view.var, max64(-VALUE_LIMIT, min64(inner, VALUE_LIMIT)));
}

static void set_phases(Engine *e, const i64 *values) {
    settle_at_root(e);
    // Neither the guard of open bounds nor a debug solution can follow a level of many decisions.
    if (!e->has_open_bounds && !has_debug_solution(e))
        derive_inner_values(e, values);
    for (u32 term = 0; term < e->solution_size; term++)
        if (values[term] != NO_PHASE)
            prefer_term_value(e, operand_of(e, (i32)term), values[term]);
    prefer_literals_of_values(e);
    e->stats.ticks += e->solution_size + (e->int_count + e->bool_count) / 2;
}

Outcome engine_set_phases(Engine *e, const int64_t *values) {
    ENTER(e);
    set_phases(e, values);
    return OUTCOME_OK;
}

Outcome engine_adopt(Engine *e, const int64_t *values, int64_t cost) {
    ENTER(e);
    set_phases(e, values);
    e->has_solution = true;
    outdo_debug_solution(e, cost);
    e->objective.cap = min64(e->objective.cap, cost - 1);
    settle_at_root(e);
    return OUTCOME_OK;
}
