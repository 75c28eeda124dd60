// The constraints round some variables, as a system of linear premises that hold under conditions.
#ifndef ENGINE_CORE_VICINITY_H
#define ENGINE_CORE_VICINITY_H

#include "engine/core/linearize.h"
#include "engine/core/omega.h"

typedef struct {
    u32 first_condition, condition_count;
    bool is_near;    // it links two of the seeds, or bounds an unknown of a premise that does
    bool is_general; // no condition is a particular bound within a wide domain
} Provenance;

// In scratch memory.
typedef struct {
    VEC(Premise) premises;
    VEC(Provenance) provenances; // one per premise
    AtomVec conditions;
    u32 column_count; // the seeds' positive sides come first
    Atom open_case;   // worth deciding, as it would strengthen the system; true if there is none
} Vicinity;

// Takes all that links the seeds, which are distinct integers, and breadth first up to `reach`
// other statements. Ends with the bounds of the unknowns.
Vicinity survey_vicinity(Engine *e, const Var *seeds, u32 count, u32 reach);

#endif
