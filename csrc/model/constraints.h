// Reading and adding a model's constraints.
//
// Appending moves the model's arrays: hold no pointer into them across it, and pass none to it.
#ifndef MODEL_CONSTRAINTS_H
#define MODEL_CONSTRAINTS_H

#include "model/terms.h"

typedef struct {
    const Term *terms;
    u32 count;
} TermArray;

static inline Constraint *constraint_at(const Model *m, u32 index) {
    assert(index < m->constraints.size);
    return &m->constraints.items[index];
}

static inline u32 index_of(const Model *m, const Constraint *c) {
    return (u32)(c - m->constraints.items);
}

// Those that are not removed, and were there when the loop began. The body may append.
#define EACH_CONSTRAINT(index, m)                                                                  \
    for (u32 index = 0, index##_end = (m)->constraints.size; index < index##_end; index++)         \
        if (!(m)->constraints.items[index].is_removed)

// Whether it simply has to hold.
static inline bool is_unconditional(const Constraint *c) {
    return c->enforcement == LITERAL_TRUE;
}

static inline bool is_equation(const Constraint *c) {
    return c->kind == KIND_LINEAR && c->comparison == EQUAL && is_unconditional(c);
}

static inline Literal *literals_of(const Model *m, const Constraint *c) {
    assert(traits_of(c->kind) & OF_LITERALS);
    return m->literals.items + c->first;
}

static inline WeightedTerm *weighted_terms_of(const Model *m, const Constraint *c) {
    assert(traits_of(c->kind) & OF_WEIGHTED_TERMS);
    return m->weighted_terms.items + c->first;
}

static inline bool has_arguments(const Constraint *c) {
    return !(traits_of(c->kind) & (OF_LITERALS | OF_WEIGHTED_TERMS));
}

static inline Argument *argument_at(const Model *m, const Constraint *c, u32 index) {
    assert(has_arguments(c) && index < c->count);
    return &m->arguments.items[c->first + index];
}

static inline Term term_argument(const Model *m, const Constraint *c, u32 index) {
    assert(argument_at(m, c, index)->type == ARGUMENT_TERM);
    return argument_at(m, c, index)->first;
}

static inline i64 constant_argument(const Model *m, const Constraint *c, u32 index) {
    assert(term_is_fixed(m, term_argument(m, c, index)));
    return term_min(m, term_argument(m, c, index));
}

// A single term counts as an array of one.
static inline TermArray array_argument(const Model *m, const Constraint *c, u32 index) {
    const Argument *argument = argument_at(m, c, index);
    assert(argument->type != ARGUMENT_SET);
    if (argument->type == ARGUMENT_TERM)
        return (TermArray){&argument->first, 1};
    return (TermArray){m->pool.items + argument->first, argument->count};
}

static inline Ranges set_argument(const Model *m, const Constraint *c, u32 index) {
    assert(argument_at(m, c, index)->type == ARGUMENT_SET);
    return set_at(m, argument_at(m, c, index)->first);
}

static inline Term result_of(const Model *m, const Constraint *c) {
    assert(traits_of(c->kind) & FUNCTIONAL);
    return term_argument(m, c, c->count - 1);
}

static inline Argument as_term(Term term) {
    return (Argument){term, 1, ARGUMENT_TERM};
}

static inline Argument as_set(u32 set) {
    return (Argument){set, 0, ARGUMENT_SET};
}

Argument append_array(Model *m, const Term *terms, u32 count);

// Each is unconditional, and has the model's present `origin`. The caller may set other fields.
Constraint *append_literals(Model *m, Kind kind, const Literal *literals, u32 count);
Constraint *append_linear(Model *m, const WeightedTerm *terms, u32 count, Comparison comparison,
                          i64 bound);
Constraint *append_call(Model *m, Kind kind, const Argument *arguments, u32 count);

#define APPEND_CLAUSE(m, ...)                                                                      \
    append_literals(m, KIND_CLAUSE, (const Literal[]){__VA_ARGS__},                                \
                    sizeof((const Literal[]){__VA_ARGS__}) / sizeof(Literal))

static inline void enforce(Constraint *c, Literal literal, bool is_reified) {
    assert(!is_reified || traits_of(c->kind) & REIFIABLE);
    c->enforcement = literal;
    c->is_reified = is_reified;
}

// Walks over the terms of a constraint as they are stored: with views, repeats and fixed ones, but
// without the arrays that hold constants only.
typedef struct {
    const Term *pool;
    const u32 *next;
    const Argument *argument;
    u32 left, stride, shift, arguments_left;
    Term enforcement; // or NONE, once it is behind
} TermWalk;

static inline TermWalk walk_terms(const Model *m, const Constraint *c, bool with_enforcement) {
    TermWalk walk = {.pool = m->pool.items, .stride = 1, .enforcement = NONE};
    if (with_enforcement && c->enforcement > LITERAL_TRUE)
        walk.enforcement = term_of(c->enforcement);
    if (has_arguments(c)) {
        walk.argument = m->arguments.items + c->first;
        walk.arguments_left = c->count;
    } else if (traits_of(c->kind) & OF_LITERALS) {
        walk.next = literals_of(m, c);
        walk.left = c->count;
        walk.shift = 1;
    } else if (c->count) {
        walk.next = &weighted_terms_of(m, c)->term;
        walk.left = c->count;
        walk.stride = sizeof(WeightedTerm) / sizeof(u32);
    }
    return walk;
}

// NONE at the end.
static inline Term next_term(TermWalk *walk) {
    for (; !walk->left; walk->argument++, walk->arguments_left--) {
        if (!walk->arguments_left) {
            Term last = walk->enforcement;
            walk->enforcement = NONE;
            return last;
        }
        const Argument *argument = walk->argument;
        walk->next =
            argument->type == ARGUMENT_TERMS ? walk->pool + argument->first : &argument->first;
        walk->left = argument->type <= ARGUMENT_TERMS ? argument->count : 0;
    }
    Term term = *walk->next >> walk->shift;
    if (--walk->left)
        walk->next += walk->stride;
    return term;
}

#define WALK_TERMS(term, m, c, with_enforcement)                                                   \
    for (TermWalk term##_walk = walk_terms(m, c, with_enforcement), *term##_once = &term##_walk;   \
         term##_once; term##_once = NULL)                                                          \
        for (Term term; (term = next_term(&term##_walk)) != NONE;)
#define EACH_TERM(term, m, c) WALK_TERMS(term, m, c, true)
#define EACH_BODY_TERM(term, m, c) WALK_TERMS(term, m, c, false)

#endif
