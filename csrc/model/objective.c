// The objective as a sum of many small terms, which gives core-guided search small cores. It is
// rewritten through the equations that define it, and through exactly-ones, as in CP-SAT.
#include "model/objective.h"

#include "model/definitions.h"

#define MAGNITUDE_LIMIT ((i128)1 << 62) // of the constant and of each weight

typedef struct {
    i128 *weights; // per root
    i128 constant;
} Expansion;

static void add_to(const Model *m, Expansion *sum, i128 factor, Term term) {
    Link link = link_of(m, term);
    bool is_fixed = term_is_fixed(m, term);
    sum->constant += factor * (is_fixed ? term_min(m, term) : link.offset);
    sum->weights[link.parent] += is_fixed ? 0 : factor * link.scale;
}

// Adds factor * (weighted terms - bound), which is zero, unless that makes a number too large.
static void add_equation(const Model *m, Expansion *sum, i128 factor, const Constraint *c) {
    const WeightedTerm *terms = weighted_terms_of(m, c);
    i128 growth = abs128(c->bound);
    for (u32 i = 0; i < c->count && growth <= MAGNITUDE_LIMIT; i++) {
        Link link = link_of(m, terms[i].term);
        i128 part = term_is_fixed(m, terms[i].term) ? abs128(term_min(m, terms[i].term))
                                                    : abs128(link.offset) + abs128(link.scale);
        growth += abs128(terms[i].weight) * part;
    }
    if (growth > MAGNITUDE_LIMIT)
        return;
    i128 spare = MAGNITUDE_LIMIT - abs128(factor) * growth;
    bool fits = abs128(sum->constant) <= spare;
    for (u32 i = 0; i < c->count; i++)
        fits &= abs128(sum->weights[root_of(m, terms[i].term)]) <= spare;
    if (!fits)
        return;
    sum->constant -= factor * c->bound;
    for (u32 i = 0; i < c->count; i++)
        add_to(m, sum, factor * terms[i].weight, terms[i].term);
}

static void substitute_definitions(const Model *m, Expansion *sum) {
    for (u32 place = m->definitions.count; place--;) {
        Term root = m->definitions.order[place];
        const Constraint *c = definition_of(m, root);
        if (!sum->weights[root] || c->kind != KIND_LINEAR || !is_unconditional(c))
            continue;
        const WeightedTerm *own = weighted_terms_of(m, c);
        while (root_of(m, own->term) != root)
            own++;
        i128 weight = (i128)own->weight * link_of(m, own->term).scale;
        if (sum->weights[root] % weight == 0)
            add_equation(m, sum, -sum->weights[root] / weight, c);
    }
}

// One of the literals is true, so the least of their costs is always paid.
static void shift_by_exactly_one(const Model *m, Expansion *sum, const Constraint *c) {
    const Literal *literals = literals_of(m, c);
    i128 sense = m->maximizes ? -1 : 1, least = MAGNITUDE_LIMIT / (c->count + 1);
    for (u32 i = 0; i < c->count; i++) {
        Literal literal = root_literal(m, literals[i]);
        least =
            min128(least, (is_negative(literal) ? -sense : sense) * sum->weights[term_of(literal)]);
    }
    if (least <= 0 || abs128(sum->constant) + least * (c->count + 1) > MAGNITUDE_LIMIT)
        return;
    sum->constant += sense * least;
    for (u32 i = 0; i < c->count; i++) {
        sum->constant -= is_negative(literals[i]) ? sense * least : 0;
        add_to(m, sum, (is_negative(literals[i]) ? sense : -sense) * least, term_of(literals[i]));
    }
}

void expand_objective(Model *m) {
    if (m->objective == NONE)
        return;
    Expansion sum = {SCRATCH(m, i128, m->terms.size), 0};
    add_to(m, &sum, 1, m->objective);
    substitute_definitions(m, &sum);
    EACH_CONSTRAINT (index, m)
        if (constraint_at(m, index)->kind == KIND_EXACTLY_ONE &&
            is_unconditional(constraint_at(m, index)))
            shift_by_exactly_one(m, &sum, constraint_at(m, index));
    m->objective_constant = (i64)sum.constant;
    for (Term root = 0; root < m->terms.size; root++)
        if (sum.weights[root])
            VEC_PUSH(m, m->objective_terms, (WeightedTerm){(i64)sum.weights[root], root});
}
