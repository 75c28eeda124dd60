// The rule for linear constraints (Achterberg, Bixby, Gu, Rothberg and Weninger, 2020).
#include <stdlib.h>

#include "presolve/presolver.h"

enum { INSERTION_SORT_SIZE = 16 };

// The least and the greatest value of the weighted terms, without those that have no such bound.
typedef struct {
    i128 least, greatest;
    u32 open_below, open_above;
} Activity;

static int by_term(const void *a, const void *b) {
    const WeightedTerm *left = a, *right = b;
    return (left->term > right->term) - (left->term < right->term);
}

static void sort_by_term(WeightedTerm *terms, u32 count) {
    for (u32 i = 1; i < count; i++) {
        WeightedTerm item = terms[i];
        if (i >= INSERTION_SORT_SIZE && terms[i - 1].term > item.term) {
            qsort(terms, count, sizeof(WeightedTerm), by_term);
            return;
        }
        u32 j = i;
        for (; j && terms[j - 1].term > item.term; j--)
            terms[j] = terms[j - 1];
        terms[j] = item;
    }
}

// Over distinct unfixed roots in rising order. False, with no change, if a number would be huge.
static bool normalize(const Model *m, Constraint *c) {
    WeightedTerm *terms = weighted_terms_of(m, c);
    i128 bound = c->bound, total_weight = 0;
    for (u32 i = 0; i < c->count; i++) {
        Link link = link_of(m, terms[i].term);
        bool is_fixed = term_is_fixed(m, link.parent);
        bound -= (i128)terms[i].weight * (is_fixed ? term_min(m, terms[i].term) : link.offset);
        total_weight += is_fixed ? 0 : abs128((i128)terms[i].weight * link.scale);
        if (total_weight > NARROW_LIMIT || abs128(bound) > NARROW_LIMIT)
            return false;
    }
    if (abs128(bound) > NARROW_LIMIT)
        return false;
    c->bound = (i64)bound;
    u32 open = 0;
    for (u32 i = 0; i < c->count; i++) {
        Link link = link_of(m, terms[i].term);
        if (!term_is_fixed(m, link.parent))
            terms[open++] = (WeightedTerm){terms[i].weight * link.scale, link.parent};
    }
    sort_by_term(terms, open);
    c->count = 0;
    for (u32 i = 0; i < open;) {
        WeightedTerm merged = terms[i++];
        while (i < open && terms[i].term == merged.term)
            merged.weight += terms[i++].weight;
        if (merged.weight)
            terms[c->count++] = merged;
    }
    return true;
}

bool is_tame(const Model *m, const Constraint *c) {
    const WeightedTerm *terms = weighted_terms_of(m, c);
    i128 magnitude = abs128(c->bound);
    for (u32 i = 0; i < c->count && magnitude <= NARROW_LIMIT; i++) {
        if (!is_variable(m, terms[i].term) || !terms[i].weight ||
            (i && terms[i - 1].term >= terms[i].term))
            return false;
        const TermRecord *root = &m->terms.items[terms[i].term];
        magnitude += abs128(terms[i].weight) * max64(-root->lower, root->upper);
    }
    return magnitude <= NARROW_LIMIT;
}

static void negate_sides(const Model *m, Constraint *c) {
    for (u32 i = 0; i < c->count; i++)
        weighted_terms_of(m, c)[i].weight *= -1;
    c->bound = -c->bound;
}

// The opposite comparison, under the opposite literal.
static void negate_reified(const Model *m, Constraint *c) {
    assert(c->is_reified);
    if (c->comparison == AT_MOST) {
        negate_sides(m, c);
        c->bound--;
    } else {
        c->comparison = c->comparison == EQUAL ? NOT_EQUAL : EQUAL;
    }
    enforce(c, negation(c->enforcement), c->enforcement != LITERAL_FALSE);
}

static void normalize_signs(const Model *m, Constraint *c) {
    bool falls = c->count && weighted_terms_of(m, c)[0].weight < 0;
    if (c->comparison != AT_MOST && falls)
        negate_sides(m, c);
    if (c->enforcement == LITERAL_FALSE ||
        (c->is_reified && (c->comparison == AT_MOST ? falls : c->comparison == NOT_EQUAL)))
        negate_reified(m, c);
}

