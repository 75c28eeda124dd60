// How many literals and clauses an encoding may take.
#ifndef ENGINE_CORE_SIZE_LIMITS_H
#define ENGINE_CORE_SIZE_LIMITS_H

#include "engine/core/view.h"

// Whether a domain is small enough to give each value a literal without being asked to.
bool is_encodable(const Engine *e, View x);
// Whether the budget allows this many more clauses where a propagator would also do.
bool affords_clauses(const Engine *e, i128 count);

// Beyond these, a global is propagated on demand (engine/core/screening.h).
enum {
    USUAL_TASKS = 700,
    USUAL_BOXES = 250,
    USUAL_ITEMS = 1000,  // for reasoning that visits every item at every node
    USUAL_ARCS = 1 << 19 // pairs of an item and a value
};

static inline bool is_large(const Engine *e, i128 size, i128 usual) {
    return size > usual || e->settings.all_large;
}

#endif
