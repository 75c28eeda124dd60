// Reading, narrowing and linking a model's terms.
#ifndef MODEL_TERMS_H
#define MODEL_TERMS_H

#include "model/model.h"

// The terms of a link lie within it, unless one is a copy of the other or its negation. So scales
// fit in 32 bits and offsets in 62, however links are chained.
#define AFFINE_LIMIT (((i64)1 << 30) - 1)

Link shorten_path(const Model *m, Term term);
void note_change(Model *m, Term term);

static inline bool is_root(const Model *m, Term term) {
    assert(term < m->terms.size);
    return m->terms.items[term].link.parent == term;
}

// To its root.
static inline Link link_of(const Model *m, Term term) {
    assert(term < m->terms.size);
    Link link = m->terms.items[term].link;
    return link.parent == term || is_root(m, link.parent) ? link : shorten_path(m, term);
}

static inline Term root_of(const Model *m, Term term) {
    return link_of(m, term).parent;
}

static inline TermRecord *root_record(const Model *m, Term term) {
    return &m->terms.items[root_of(m, term)];
}

static inline Range bounds_of(const Model *m, Term term) {
    Link link = link_of(m, term);
    const TermRecord *root = &m->terms.items[link.parent];
    i64 first = link.scale * root->lower + link.offset;
    i64 last = link.scale * root->upper + link.offset;
    return link.scale > 0 ? (Range){first, last} : (Range){last, first};
}

static inline i64 term_min(const Model *m, Term term) {
    return bounds_of(m, term).low;
}

static inline i64 term_max(const Model *m, Term term) {
    return bounds_of(m, term).high;
}

static inline bool term_is_fixed(const Model *m, Term term) {
    const TermRecord *root = root_record(m, term);
    return root->lower == root->upper;
}

// Whether sums of a few of its values are safe in 64 bits. Never true if a bound is open.
static inline bool term_is_narrow(const Model *m, Term term) {
    Range bounds = bounds_of(m, term);
    return bounds.low >= -NARROW_LIMIT && bounds.high <= NARROW_LIMIT;
}

// An unfixed root that a solver gives a value.
static inline bool is_variable(const Model *m, Term term) {
    const TermRecord *record = &m->terms.items[term];
    return record->link.parent == term && record->lower < record->upper && !record->is_eliminated;
}

// A root with the values 0 and 1.
static inline bool is_boolean(const Model *m, Term term) {
    return is_root(m, term) && m->terms.items[term].lower == 0 && m->terms.items[term].upper == 1;
}

bool term_contains(const Model *m, Term term, i64 value);
// The least of its values that is at least `value`; INT64_MAX if there is none. For narrow terms.
i64 term_next_value(const Model *m, Term term, i64 value);
// The number of its values, saturated.
i64 term_size(const Model *m, Term term);

#define EACH_MODEL_VALUE(value, m, term)                                                           \
    for (i64 value = term_min(m, term); value != INT64_MAX;                                        \
         value = term_next_value(m, term, value + 1))

static inline Literal positive(Term term) {
    return 2 * term;
}

static inline Literal negation(Literal literal) {
    return literal ^ 1;
}

static inline Term term_of(Literal literal) {
    return literal >> 1;
}

static inline bool is_negative(Literal literal) {
    return literal & 1;
}

// LITERAL_TRUE, LITERAL_FALSE, or the same literal of a root.
static inline Literal root_literal(const Model *m, Literal literal) {
    Link link = link_of(m, term_of(literal));
    const TermRecord *root = &m->terms.items[link.parent];
    if (root->lower == root->upper)
        return (link.scale * root->lower + link.offset != 0) ^ is_negative(literal);
    assert(root->lower == 0 && root->upper == 1 && link.offset == (link.scale < 0));
    return positive(link.parent) | (is_negative(literal) ^ (link.scale < 0));
}

// The new terms below count as introduced. A bound at or beyond VALUE_LIMIT is open.
Term append_variable(Model *m, i64 lower, i64 upper);
// scale * term + offset; NONE if that passes AFFINE_LIMIT.
Term append_view(Model *m, Term term, i64 scale, i64 offset);
u32 append_set(Model *m, Ranges set);

static inline Term append_constant(Model *m, i64 value) {
    return append_variable(m, value, value);
}

static inline Literal append_boolean(Model *m) {
    return positive(append_variable(m, 0, 1));
}

// A term with the literal's truth as its value.
static inline Term literal_as_term(Model *m, Literal literal) {
    return is_negative(literal) ? append_view(m, term_of(literal), -1, 1) : term_of(literal);
}

// That the term is 1; NONE unless its values lie in 0..1, and its root's do too.
static inline Literal term_as_literal(const Model *m, Term term) {
    bool is_truth_value = term_min(m, term) >= 0 && term_max(m, term) <= 1;
    bool has_literal = term_is_fixed(m, term) || is_boolean(m, root_of(m, term));
    return is_truth_value && has_literal ? root_literal(m, positive(term)) : NONE;
}

// These end the model if no value is left. They return whether the term now says all that was
// asked. It may not if it has an open bound, as running out of 64 bits proves nothing, or if
// the model has too many holes.
bool narrow_term(Model *m, Term term, i128 low, i128 high);
bool restrict_term(Model *m, Term term, Ranges allowed);
bool exclude_value(Model *m, Term term, i64 value);
void assert_literal(Model *m, Literal literal);

// Makes one a view of the other, if a * x + b * y = c allows it. Returns whether the terms now
// satisfy that equation by themselves.
bool link_terms(Model *m, i64 a, Term x, i64 b, Term y, i64 c);
void equate_literals(Model *m, Literal a, Literal b);

#endif
