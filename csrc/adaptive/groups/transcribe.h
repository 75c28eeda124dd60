// From the definitions in a cut to its formula.
#ifndef ADAPTIVE_GROUPS_TRANSCRIBE_H
#define ADAPTIVE_GROUPS_TRANSCRIBE_H

#include "adaptive/groups/cones.h"

// In every solution, the formula is defined, and equals the cut's summands within less `constant`.
typedef struct {
    Formula formula;
    Operation operations[MAX_OPERATIONS];
    Link inputs[INPUT_COUNT]; // each is a root or its negation, plus an offset; or has scale 0
    i64 constant;
} Transcript;

// False if it takes too many operations, or too large numbers.
bool transcribe(const Model *m, const Cut *cut, Transcript *transcript);

#endif
