// The constraints round some variables, as a system of linear premises that hold under conditions.
#ifndef ENGINE_CORE_VICINITY_H
#define ENGINE_CORE_VICINITY_H

#include "engine/core/linearize.h"
#include "engine/core/omega.h"

// What a premise takes beyond the plainest reasoning.
enum {
    NEEDS_FAR = 1, // it neither links two seeds, nor bounds an unknown of a premise that does
    NEEDS_PARTICULAR = 2, // one of its conditions is a particular bound within a wide domain
    NEEDS_LEMMA = 4,
    NEEDS_SMALL_BOUND = 8, // it is an unknown's bound
    NEEDS_LARGE_BOUND = 16
};

typedef struct {
    u32 first_condition, condition_count;
    u32 needs;
} Provenance;

// In scratch memory.
typedef struct {
    VEC(Premise) premises;
    VEC(Provenance) provenances; // one per premise
    AtomVec conditions;
    u32 column_count; // the seeds' positive sides come first
    Atom open_case;   // worth deciding, as it would strengthen the system; true if there is none
} Vicinity;

typedef struct {
    const Var *seeds; // distinct integers
    u32 seed_count;
    u32 reach;        // how many statements to take, breadth first, beyond those that link seeds
    bool is_thorough; // also take the clauses, and constraints whose conditions are open
} Survey;

Vicinity survey_vicinity(Engine *e, Survey survey);

#endif
