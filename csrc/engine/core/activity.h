// Conflict activity (VSIDS). A Boolean enters the heap when a conflict first involves it.
#ifndef ENGINE_CORE_ACTIVITY_H
#define ENGINE_CORE_ACTIVITY_H

#include "engine/core/trail.h"

#define SLOT_INACTIVE NONE
#define SLOT_POPPED (NONE - 1)

void bump_activity(Engine *e, Lit literal);
void decay_activity(Engine *e);
// Changes between the scores of the proof and those of all other search.
void set_proving(Engine *e, bool proving);
void deactivate(Engine *e, u32 boolean);
// The positive literal of the most active unassigned Boolean, or NONE.
Lit most_active_literal(Engine *e);
// After backtracking: returns to the heap what was popped since `mark` and is unassigned again.
void restore_popped(Engine *e, u32 mark);

static inline double literal_activity(const Engine *e, Lit literal) {
    return e->activity.score[literal >> 1];
}

static inline bool is_proving(const Engine *e) {
    return e->activity.is_proving;
}

// What a conflict adds to it at present.
static inline double activity_increment(const Engine *e) {
    return e->activity.increment;
}

// Adds the conflict at hand to the weights of its variables.
void count_failure(Engine *e);

static inline double var_failures(const Engine *e, Var x) {
    return integer_of(e, x)->failures;
}

static inline double literal_failures(const Engine *e, Lit literal) {
    if (e->role[literal] & ROLE_BOUND)
        return integer_of(e, e->meaning[literal].var)->failures;
    return e->bool_failures[literal >> 1];
}

#endif
