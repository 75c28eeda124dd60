// Rewriting a model into a simpler one.
#ifndef PRESOLVE_API_H
#define PRESOLVE_API_H

#include "model/api.h"

typedef struct {
    // Rules may then drop solutions, as long as one that is as good stays for each combination of
    // the pinned terms' values.
    bool may_lose_solutions;
    uint64_t ticks;
    uint64_t skipped_passes; // bit p for pass p
    // Optional, for a build with assertions: the values of the first `known_count` terms in a
    // solution. Presolve is refused, naming the rule, at the first step that excludes it.
    const int64_t *known_solution;
    uint32_t known_count;
} PresolveSettings;

// Both are null past the last.
const char *presolve_pass_name(uint32_t pass);
const char *presolve_reduction_name(uint32_t reduction);

// Adds to `counts` how often each reduction was made.
Outcome model_presolve(Model *m, const PresolveSettings *settings, uint64_t *counts);

#endif