// False if the two sides of a (dis)equality cannot be equal.
static bool divide_by_gcd(Presolver *p, Constraint *c) {
    WeightedTerm *terms = weighted_terms_of(p->model, c);
    i64 divisor = 0;
    for (u32 i = 0; i < c->count && divisor != 1; i++)
        divisor = common_divisor(divisor, llabs(terms[i].weight));
    if (divisor <= 1)
        return true;
    record(p, DIVIDED_SUM);
    if (c->comparison != AT_MOST && c->bound % divisor)
        return false;
    for (u32 i = 0; i < c->count; i++)
        terms[i].weight /= divisor;
    c->bound = (i64)floor_div(c->bound, divisor);
    return true;
}

static Activity activity_of_term(const Model *m, WeightedTerm item) {
    const TermRecord *root = &m->terms.items[item.term];
    i64 first = item.weight > 0 ? root->lower : root->upper;
    i64 last = item.weight > 0 ? root->upper : root->lower;
    bool open_below = abs128(first) >= VALUE_LIMIT, open_above = abs128(last) >= VALUE_LIMIT;
    return (Activity){open_below ? 0 : (i128)item.weight * first,
                      open_above ? 0 : (i128)item.weight * last, open_below, open_above};
}

static Activity activity_of(const Model *m, const Constraint *c) {
    Activity total = {0};
    for (u32 i = 0; i < c->count; i++) {
        Activity own = activity_of_term(m, weighted_terms_of(m, c)[i]);
        total = (Activity){total.least + own.least, total.greatest + own.greatest,
                           total.open_below + own.open_below, total.open_above + own.open_above};
    }
    return total;
}

// The literal that the body comes down to, or NONE.
static Literal as_one_literal(const Model *m, const Constraint *c, Activity activity) {
    bool exceeds = !activity.open_below && activity.least > c->bound;
    i128 shortfall = activity.open_above ? -1 : c->bound - activity.greatest;
    const WeightedTerm *only = c->count == 1 ? weighted_terms_of(m, c) : NULL;
    bool has_boolean = only && is_boolean(m, only->term);
    if (c->comparison == AT_MOST) {
        if (exceeds || shortfall >= 0)
            return exceeds ? LITERAL_FALSE : LITERAL_TRUE;
        return has_boolean ? positive(only->term) ^ (only->weight > 0) : NONE;
    }
    assert(!only || only->weight == 1);
    Literal equal = NONE;
    if (exceeds || shortfall > 0 || (only && !term_contains(m, only->term, c->bound)))
        equal = LITERAL_FALSE;
    else if (!c->count || has_boolean)
        equal = c->count ? positive(only->term) ^ !c->bound : LITERAL_TRUE;
    return equal == NONE ? NONE : equal ^ (c->comparison == NOT_EQUAL);
}

// sign * sum <= sign * bound, where `slack` is what the least activity leaves.
static void propagate_side(Model *m, const Constraint *c, i64 sign, i128 slack, u32 open) {
    for (u32 i = 0; i < c->count && open <= 1; i++) {
        WeightedTerm item = weighted_terms_of(m, c)[i];
        item.weight *= sign;
        Activity own = activity_of_term(m, item);
        if (own.open_below != open ||
            (!own.open_above && !open && own.greatest - own.least <= slack))
            continue;
        i128 most = floor_div(slack + own.least, llabs(item.weight));
        if (item.weight > 0)
            narrow_term(m, item.term, INT64_MIN, most);
        else
            narrow_term(m, item.term, -most, INT64_MAX);
    }
}

// Returns whether the domains have changed.
static bool propagate_bounds(Model *m, const Constraint *c, Activity activity) {
    u32 changes = m->changed.size;
    propagate_side(m, c, 1, c->bound - activity.least, activity.open_below);
    if (c->comparison == EQUAL) {
        activity = m->changed.size == changes ? activity : activity_of(m, c);
        propagate_side(m, c, -1, activity.greatest - c->bound, activity.open_above);
    }
    return m->changed.size != changes;
}

