// Which terms and constraints of the model depend on at most two of the network's variables.
#ifndef ADAPTIVE_RELATIONS_DEPENDENCIES_H
#define ADAPTIVE_RELATIONS_DEPENDENCIES_H

#include "adaptive/relations/relations.h"
#include "model/meaning.h"

// Rising, and padded with NONE.
typedef struct {
    u32 first, second;
} Scope;

typedef enum {
    TERM_UNKNOWN,
    TERM_OPAQUE,   // it never becomes known
    TERM_GIVEN,    // a constant, or one of the variables
    TERM_COMPUTED, // by its row
    TERM_TRIED     // its few values are tried against its row
} TermState;

typedef struct {
    Scope scope;
    u32 row;
    TermState state;
} Dependency;

typedef struct {
    Scope scope;  // only NONE if it has more variables, or unknown terms
    Term defines; // or NONE
} ScopedRow;

// In scratch memory.
typedef struct {
    const Model *model;
    Dependency *terms; // of the roots
    i64 *values;       // of the roots; those that are fixed are filled in
    ScopedRow *rows;   // per constraint
    u32 row_count;
    u32 *use_starts, *uses; // per root that was unknown, the rows that have it
} Dependencies;

static inline Dependency dependency_of(const Dependencies *all, Term term) {
    return all->terms[root_of(all->model, term)];
}

Dependencies find_dependencies(Engine *e, const ValueList *lists);

#endif
