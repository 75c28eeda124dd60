// The model's constraints as read, and those among them that compute one term from the others.
#ifndef ADAPTIVE_RELATIONS_ROWS_H
#define ADAPTIVE_RELATIONS_ROWS_H

#include "base/types.h"
#include "flatzinc/flatzinc.h"

typedef struct Function Function;

typedef struct {
    const FznGroup *group;
    const FznArgument *arguments;
    const Function *function; // null unless the predicate has one
} Row;

typedef struct {
    const i32 *terms;
    u32 count;
} Argument;

// A scalar is an array of one.
static inline Argument argument_of(const FznModel *model, Row row, i32 index) {
    const FznArgument *argument = &row.arguments[index];
    if (argument->length < 0)
        return (Argument){&argument->first, 1};
    return (Argument){argument->length ? model->pool.items + argument->first : NULL,
                      (u32)argument->length};
}

#define EACH_TERM(term, model, row)                                                                \
    for (i32 index_ = 0, term; index_ < (row).group->arity; index_++)                              \
        for (Argument rest_ = argument_of(model, row, index_);                                     \
             rest_.count && (term = *rest_.terms, true); rest_.terms++, rest_.count--)

// adaptive/relations/functions.c
bool is_group(const FznModel *model, const FznGroup *group, const char *name);
const Function *find_function(const FznModel *model, const FznGroup *group);
bool is_element(Row row);
// Whether the values of the row's other terms leave at most one for this.
bool determines(const FznModel *model, Row row, i32 term);

typedef enum { RESULT_FOUND, RESULT_NONE, RESULT_TOO_LARGE } Result;

// Finds that value, and writes it to values[term].
Result solve_row(const FznModel *model, Row row, i32 term, i64 *values);

#endif
