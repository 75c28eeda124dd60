// The linear relaxation, as Python sees it. Slices use it with BRANCH_RELAXATION.
#ifndef ENGINE_RELAXATION_API_H
#define ENGINE_RELAXATION_API_H

#include "engine/core/api.h"

typedef enum {
    RELAXED_UNFINISHED,
    RELAXED_OPTIMALLY,
    RELAXED_IN_VAIN // too large, or there is an unbounded variable or no objective to bound
} Relaxed;

typedef struct {
    Relaxed status;
    double bound; // an estimate, on the objective as it is minimised
} RelaxationReport;

#endif
