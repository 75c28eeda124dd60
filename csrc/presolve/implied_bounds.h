// Which bounds of a defined variable follow from its definition.
#ifndef PRESOLVE_IMPLIED_BOUNDS_H
#define PRESOLVE_IMPLIED_BOUNDS_H

#include "presolve/presolver.h"

// With both, the variable is "implied free": its definition restricts no other variable.
enum { LOWER_IMPLIED = 1, UPPER_IMPLIED = 2, BOTH_IMPLIED = 3 };

// At the fixpoint, the root that is a reification's literal, a function's result or an equation's
// total, or NONE. It may occur in the constraint more than once.
Term defined_root(const Model *m, const Constraint *c);
// Of the defined root. None is implied if the constraint may give it no value, or one in a hole.
unsigned implied_bounds(Model *m, const Constraint *c, Term root);

// The least and the greatest value of a tame sum.
Range activity_range(const Model *m, const Constraint *c);
// Of any variable of a tame equation whose weight is 1 or -1, given the sum's bounds.
unsigned bounds_implied_by_equation(const Model *m, const Constraint *c, Range sum,
                                    WeightedTerm item);

#endif
