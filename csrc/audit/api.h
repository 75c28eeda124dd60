#ifndef AUDIT_API_H
#define AUDIT_API_H

#include "engine/core/api.h"
#include "local/api.h"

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

// From now on it takes the slightest sign for creeping bounds, so that small domains test the
// cures.
void engine_suspect_creep(Engine *e);
// Or it lets them creep within a propagation, as they do through propagators that cannot wait.
void engine_ignore_creep(Engine *e);

// Makes random moves and takes some back. After each, every violation and defined value has to be
// what a new search computes from scratch, and zero exactly if the model's meaning holds.
Outcome local_audit(LocalSearch *ls, uint32_t moves);

#endif
