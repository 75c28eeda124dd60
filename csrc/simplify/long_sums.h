// Rewrites that give the sum of a long equation new variables for its parts. They take and give a
// normalised sum, and keep its value in every solution.
#ifndef SIMPLIFY_LONG_SUMS_H
#define SIMPLIFY_LONG_SUMS_H

#include "post/sum.h"

// Literals of which at most one can be true count as their greatest coefficient, not as the total.
// (simplify/exclusions.c)
void group_exclusive_literals(Engine *e, Sum *sum);
// Into about as many partial sums as each has terms. (simplify/partial_sums.c)
void split_long_sum(Engine *e, Sum *sum);

#endif
