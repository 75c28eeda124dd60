// Which terms and constraints of the model depend on at most two of the network's variables.
#ifndef ADAPTIVE_RELATIONS_DEPENDENCIES_H
#define ADAPTIVE_RELATIONS_DEPENDENCIES_H

#include "adaptive/relations/relations.h"
#include "adaptive/relations/rows.h"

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
    Row row;
    Scope scope; // only NONE if it has more variables, or unknown terms
    i32 defines; // or -1
} ScopedRow;

// In scratch memory.
typedef struct {
    const FznModel *model;
    Dependency *terms;
    i64 *values; // per term; those of the constants are filled in
    ScopedRow *rows;
    u32 row_count;
    u32 *use_starts, *uses; // per term that was unknown, the rows that have it
} Dependencies;

Dependencies find_dependencies(Engine *e, const FznModel *model, const ValueList *lists);

#endif
