// What propagation makes of some values, when they are all given at once.
#include "engine/core/limits.h"
#include "engine/core/propagate.h"
#include "engine/search/search.h"

static void give(Engine *e, Atom atom, u32 base_level) {
    if (!atom_is_true(e, negate_atom(atom)))
        impose_atom(e, atom, base_level);
}

Outcome engine_imply(Engine *e, const Assumption *given, uint32_t given_count, Assumption *implied,
                     uint32_t implied_count) {
    ENTER(e);
    assert(e->level == 0 && !e->settings.learning);
    bool holds = true;
    if (e->has_open_bounds) {
        assume_guard(e);
        holds = propagate(e);
    }
    u32 base_level = e->level;
    for (u32 i = 0; holds && i < given_count; i++) {
        Operand x = operand_of(e, (i32)given[i].term);
        if (given[i].lower > operand_ub(e, x) || given[i].upper < operand_lb(e, x))
            continue;
        if (given[i].lower > operand_lb(e, x))
            give(e, ge_atom(x, given[i].lower), base_level);
        if (given[i].upper < operand_ub(e, x))
            give(e, le_atom(x, given[i].upper), base_level);
    }
    holds = holds && (e->level == 0 || propagate(e));
    for (u32 i = 0; i < implied_count; i++) {
        Operand x = operand_of(e, (i32)implied[i].term);
        implied[i].lower = operand_lb(e, x);
        implied[i].upper = operand_ub(e, x);
    }
    backtrack(e, 0);
    e->stats.ticks += given_count + implied_count;
    return holds ? OUTCOME_OK : OUTCOME_ASSUMPTIONS_FAILED;
}
