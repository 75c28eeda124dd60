// The precedences between two integers that a literal implies: by full or half reification, or as
// the switch of a big-M inequality.
#ifndef PRESOLVE_PRECEDENCES_H
#define PRESOLVE_PRECEDENCES_H

#include "presolve/presolver.h"

// A literal that implies more is not taken for an order literal.
enum { MOST_PRECEDENCES = 8 };

// literal -> before + gap <= after. The constraint says no more, unless it is reified.
typedef struct {
    Literal literal;
    Term before, after;
    u32 constraint;
    i64 gap;
} Precedence;

typedef struct {
    Precedence *items; // by literal
    u32 count;
    u32 *starts; // per literal; null if there are no items
} Precedences;

// In scratch memory.
Precedences list_precedences(Model *m);
// A precedence of another constraint that the literal implies, between the same two integers but
// the other way round, and that cannot hold along with the given one; or null.
const Precedence *find_opposite(Model *m, const Precedences *all, const Precedence *given,
                                Literal literal);
// With the model's present origin.
void append_precedence(Model *m, const Precedence *precedence, bool is_reified);

#endif
