// The model's terms as engine objects. Terms that are affine in one another share one root, and a
// root gets its variable or literal only when it is first needed.
#ifndef LOWER_TERMS_H
#define LOWER_TERMS_H

#include "engine/core/operand.h"
#include "lower/api.h"

// The empty set is not in the table: it is for derived constraints, and only term_ranges reads it.
enum { TERM_EMPTY_SET = -1, TERM_FALSE = 0, TERM_TRUE = 1 };
enum { KIND_BOOL, KIND_INT, KIND_SET };

// term = scale * parent + offset. A root is its own parent.
typedef struct {
    i64 offset;
    i32 scale, parent;
} Link;

typedef struct {
    i64 lower, upper;
    Lit literal; // it has two values, and this says that it takes the upper; or NONE
    Var var;     // or NONE. Beside a literal, the 0/1 integer that mirrors it.
} Root;

struct Terms {
    TermTable table;
    Link *links;
    Root *roots;
    Constraints derived; // by the simplifier
    bool sealed, realized;
};

void declare_terms(Engine *e, const TermTable *table);
// Makes one a view of the other if a * x + b * y = c allows it.
void unify_terms(Engine *e, i64 a, i32 x, i64 b, i32 y, i64 c);
// The term in terms of its root; if that is fixed, the scale and the parent are zero.
Link resolve_term(Engine *e, i32 term);
// Whether x = y, or with `opposite` x = 1 - y, is known; and an attempt to make it so.
bool are_equal_terms(Engine *e, i32 x, i32 y, bool opposite);
bool equate_terms(Engine *e, i32 x, i32 y, bool opposite);
// Once only: room for this many integer terms beyond the table, which the caller links to roots.
// Returns the first.
i32 add_terms(Engine *e, u32 count);
// Ends unification, and applies the domains that are not intervals.
void seal_terms(Engine *e);
// Gives every term its engine object.
void realize_terms(Engine *e);

Operand term_operand(Engine *e, i32 term);
View term_view(Engine *e, i32 term);
Lit term_literal(Engine *e, i32 term);
// Makes a Boolean term equivalent to a literal: the literal itself, if it has none yet.
void define_term(Engine *e, i32 term, Lit literal);
// After realize_terms.
Operand realized_operand(const Engine *e, i32 term);

static inline bool is_set_term(const Engine *e, i32 term) {
    return e->terms->table.kind[term] == KIND_SET;
}

// The value of a constant set, the universe of a variable one, or a domain with holes.
static inline Ranges term_ranges(const Engine *e, i32 term) {
    if (term == TERM_EMPTY_SET)
        return (Ranges){NULL, 0};
    const TermTable *table = &e->terms->table;
    const u32 *start = table->set_starts + table->domain[term];
    return (Ranges){(const Range *)table->ranges + start[0], start[1] - start[0]};
}

#endif
