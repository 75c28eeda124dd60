// Eliminates a variable of an equation: a slack variable, or an implied free one that a single
// inequality reads (Achterberg, Bixby, Gu, Rothberg and Weninger, 2020).
//
// Any other stays. Learnt clauses can speak of a partial sum only while it has a variable.
#include <stdlib.h>

#include "model/origins.h"
#include "model/postsolve.h"
#include "presolve/implied_bounds.h"

enum { LONGEST_SUBSTITUTED_SUM = 4 };

// Writes factor * the terms, without the root. Returns the place after them.
static WeightedTerm *scale_others(const Model *m, const Constraint *c, Term root, i64 factor,
                                  WeightedTerm *out) {
    for (u32 i = 0; i < c->count; i++) {
        WeightedTerm item = weighted_terms_of(m, c)[i];
        if (item.term != root)
            *out++ = (WeightedTerm){factor * item.weight, item.term};
    }
    return out;
}

// The bound that is not implied becomes an inequality on the other variables.
static void remove_slack(Presolver *p, u32 index, WeightedTerm slack, unsigned implied) {
    Model *m = p->model;
    Constraint equation = *constraint_at(m, index);
    eliminate_defined(m, index, slack.term);
    record(p, REMOVED_SLACK);
    if (implied == BOTH_IMPLIED)
        return;
    bool keeps_lower = implied == UPPER_IMPLIED;
    i64 limit = keeps_lower ? term_min(m, slack.term) : term_max(m, slack.term);
    i64 sign = keeps_lower ? slack.weight : -slack.weight;
    WeightedTerm *terms = SCRATCH(m, WeightedTerm, equation.count);
    scale_others(m, &equation, slack.term, sign, terms);
    m->origin = equation.origin;
    append_linear(m, terms, equation.count - 1, AT_MOST,
                  sign * (equation.bound - slack.weight * limit));
}

static bool has_small_numbers(const Model *m, const Constraint *c) {
    for (u32 i = 0; i < c->count; i++)
        if (llabs(weighted_terms_of(m, c)[i].weight) > AFFINE_LIMIT)
            return false;
    return is_tame(m, c) && llabs(c->bound) <= AFFINE_LIMIT;
}

// Returns whether it has.
static bool substitute(Presolver *p, u32 index, WeightedTerm defined, u32 reader_index) {
    Model *m = p->model;
    Constraint equation = *constraint_at(m, index), reader = *constraint_at(m, reader_index);
    u32 count = equation.count + reader.count - 2;
    if (reader.is_removed || reader.kind != KIND_LINEAR || reader.comparison != AT_MOST ||
        count > LONGEST_SUBSTITUTED_SUM || term_of(reader.enforcement) == defined.term ||
        !has_small_numbers(m, &equation) || !has_small_numbers(m, &reader))
        return false;
    const WeightedTerm *read = weighted_terms_of(m, &reader);
    while (read->term != defined.term)
        read++;
    i64 factor = -read->weight * defined.weight;
    WeightedTerm terms[LONGEST_SUBSTITUTED_SUM];
    scale_others(m, &equation, defined.term, factor,
                 scale_others(m, &reader, defined.term, 1, terms));
    i64 bound = reader.bound + factor * equation.bound;
    i128 magnitude = abs128(bound);
    for (u32 i = 0; i < count; i++)
        magnitude += abs128(terms[i].weight) *
                     max64(-term_min(m, terms[i].term), term_max(m, terms[i].term));
    if (magnitude > NARROW_LIMIT)
        return false;
    eliminate_defined(m, index, defined.term);
    remove_constraint(p, constraint_at(m, reader_index), SUBSTITUTED_VARIABLE);
    m->origin = join_origins(m, equation.origin, reader.origin);
    enforce(append_linear(m, terms, count, AT_MOST, bound), reader.enforcement, reader.is_reified);
    return true;
}

// A variable is in a constraint that this pass has appended only if one of its `uses` is removed.
static void eliminate_one_variable(Presolver *p, const Uses *uses, u32 index) {
    Model *m = p->model;
    const Constraint *c = constraint_at(m, index);
    Range sum = activity_range(m, c);
    for (u32 i = 0; i < c->count; i++) {
        WeightedTerm item = weighted_terms_of(m, c)[i];
        u32 count = use_count(uses, item.term);
        if (count > 2 || llabs(item.weight) != 1 || !may_eliminate(m, item.term))
            continue;
        unsigned implied = bounds_implied_by_equation(m, c, sum, item);
        if (count == 1 && implied) {
            remove_slack(p, index, item, implied);
            return;
        }
        const u32 *both = uses->constraints + uses->starts[item.term];
        if (implied == BOTH_IMPLIED && substitute(p, index, item, both[0] ^ both[1] ^ index))
            return;
    }
}

void substitute_variables(Presolver *p) {
    Model *m = p->model;
    Uses uses = {0};
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        m->ticks++;
        // An annotation marks an equation that is to propagate holes, such as an array's index.
        if (!is_equation(c) || c->strength || !is_tame(m, c))
            continue;
        if (!uses.starts) {
            uses = list_uses(m, &m->context);
            m->ticks += m->terms.size + 2 * (u64)uses.starts[m->terms.size];
        }
        m->ticks += 4 * (u64)c->count;
        if (is_out_of_ticks(p))
            return;
        eliminate_one_variable(p, &uses, index);
    }
}