// Whether domains and links can say all that an unconditional constraint does.
static bool absorb(Model *m, const Constraint *c) {
    const WeightedTerm *terms = weighted_terms_of(m, c);
    if (c->count == 2 && c->comparison == EQUAL)
        return link_terms(m, terms[0].weight, terms[0].term, terms[1].weight, terms[1].term,
                          c->bound);
    if (c->count != 1)
        return false;
    if (c->comparison == NOT_EQUAL)
        return exclude_value(m, terms[0].term, c->bound);
    if (terms[0].weight < 0)
        return narrow_term(m, terms[0].term, -c->bound, INT64_MAX);
    return narrow_term(m, terms[0].term, c->comparison == EQUAL ? c->bound : INT64_MIN, c->bound);
}

// A variable that satisfies the inequality by one step from its worst bound needs no greater
// weight than the most by which the sum can overshoot.
static bool tighten_coefficients(Presolver *p, Constraint *c, i64 excess) {
    bool has_tightened = false;
    for (u32 i = 0; i < c->count; i++) {
        WeightedTerm *item = &weighted_terms_of(p->model, c)[i];
        if (llabs(item->weight) <= excess)
            continue;
        i64 weight = item->weight > 0 ? excess : -excess;
        Range bounds = bounds_of(p->model, item->term);
        c->bound -= (item->weight - weight) * (weight > 0 ? bounds.high : bounds.low);
        item->weight = weight;
        has_tightened = true;
        record(p, TIGHTENED_COEFFICIENT);
    }
    return has_tightened;
}

// With `raising`, on the literals that raise the sum; otherwise on their negations.
static void replace_by_literals(Presolver *p, Constraint *c, Kind kind, bool raising) {
    Model *m = p->model;
    Literal *literals = SCRATCH(m, Literal, c->count);
    for (u32 i = 0; i < c->count; i++) {
        WeightedTerm item = weighted_terms_of(m, c)[i];
        literals[i] = positive(item.term) ^ ((item.weight > 0) != raising);
    }
    remove_constraint(p, c, BOOLEAN_SUM);
    Constraint linear = *c;
    enforce(append_literals(m, kind, literals, linear.count), linear.enforcement,
            linear.is_reified);
}

// Returns whether the constraint was replaced.
static bool recognise_cardinality(Presolver *p, Constraint *c, Activity activity) {
    i64 lightest = INT64_MAX, second = INT64_MAX, heaviest = 0;
    for (u32 i = 0; i < c->count; i++) {
        WeightedTerm item = weighted_terms_of(p->model, c)[i];
        if (!is_boolean(p->model, item.term))
            return false;
        second = min64(second, max64(lightest, llabs(item.weight)));
        lightest = min64(lightest, llabs(item.weight));
        heaviest = max64(heaviest, llabs(item.weight));
    }
    i128 capacity = c->bound - activity.least, excess = activity.greatest - c->bound;
    bool is_plain = is_unconditional(c);
    if (c->comparison == AT_MOST && lightest >= excess)
        replace_by_literals(p, c, KIND_CLAUSE, false);
    else if (c->comparison == AT_MOST && is_plain && heaviest <= capacity &&
             (i128)lightest + second > capacity)
        replace_by_literals(p, c, KIND_AT_MOST_ONE, true);
    else if (c->comparison == EQUAL && is_plain && heaviest == 1 && (capacity == 1 || excess == 1))
        replace_by_literals(p, c, KIND_EXACTLY_ONE, capacity == 1);
    else
        return false;
    return true;
}

void presolve_linear(Presolver *p, Constraint *c) {
    Model *m = p->model;
    if (!normalize(m, c))
        return;
    normalize_signs(m, c);
    if (!divide_by_gcd(p, c)) {
        settle_as(p, c, c->comparison == EQUAL ? LITERAL_FALSE : LITERAL_TRUE);
        return;
    }
    Activity activity = activity_of(m, c);
    Literal literal = as_one_literal(m, c, activity);
    if (literal != NONE) {
        settle_as(p, c, literal);
        return;
    }
    if (is_unconditional(c) && absorb(m, c)) {
        remove_constraint(p, c, SETTLED_CONSTRAINT);
        return;
    }
    // A change brings the constraint back here.
    if (m->changed.size ||
        (is_unconditional(c) && c->comparison != NOT_EQUAL && propagate_bounds(m, c, activity)))
        return;
    if (c->count < 2 || recognise_cardinality(p, c, activity))
        return;
    if (c->comparison == AT_MOST && !c->is_reified && is_tame(m, c) &&
        tighten_coefficients(p, c, (i64)activity.greatest - c->bound))
        revisit(p, index_of(m, c));
}
