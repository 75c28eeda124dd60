// A resource that tasks share: at no time do their demands add up to more than its capacity.
#ifndef ENGINE_PROPAGATORS_CUMULATIVE_H
#define ENGINE_PROPAGATORS_CUMULATIVE_H

#include "engine/propagators/task.h"

// Times are narrow, and so is the sum of the demands; nothing but a time is negative. A demand
// that exceeds the capacity by itself is noticed late, so the caller should rule it out.
void add_cumulative(Engine *e, const Task *tasks, u32 count, View capacity, Strength strength);

// The rest is shared by the propagator's own files.

// A stretch of time, without its end, over which the compulsory parts pile up to one height.
typedef struct {
    i64 begin, end, height;
} Segment;

// A task that an explanation could use.
typedef struct {
    i64 amount;
    u32 task;
    u32 position; // since when it could
} Witness;

typedef struct {
    Propagator base;
    View capacity;
    i64 total_demand;
    bool energy_fits; // in 64 bits
    u32 count;
    Task *tasks[DIRECTION_COUNT];

    // As they were when this run began.
    i64 limit; // the most that can be in use
    Window *windows;
    i64 *heights;                      // least demands; 0 unless the task is present
    Segment *profile[DIRECTION_COUNT]; // by time, without the idle stretches
    u32 segment_count;

    Ranked *rises, *falls;
    Ranked *by_est[DIRECTION_COUNT];
    Witness *witnesses;
    struct Load *loads;
} Cumulative;

// cumulative_profile.c

// Takes the snapshot. Returns the highest segment, whose height is 0 if there is none.
Segment build_profile(Engine *e, Cumulative *resource);
// Explains that, before `position`, tasks other than `except` were sure to use at least
// `load.height` throughout `load`. Returns by how much the chosen ones exceed that.
i64 because_load(Engine *e, Cumulative *resource, Direction direction, Segment load, u32 except,
                 u32 position);

// cumulative_energy.c

void prepare_energy(Engine *e, Cumulative *resource);
bool propagate_energy(Engine *e, Cumulative *resource, Direction direction);

#endif
