// Refutes small systems of linear constraints over the integers, however wide their domains are.
#ifndef ENGINE_CORE_OMEGA_H
#define ENGINE_CORE_OMEGA_H

#include "engine/core/integer_rows.h"

// An inequality, or with its opposite an equation.
typedef struct {
    IntegerRow *rows[2]; // the second may be null
} Alternative;

// At least one of its alternatives holds. Their rows have its index as their `premise`.
typedef struct {
    const Alternative *alternatives;
    u32 count;
    u32 uses; // not zero if the last refutation rests on it
    bool is_active;
} Premise;

typedef struct {
    Premise *premises;
    u32 premise_count, column_count;
    u64 deadline; // in ticks
} IntegerSystem;

typedef enum {
    SYSTEM_REFUTED,  // the active premises have no integer solution
    SYSTEM_SURVIVES, // which does not prove that they have one
    SYSTEM_TOO_LARGE // for the ticks, or for 128 bits
} SystemVerdict;

SystemVerdict refute_system(Engine *e, const IntegerSystem *system);

#endif
