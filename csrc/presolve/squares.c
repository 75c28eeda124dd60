// MiniZinc writes 73 * q * q as t = 73 * q and t * q. Where t is too wide to be a view of q, the
// product would take its factors for unrelated, and hardly narrow q. It becomes 73 * (q * q).
#include "presolve/passes.h"

// scale * root
typedef struct {
    i64 scale; // or 0
    Term root;
} Multiple;

// Per root: what an equation of two terms makes it a multiple of.
static Multiple *find_multiples(Model *m) {
    Multiple *multiples = SCRATCH(m, Multiple, m->terms.size);
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        if (!is_equation(c) || c->count != 2 || c->bound)
            continue;
        const WeightedTerm *terms = weighted_terms_of(m, c);
        for (u32 i = 0; i < 2; i++)
            if (abs128(terms[i].weight) == 1 && abs128(terms[!i].weight) <= AFFINE_LIMIT &&
                is_variable(m, terms[0].term) && is_variable(m, terms[1].term))
                multiples[terms[i].term] =
                    (Multiple){-terms[i].weight * terms[!i].weight, terms[!i].term};
    }
    return multiples;
}

// The factor f for which x * y = f * root * root, where the root is that of y; or 0.
static i64 factor_of_square(const Model *m, const Multiple *multiples, Term x, Term y) {
    Link first = link_of(m, x), second = link_of(m, y);
    Multiple multiple = multiples[first.parent];
    i128 factor = (i128)multiple.scale * first.scale * second.scale;
    bool fits = !first.offset && !second.offset && abs128(factor) <= AFFINE_LIMIT;
    return fits && multiple.root == second.parent && first.parent != second.parent ? (i64)factor
                                                                                   : 0;
}

static void replace_by_square(Presolver *p, Constraint *c, i64 factor, Term root) {
    Model *m = p->model;
    Term result = result_of(m, c);
    i128 most = max64(-term_min(m, root), term_max(m, root));
    remove_constraint(p, c, SIMPLIFIED_FUNCTION);
    m->origin = c->origin;
    Term square = append_variable(m, 0, (i64)min128(most * most, VALUE_LIMIT));
    append_call(m, KIND_PRODUCT, (Argument[]){as_term(root), as_term(root), as_term(square)}, 3);
    append_linear(m, (WeightedTerm[]){{factor, square}, {-1, result}}, 2, EQUAL, 0);
}

void recognise_squares(Presolver *p) {
    Model *m = p->model;
    const Multiple *multiples = NULL;
    m->ticks += m->constraints.size;
    for (u32 index = 0, count = m->constraints.size; index < count; index++) {
        Constraint *c = constraint_at(m, index);
        if (c->is_removed || c->kind != KIND_PRODUCT || !is_unconditional(c))
            continue;
        multiples = multiples ? multiples : find_multiples(m);
        for (u32 i = 0; i < 2; i++) {
            Term other = term_argument(m, c, !i);
            i64 factor = factor_of_square(m, multiples, term_argument(m, c, i), other);
            if (factor) {
                replace_by_square(p, c, factor, root_of(m, other));
                break;
            }
        }
    }
}
