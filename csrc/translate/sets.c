// The set builtins.
#include "translate/gates.h"
#include "translate/members.h"

typedef enum { SUBSET, SUPERSET, SAME, DIFFERENT } SetComparison;
typedef enum { UNION, INTERSECTION, DIFFERENCE, SYMMETRIC_DIFFERENCE } SetOperation;

static Points align_arguments(const Translation *t) {
    Term sets[3] = {0};
    for (u32 i = 0; i < t->arity; i++)
        sets[i] = given_term(t, i);
    return align_sets(t, sets, t->arity, 0);
}

static void translate_as_literal(const Translation *t, Literal literal) {
    translate_disjunction(t, (Literal[]){literal, LITERAL_FALSE}, 1, false);
}

static void translate_comparison(const Translation *t) {
    Model *m = t->model;
    Points points = align_arguments(t);
    Literal *const *sets = points.members;
    u32 count = points.count;
    const Literal *a = sets[t->variant == SUPERSET], *b = sets[t->variant != SUPERSET];
    bool both_ways = t->variant == SAME || t->variant == DIFFERENT;
    if (t->variant != DIFFERENT && !t->is_reified) {
        for (u32 i = 0; i < count; i++) {
            imply(m, t->control, a[i], b[i]);
            imply(m, both_ways ? t->control : LITERAL_FALSE, b[i], a[i]);
        }
        return;
    }
    Literal *breaches = SCRATCH(m, Literal, (size_t)count + 1);
    for (u32 i = 0; i < count; i++)
        breaches[i] = both_ways ? literal_xor(m, a[i], b[i]) : literal_and(m, a[i], negation(b[i]));
    translate_disjunction(t, breaches, count, t->variant != DIFFERENT);
}

// Makes the result the least or the greatest of the chosen points. Returns whether there is one.
static Literal post_extreme(Model *m, const Points *points, const Literal *chosen, bool greatest,
                            Term result) {
    Literal *is_reached = SCRATCH(m, Literal, points->count);
    for (u32 i = 0; i < points->count; i++) {
        Term point = point_term(m, points, i);
        imply(m, LITERAL_TRUE, chosen[i],
              greatest ? literal_at_most(m, point, result) : literal_at_most(m, result, point));
        is_reached[i] = literal_and(m, chosen[i], literal_same(m, point, result));
    }
    Literal any = literal_any(m, chosen, points->count);
    imply(m, LITERAL_TRUE, any, literal_any(m, is_reached, points->count));
    return any;
}

// As below, where the order of the points is not known.
static Literal listed_order(Model *m, const Points *points, Literal if_equal) {
    Literal *const *sets = points->members;
    Literal *differs = SCRATCH(m, Literal, points->count);
    Range span = {INT64_MAX, INT64_MIN};
    for (u32 i = 0; i < points->count; i++) {
        Term point = point_term(m, points, i);
        span = (Range){min64(span.low, term_min(m, point)), max64(span.high, term_max(m, point))};
        differs[i] = literal_xor(m, sets[0][i], sets[1][i]);
    }
    Term first = append_variable(m, span.low, span.high);
    Literal differ = post_extreme(m, points, differs, false, first);
    imply(m, LITERAL_TRUE, negation(differ), literal_same(m, first, point_term(m, points, 0)));
    Literal owns = LITERAL_FALSE, goes_on[2] = {LITERAL_FALSE, LITERAL_FALSE};
    for (u32 i = 0; i < points->count; i++) {
        Term point = point_term(m, points, i);
        Literal is_later = negation(literal_at_most(m, point, first));
        owns = literal_or(m, owns, literal_and(m, sets[0][i], literal_same(m, point, first)));
        for (u32 k = 0; k < 2; k++)
            goes_on[k] = literal_or(m, goes_on[k], literal_and(m, sets[k][i], is_later));
    }
    return literal_if(m, differ, literal_if(m, owns, goes_on[1], negation(goes_on[0])), if_equal);
}

// Sets are ordered as sorted lists. At the first difference, the set that has the element is the
// smaller one unless the other has ended.
static void translate_order(const Translation *t) {
    Model *m = t->model;
    Points points = align_arguments(t);
    Literal *const *sets = points.members;
    u32 count = points.count;
    Literal ordered = t->variant ? LITERAL_TRUE : LITERAL_FALSE;
    if (points.value_count < count) {
        translate_as_literal(t, listed_order(m, &points, ordered));
        return;
    }
    Literal goes_on[2] = {LITERAL_FALSE, LITERAL_FALSE};
    while (count--) {
        Literal a = sets[0][count], b = sets[1][count];
        Literal if_different = literal_if(m, a, goes_on[1], negation(goes_on[0]));
        ordered = literal_if(m, literal_xor(m, a, b), if_different, ordered);
        goes_on[0] = literal_or(m, goes_on[0], a);
        goes_on[1] = literal_or(m, goes_on[1], b);
    }
    translate_as_literal(t, ordered);
}

// All but the symmetric difference are a disjunction, once the signs are right.
static void translate_operation(const Translation *t) {
    Points points = align_arguments(t);
    Literal *const *sets = points.members;
    u32 count = points.count;
    bool is_parity = t->variant == SYMMETRIC_DIFFERENCE;
    bool is_conjunction = t->variant == INTERSECTION || t->variant == DIFFERENCE;
    for (u32 i = 0; i < count; i++) {
        Literal inputs[] = {sets[0][i] ^ is_conjunction, sets[1][i] ^ (t->variant == INTERSECTION)};
        enforce(append_literals(t->model, is_parity ? KIND_XOR : KIND_CLAUSE, inputs, 2),
                sets[2][i] ^ is_conjunction, true);
    }
}

