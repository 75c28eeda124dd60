// The values that branching prefers: those last taken, and those of the best assignment so far.
#ifndef ENGINE_CORE_PHASES_H
#define ENGINE_CORE_PHASES_H

#include "engine/core/trail.h"

// The phase that the Boolean last had.
static inline u8 saved_phase(const Engine *e, Lit literal) {
    return e->phase[literal >> 1];
}

// These set both the saved and the best phase.
static inline void prefer_literal(Engine *e, Lit holds) {
    e->phase[holds >> 1] = e->best_phase[holds >> 1] = holds & 1;
}

static inline void prefer_value(Engine *e, Var x, i64 value) {
    integer_of(e, x)->best = x & 1 ? -value : value;
}

// The Booleans that have a value, and each integer's lower bound.
void prefer_assigned(Engine *e);
// The bound and equality literals that hold at the integers' best values, also those made later.
void prefer_literals_of_values(Engine *e);

// When everything is fixed.
void save_best_assignment(Engine *e);
// Makes the literals before this trail position the best phases.
void save_target_phases(Engine *e, u32 size);

// For probes, which the search is not to take for its own earlier choices.
void backtrack_keeping_phases(Engine *e, u32 level);

typedef struct {
    const u8 *phases; // in scratch memory
    u32 count;
} PhaseCopy;

PhaseCopy copy_phases(Engine *e);
void restore_phases(Engine *e, PhaseCopy copy);

#endif
