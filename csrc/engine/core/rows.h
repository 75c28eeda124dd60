// For a propagator's `relax`: linear inequalities that its constraint implies.
#ifndef ENGINE_CORE_ROWS_H
#define ENGINE_CORE_ROWS_H

#include "engine/core/propagator.h"
#include "engine/core/sum.h"

// enabled -> sum <= 0. It takes the sum over. The relaxation leaves out rows with large numbers.
static inline void add_row(Engine *e, Sum sum, Lit enabled) {
    assert(e->level == 0 && e->row_sink);
    if (has_debug_solution(e))
        check_debug_sum(e, sum, enabled, "a row of the LP");
    e->row_sink(e, sum, enabled);
}

#endif