static void translate_cardinality(const Translation *t) {
    Term member = first_member(t, given_term(t, 0));
    // A listed set's first term is its size.
    i128 size = is_listed(t, given_term(t, 0)) ? 1 : cardinality(universe(t, given_term(t, 0)));
    WeightedTerm *sum = SCRATCH(t->model, WeightedTerm, member == NONE ? 4 : (size_t)size + 1);
    u32 count = 0;
    // A constant set may have more elements than one weight can count.
    for (i64 part; size; size -= part) {
        part = member == NONE ? saturate(size) : 1;
        sum[count++] = (WeightedTerm){part, member == NONE ? TERM_TRUE : member++};
    }
    sum[count++] = (WeightedTerm){-1, given_term(t, 1)};
    append_linear(t->model, sum, count, EQUAL, 0);
}

static void translate_membership(const Translation *t) {
    post_membership(t, given_term(t, 0), given_term(t, 1), t->control, t->is_reified);
}

static void translate_elements(const Translation *t) {
    Model *m = t->model;
    TermArray items = given_array(t, 0);
    Term set = given_term(t, 2);
    Literal *present = SCRATCH(m, Literal, items.count), *gives = SCRATCH(m, Literal, items.count);
    for (u32 k = 0; k < items.count; k++) {
        present[k] = root_literal(m, positive(given_array(t, 1).terms[k]));
        post_membership(t, items.terms[k], set, present[k], false);
    }
    Points points = align_sets(t, &set, 1, items.count);
    for (u32 i = 0; i < points.count; i++) {
        if (points.members[0][i] == LITERAL_FALSE)
            continue;
        Term point = point_term(m, &points, i);
        for (u32 k = 0; k < items.count; k++)
            gives[k] = literal_and(m, present[k], literal_same(m, items.terms[k], point));
        imply(m, LITERAL_TRUE, points.members[0][i], literal_any(m, gives, items.count));
    }
}

static void translate_extreme(const Translation *t) {
    Model *m = t->model;
    Term set = given_term(t, 0), result = given_term(t, 3);
    bool greatest = term_min(m, given_term(t, 1));
    Ranges all = universe(t, set);
    i64 value = term_min(m, given_term(t, 2));
    Literal has_any = LITERAL_FALSE;
    if (first_member(t, set) != NONE) {
        Points points = align_sets(t, &set, 1, 0);
        has_any = post_extreme(m, &points, points.members[0], greatest, result);
    } else if (all.count) {
        value = greatest ? all.ranges[all.count - 1].high : all.ranges[0].low;
    }
    imply(m, LITERAL_TRUE, negation(has_any), literal_equals(m, result, value));
}

static void translate_element(const Translation *t) {
    Model *m = t->model;
    Term index = given_term(t, 0);
    TermArray items = given_array(t, 1);
    Argument in_array[] = {
        as_term(index), as_set(append_set(m, (Ranges){&(Range){1, items.count}, items.count > 0}))};
    append_call(m, KIND_MEMBER, in_array, 2);
    for (u32 i = 0; i < items.count; i++) {
        Literal chosen = literal_equals(m, index, (i64)i + 1);
        if (chosen == LITERAL_FALSE)
            continue;
        Points points = align_sets(t, (Term[]){items.terms[i], given_term(t, 2)}, 2, 0);
        Literal *const *sets = points.members;
        for (u32 j = 0; j < points.count; j++) {
            imply(m, chosen, sets[0][j], sets[1][j]);
            imply(m, chosen, sets[1][j], sets[0][j]);
        }
    }
}

#define TWO "var set, var set"
#define THREE "var set, var set, var set"

const Predicate set_predicates[] = {
    {"set_in", "var int, var set", FORM_REIFIABLE, translate_membership, 0},
    {"set_subset", TWO, FORM_REIFIABLE, translate_comparison, SUBSET},
    {"set_superset", TWO, FORM_REIFIABLE, translate_comparison, SUPERSET},
    {"set_eq", TWO, FORM_REIFIABLE, translate_comparison, SAME},
    {"set_ne", TWO, FORM_REIFIABLE, translate_comparison, DIFFERENT},
    {"set_le", TWO, FORM_REIFIABLE, translate_order, true},
    {"set_lt", TWO, FORM_REIFIABLE, translate_order, false},
    {"set_union", THREE, FORM_PLAIN, translate_operation, UNION},
    {"set_intersect", THREE, FORM_PLAIN, translate_operation, INTERSECTION},
    {"set_diff", THREE, FORM_PLAIN, translate_operation, DIFFERENCE},
    {"set_symdiff", THREE, FORM_PLAIN, translate_operation, SYMMETRIC_DIFFERENCE},
    {"set_card", "var set, var int", FORM_PLAIN, translate_cardinality, 0},
    {"array_set_element", "var int, set[], var set", FORM_PLAIN, translate_element, 0},
    {"array_var_set_element", "var int, var set[], var set", FORM_PLAIN, translate_element, 0},
    {"adaptive_elements", "var int[n], var bool[n], var set", FORM_PLAIN, translate_elements, 0},
    {"adaptive_set_extreme", "var set, bool, int, var int", FORM_PLAIN, translate_extreme, 0},
    {0},
};
