// The rules for constraints on literals.
#include <stdlib.h>

#include "presolve/presolver.h"

enum { INSERTION_SORT_SIZE = 16 };

static int by_literal(const void *a, const void *b) {
    return (*(const Literal *)a > *(const Literal *)b) -
           (*(const Literal *)a < *(const Literal *)b);
}

void sort_model_literals(Literal *literals, u32 count) {
    for (u32 i = 1; i < count; i++) {
        Literal literal = literals[i];
        if (i >= INSERTION_SORT_SIZE && literals[i - 1] > literal) {
            qsort(literals, count, sizeof(Literal), by_literal);
            return;
        }
        u32 j = i;
        for (; j && literals[j - 1] > literal; j--)
            literals[j] = literals[j - 1];
        literals[j] = literal;
    }
}

void settle_as(Presolver *p, Constraint *c, Literal literal) {
    Model *m = p->model;
    remove_constraint(p, c, SETTLED_CONSTRAINT);
    if (c->is_reified)
        equate_literals(m, c->enforcement, literal);
    else if (is_unconditional(c))
        assert_literal(m, literal);
    else if (literal != LITERAL_TRUE)
        APPEND_CLAUSE(m, negation(c->enforcement), literal);
}

// Takes the literals to their roots, sorts them and drops the fixed ones. Returns how many of
// those were true.
static u32 normalize_literals(const Model *m, Constraint *c) {
    Literal *literals = literals_of(m, c);
    u32 kept = 0, truths = 0;
    for (u32 i = 0; i < c->count; i++) {
        Literal literal = root_literal(m, literals[i]);
        truths += literal == LITERAL_TRUE;
        if (literal > LITERAL_TRUE)
            literals[kept++] = literal;
    }
    sort_model_literals(literals, c->count = kept);
    return truths;
}

// Of all but the two at `spared`, which may be NONE.
static void falsify_literals(Presolver *p, Constraint *c, u32 spared) {
    remove_constraint(p, c, SETTLED_CONSTRAINT);
    for (u32 i = 0; i < c->count; i++)
        if (spared == NONE || (i != spared && i != spared + 1))
            assert_literal(p->model, negation(literals_of(p->model, c)[i]));
}

static void fold_enforcement(Presolver *p, Constraint *c) {
    Literal *literals = SCRATCH(p->model, Literal, (size_t)c->count + 1);
    memcpy(literals, literals_of(p->model, c), c->count * sizeof(Literal));
    literals[c->count] = negation(c->enforcement);
    c->is_removed = true;
    append_literals(p->model, KIND_CLAUSE, literals, c->count + 1);
}

// A clause that is reified by one of its own variables defines nothing.
static void unfold_if_circular(Presolver *p, Constraint *c) {
    Model *m = p->model;
    Constraint gate = *c;
    Literal own = NONE;
    for (u32 i = 0; i < gate.count; i++)
        if (term_of(literals_of(m, c)[i]) == term_of(gate.enforcement))
            own = literals_of(m, c)[i];
    if (own == negation(gate.enforcement)) {
        assert_literal(m, gate.enforcement);
    } else if (own != NONE) {
        remove_constraint(p, c, SETTLED_CONSTRAINT);
        for (u32 i = 0; i < gate.count; i++)
            APPEND_CLAUSE(m, negation(literals_of(m, &gate)[i]), own);
    }
}

void presolve_clause(Presolver *p, Constraint *c) {
    bool holds = normalize_literals(p->model, c);
    Literal *literals = literals_of(p->model, c);
    u32 kept = 0;
    for (u32 i = 0; i < c->count; i++) {
        holds |= kept && literals[i] == negation(literals[kept - 1]);
        if (!kept || literals[i] != literals[kept - 1])
            literals[kept++] = literals[i];
    }
    c->count = kept;
    if (holds || kept <= 1)
        settle_as(p, c, holds ? LITERAL_TRUE : kept ? literals[0] : LITERAL_FALSE);
    else if (c->enforcement == LITERAL_FALSE)
        falsify_literals(p, c, NONE);
    else if (c->is_reified)
        unfold_if_circular(p, c);
    else if (!is_unconditional(c))
        fold_enforcement(p, c);
}

// Also for exactly one.
void presolve_at_most_one(Presolver *p, Constraint *c) {
    Model *m = p->model;
    u32 truths = normalize_literals(m, c);
    const Literal *literals = literals_of(m, c);
    if (truths > 1)
        has_no_solution(m);
    if (truths) {
        falsify_literals(p, c, NONE);
        return;
    }
    for (u32 i = 0; i + 1 < c->count; i++) {
        if (literals[i] == literals[i + 1])
            assert_literal(m, negation(literals[i]));
        if (literals[i] == negation(literals[i + 1])) {
            falsify_literals(p, c, i);
            return;
        }
    }
    if (c->count > 2)
        return;
    Literal first = c->count > 0 ? literals[0] : LITERAL_FALSE;
    Literal second = c->count > 1 ? literals[1] : LITERAL_FALSE;
    remove_constraint(p, c, SETTLED_CONSTRAINT);
    if (c->kind == KIND_EXACTLY_ONE)
        equate_literals(m, first, negation(second));
    else
        APPEND_CLAUSE(m, negation(first), negation(second));
}

// All signs go to a reifying literal, or else to the first literal.
void presolve_xor(Presolver *p, Constraint *c) {
    bool is_flipped = normalize_literals(p->model, c) % 2;
    Literal *literals = literals_of(p->model, c);
    u32 kept = 0;
    for (u32 i = 0; i < c->count; i++) {
        is_flipped ^= is_negative(literals[i]);
        if (kept && term_of(literals[i]) == term_of(literals[kept - 1]))
            kept--;
        else
            literals[kept++] = positive(term_of(literals[i]));
    }
    c->count = kept;
    if (kept <= 1) {
        settle_as(p, c, (kept ? literals[0] : LITERAL_FALSE) ^ is_flipped);
        return;
    }
    if (c->enforcement == LITERAL_FALSE) {
        enforce(c, LITERAL_TRUE, false);
        is_flipped = !is_flipped;
    }
    *(c->is_reified ? &c->enforcement : &literals[0]) ^= is_flipped;
    if (kept == 2 && is_unconditional(c)) {
        remove_constraint(p, c, SETTLED_CONSTRAINT);
        equate_literals(p->model, literals[0], negation(literals[1]));
    }
}
