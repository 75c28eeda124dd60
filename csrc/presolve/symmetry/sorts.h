// Which variables' values are mere names.
//
// A *sort* is a class of variables that are compared with one another. It is *nominal* if they are
// only ever compared for equality or used as indices: a symmetry may then rename its values, in
// all its variables at once. Booleans are never nominal; a symmetry may negate each by itself.
#ifndef PRESOLVE_SYMMETRY_SORTS_H
#define PRESOLVE_SYMMETRY_SORTS_H

#include "model/constraints.h"

typedef struct {
    Term sort;        // one of its variables, whose record speaks for all
    Term next_member; // a ring
    bool is_held;     // no symmetry may move this variable
    bool is_nominal;
    Range values; // the hull of the members' domains
} SortRecord;

// Per term, in scratch memory. Only the records of variables are filled in.
SortRecord *infer_sorts(Model *m);

// The record that speaks for the variable's sort; null unless that is nominal.
static inline const SortRecord *nominal_sort(const SortRecord *sorts, Term variable) {
    const SortRecord *sort = &sorts[sorts[variable].sort];
    return sort->is_nominal ? sort : NULL;
}

// Whether a tame sum just says that x is (not) a constant, or is (not) y.
bool compares_values(const Model *m, const Constraint *c);
// One of the unfixed terms in the arguments of this family (see shapes.h), or NONE.
Term family_member(const Model *m, const Constraint *c, char family);

#endif
