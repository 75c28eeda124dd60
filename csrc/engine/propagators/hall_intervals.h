// Bounds consistency for all-different. A part of the propagator in all_different.c.
#ifndef ENGINE_PROPAGATORS_HALL_INTERVALS_H
#define ENGINE_PROPAGATORS_HALL_INTERVALS_H

#include "engine/core/operand.h"

typedef struct HallIntervals HallIntervals;

// Keeps `items` and `exempt`, which must not be in scratch memory.
HallIntervals *new_hall_intervals(Engine *e, const View *items, u32 count, Ranges exempt);
bool filter_by_hall_intervals(Engine *e, HallIntervals *hall);

#endif
