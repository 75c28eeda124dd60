// Rewrites that give the sum of a long equation new variables for its parts. They take and give a
// normalised sum, and keep its value in every solution.
#ifndef ENGINE_ENCODINGS_LONG_SUMS_H
#define ENGINE_ENCODINGS_LONG_SUMS_H

#include "engine/encodings/linear.h"

// Literals of which at most one can be true count as their greatest coefficient, not as the total.
// (engine/encodings/exclusions.c)
void group_exclusive_literals(Engine *e, Sum *sum);
// Into about as many partial sums as each has terms. (engine/encodings/partial_sums.c)
void split_long_sum(Engine *e, Sum *sum);

#endif
