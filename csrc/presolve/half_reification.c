// Weakens a reification to the implication that its readers need (Feydy, Somogyi and Stuckey,
// 2011). They get a new literal, and postsolve gives the old one its exact value.
#include "model/postsolve.h"
#include "presolve/locks.h"

// A comparison of one variable costs nothing, as it is that variable's own literal in the engine.
static bool may_weaken(const Model *m, const Constraint *c) {
    return c->is_reified && c->count > 1 && (c->kind == KIND_LINEAR || c->kind == KIND_CLAUSE) &&
           may_eliminate(m, term_of(c->enforcement));
}

// `heirs` has each term's replacement, or 0.
static Literal renamed(const Term *heirs, Literal literal) {
    Term heir = heirs[term_of(literal)];
    return heir ? positive(heir) | is_negative(literal) : literal;
}

// Only literals and tame sums lock a move without its opposite, so no argument needs a new name.
static Constraint *append_renamed(Model *m, const Term *heirs, Constraint c) {
    Arena mark = m->context.scratch;
    m->origin = c.origin;
    m->ticks += 8 + c.count;
    if (c.kind == KIND_LINEAR) {
        WeightedTerm *terms = SCRATCH(m, WeightedTerm, c.count);
        for (u32 i = 0; i < c.count; i++) {
            terms[i] = weighted_terms_of(m, &c)[i];
            terms[i].term = term_of(renamed(heirs, positive(terms[i].term)));
        }
        append_linear(m, terms, c.count, c.comparison, c.bound)->strength = c.strength;
    } else if (has_arguments(&c)) {
        VEC_PUSH(m, m->constraints, c);
    } else {
        Literal *literals = SCRATCH(m, Literal, c.count);
        for (u32 i = 0; i < c.count; i++)
            literals[i] = renamed(heirs, literals_of(m, &c)[i]);
        append_literals(m, c.kind, literals, c.count);
    }
    rewind_arena(&m->context.scratch, mark);
    enforce(&VEC_LAST(m->constraints), renamed(heirs, c.enforcement), c.is_reified);
    return &VEC_LAST(m->constraints);
}

static void keep_one_half(Model *m, Constraint *c, bool keeps_second) {
    enforce(c, c->enforcement ^ keeps_second, false);
    if (!keeps_second)
        return;
    if (c->kind == KIND_CLAUSE) { // its negation is a conjunction
        c->is_removed = true;
        Constraint clause = *c;
        for (u32 i = 0; i < clause.count; i++)
            APPEND_CLAUSE(m, negation(clause.enforcement), negation(literals_of(m, &clause)[i]));
        return;
    }
    if (c->comparison != AT_MOST) {
        c->comparison = c->comparison == EQUAL ? NOT_EQUAL : EQUAL;
        return;
    }
    for (u32 i = 0; i < c->count; i++)
        weighted_terms_of(m, c)[i].weight *= -1;
    c->bound = -c->bound - 1;
}

static bool has_renamed_term(Model *m, const Term *heirs, const Constraint *c) {
    EACH_TERM (term, m, c) {
        m->ticks++;
        if (heirs[term])
            return true;
    }
    return false;
}

// Once begun, the renaming has to be finished, whatever the ticks.
void weaken_reifications(Presolver *p) {
    Model *m = p->model;
    Locks locks = count_locks(p, may_weaken);
    if (!locks.dropped.size || is_out_of_ticks(p))
        return;
    Term *heirs = SCRATCH(m, Term, m->terms.size);
    VEC_EACH (half, locks.dropped)
        heirs[term_of(constraint_at(m, *half / 2)->enforcement)] = term_of(append_boolean(m));
    EACH_CONSTRAINT (index, m) {
        if (!has_renamed_term(m, heirs, constraint_at(m, index)))
            continue;
        Constraint *copy = append_renamed(m, heirs, *constraint_at(m, index));
        const bool *is_dropped = locks.is_dropped + 2 * (size_t)index;
        if (is_dropped[0] || is_dropped[1])
            keep_one_half(m, copy, is_dropped[0]);
        constraint_at(m, index)->is_removed = true;
    }
    VEC_EACH (half, locks.dropped) {
        eliminate_defined(m, *half / 2, term_of(constraint_at(m, *half / 2)->enforcement));
        record(p, WEAKENED_REIFICATION);
    }
}
