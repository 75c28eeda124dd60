// What is in a set. A set variable is a Boolean per element of its universe, unless it is *listed*:
// then it is its size and its elements in rising order, of which the last fills the places left.
#ifndef TRANSLATE_MEMBERS_H
#define TRANSLATE_MEMBERS_H

#include "translate/translator.h"

// Some sets, seen at the same points. If they differ anywhere, they do so at one of these.
typedef struct {
    Literal *members[3]; // per set and point
    const i64 *values;   // of the first points, in rising order
    const Term *terms;   // the other points, which are the elements of listed sets
    u32 value_count, count;
} Points;

// `spare` is the number of other variables that may account for elements of a constant set.
Points align_sets(const Translation *t, const Term *sets, u32 count, u32 spare);
Term point_term(Model *m, const Points *points, u32 index);

// NONE for a constant set.
static inline Term first_member(const Translation *t, Term set) {
    return (Term)t->source->members.items[set];
}

static inline bool is_listed(const Translation *t, Term set) {
    return t->source->flags.items[set] & FZN_LISTED;
}

// The value of a constant set, or the universe of a variable one.
static inline u32 set_index(const Translation *t, Term set) {
    return (u32)t->source->domain.items[set] + 1;
}

static inline Ranges universe(const Translation *t, Term set) {
    return set_at(t->model, set_index(t, set));
}

// control -> x is in the set, and if it is reified, the converse.
void post_membership(const Translation *t, Term x, Term set, Literal control, bool is_reified);
// Gives each value of each listed set one form.
void order_listed_sets(Model *m, const FznModel *source);

// condition and a -> b
static inline void imply(Model *m, Literal condition, Literal a, Literal b) {
    if (condition != LITERAL_FALSE && a != LITERAL_FALSE && b != LITERAL_TRUE)
        APPEND_CLAUSE(m, negation(condition), negation(a), b);
}

#endif
