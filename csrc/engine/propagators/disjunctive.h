#ifndef ENGINE_PROPAGATORS_DISJUNCTIVE_H
#define ENGINE_PROPAGATORS_DISJUNCTIVE_H

#include "engine/propagators/task.h"

// Reasons about sets of tasks of which no two may overlap; the caller enforces that itself.
// Times are narrow, and so is the sum of the durations. `order` is null, or lives as long as the
// engine: order[i * count + j] implies that task i ends before task j starts.
Propagator *add_disjunctive(Engine *e, const Task *tasks, u32 count, const Lit *order,
                            Strength strength);

#endif
