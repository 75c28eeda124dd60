// Bounds creep when constraints in a loop push them through a wide domain a little at a time.
// Propagation that does so leaps to where it would end (engine/core/leap.h). If that cannot be
// worked out, the loop's propagators are postponed, and the search splits the domain.
#ifndef ENGINE_CORE_CREEP_H
#define ENGINE_CORE_CREEP_H

#include "engine/core/leap.h"
#include "engine/core/trail.h"

// Watches over one propagation.
typedef struct {
    u64 since;    // the tick at which it began, or was last stopped from creeping
    u64 interval; // bound changes until the next look
    u32 leaps;
} Lookout;

static inline Lookout new_lookout(const Engine *e) {
    enum { FIRST_INTERVAL = 1 << 10 };
    return (Lookout){e->stats.ticks, e->creep.is_eager ? 2 : FIRST_INTERVAL, 0};
}

// Looks back from a bound change for a loop, and sets the next interval. False on conflict.
bool stop_creep(Engine *e, u32 position, Lookout *lookout);

// Without a bound to stop them, bounds in a loop can also run away to the 64-bit limit, where the
// conflict proves nothing. Replaces it by one that holds for all integers, if it can.
void reconsider_conflict(Engine *e);

// Schedules the postponed propagators. They stay on the list while the search is below their level.
void resume_postponed(Engine *e);

// Whether some are held back though no decision may be left to come.
static inline bool must_resume(const Engine *e) {
    return e->creep.is_holding && var_is_fixed(e, e->creep.held_for);
}

// Whether it would take very many such steps to cross the width.
static inline bool is_slow(const Engine *e, i128 step, i128 width) {
    enum { MANY_STEPS = 1 << 10 };
    return step * (e->creep.is_eager ? 1 : MANY_STEPS) <= width;
}

static inline bool is_due(const Engine *e, const BackOff *back_off) {
    return e->creep.is_eager || e->stats.ticks >= back_off->next_tick;
}

// After each fruitless attempt in a row, the pause is twice as many times its cost.
static inline void record_attempt(const Engine *e, BackOff *back_off, u64 start, bool has_paid) {
    enum { MOST_MISSES = 9 };
    back_off->misses = has_paid ? 0 : back_off->misses + (back_off->misses < MOST_MISSES);
    u64 pause = has_paid ? 0 : (e->stats.ticks - start) << back_off->misses >> 1;
    back_off->next_tick = deadline(e->stats.ticks, pause);
}

#endif
