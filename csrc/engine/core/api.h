// What Python sees of the core: an opaque handle, its counters and its switches.
#ifndef ENGINE_CORE_API_H
#define ENGINE_CORE_API_H

#include "base/api.h"

typedef struct Engine Engine;

typedef struct {
    uint64_t seed;
    bool learning;
    bool simplify;
    bool all_large;        // for the tests: every global counts as large
    bool d_way;            // only without learning
    uint64_t clause_bytes; // the most that the learnt clauses may come to take in a long run
} Settings;

// Python reads the names from this declaration.
typedef struct {
    uint64_t nodes;
    uint64_t failures;
    uint64_t restarts;
    uint64_t propagations;
    uint64_t peak_depth;
    uint64_t nogoods;
    uint64_t nogood_literals;
    uint64_t nogood_merit;  // clause quality: the sum of 65536 / LBD^2
    uint64_t nogood_depths; // the sum of their conflicts' levels, each taken as 64 at the most
    uint64_t nogood_bytes;  // the most that they have taken at a reduction
    uint64_t vivified;      // how many of them vivification has shortened
    uint64_t backjumps;
    uint64_t variables;
    uint64_t bool_variables;
    uint64_t propagators;
    uint64_t clauses;
    uint64_t ticks;
} Statistics;

// After OUTCOME_REFUSED: why, and in which row of the constraints.
const char *engine_refusal(const Engine *e, uint32_t *row);

// The propagators that have a choice of strengths, in the order of posting.
typedef struct {
    const char *name;
    uint32_t id;
    uint32_t available; // bit s is set if strength s is
    uint32_t strength;  // 1 bounds, 2 domain, 3 value
} Switch;

// Fills up to `capacity` of them, and returns how many there are.
uint32_t engine_switches(const Engine *e, Switch *switches, uint32_t capacity);
// At any point of the search. It applies from the propagator's next run on.
Outcome engine_set_strength(Engine *e, uint32_t id, uint32_t strength);

// May be called from any thread. The running and all later calls return OUTCOME_STOPPED.
void engine_stop(Engine *e);
// It stops by itself after so much more work, even within one propagation.
void engine_expire_after(Engine *e, uint64_t ticks);
// Also from any thread. The search drops most learnt clauses, and keeps few from then on.
void engine_save_memory(Engine *e);
const Statistics *engine_statistics(const Engine *e);

#endif
