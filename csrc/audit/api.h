#ifndef AUDIT_API_H
#define AUDIT_API_H

#include "engine/core/api.h"

// For tests: checks the engine's reasoning in random dives, given every solution as a row of values
// of `terms`. Returns OUTCOME_REFUSED, with the fault, if it finds one.
typedef struct {
    const int32_t *terms;
    const int64_t *solutions;
    uint32_t term_count, solution_count;
    uint32_t dives;
    bool domain_consistent; // also demand that every remaining value is part of a solution
} Audit;

Outcome engine_audit(Engine *e, const Audit *audit);

#endif
