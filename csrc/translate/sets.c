// The set builtins. A set variable is one Boolean per element of its universe.
#include "translate/gates.h"
#include "translate/translator.h"

typedef enum { SUBSET, SUPERSET, SAME, DIFFERENT } SetComparison;
typedef enum { UNION, INTERSECTION, DIFFERENCE, SYMMETRIC_DIFFERENCE } SetOperation;

typedef struct {
    i64 *items;
    u32 count;
} Points;

// NONE for a constant set.
static Term first_member(const Translation *t, Term set) {
    return (Term)t->source->members.items[set];
}

// The value of a constant set, or the universe of a variable one.
static u32 set_index(const Translation *t, Term set) {
    return (u32)t->source->domain.items[set] + 1;
}

static Ranges universe(const Translation *t, Term set) {
    return set_at(t->model, set_index(t, set));
}

// One value from each stretch over which no set's membership changes, so that the size of a
// constant set costs nothing.
static Points points_of(const Translation *t, const Term *sets, u32 count) {
    size_t capacity = 0;
    for (u32 i = 0; i < count; i++) {
        Ranges set = universe(t, sets[i]);
        capacity +=
            2 * (size_t)set.count + (first_member(t, sets[i]) == NONE ? 0 : cardinality(set));
    }
    i64 *items = SCRATCH(t->model, i64, capacity);
    size_t size = 0;
    for (u32 i = 0; i < count; i++) {
        Ranges set = universe(t, sets[i]);
        for (const Range *range = set.ranges; range < set.ranges + set.count; range++) {
            items[size++] = range->low;
            for (i64 value = range->low; first_member(t, sets[i]) != NONE && value < range->high;)
                items[size++] = ++value;
            if (range->high < INT64_MAX)
                items[size++] = range->high + 1;
        }
    }
    return (Points){items, sort_distinct(items, size)};
}

// The memberships of the sets, at the same points. Returns their number.
static u32 align_sets(const Translation *t, const Term *sets, u32 count, Literal **members) {
    Points points = points_of(t, sets, count);
    for (u32 k = 0; k < count; k++) {
        members[k] = SCRATCH(t->model, Literal, points.count);
        Term member = first_member(t, sets[k]);
        for (u32 i = 0; i < points.count; i++) {
            if (find_range(universe(t, sets[k]), points.items[i]) == NONE)
                members[k][i] = LITERAL_FALSE;
            else
                members[k][i] = member == NONE ? LITERAL_TRUE : positive(member++);
        }
    }
    return points.count;
}

static u32 align_arguments(const Translation *t, Literal **members) {
    Term sets[3] = {0};
    for (u32 i = 0; i < t->arity; i++)
        sets[i] = given_term(t, i);
    return align_sets(t, sets, t->arity, members);
}

static void translate_as_literal(const Translation *t, Literal literal) {
    translate_disjunction(t, (Literal[]){literal, LITERAL_FALSE}, 1, false);
}

// condition and a -> b
static void imply(Model *m, Literal condition, Literal a, Literal b) {
    if (condition != LITERAL_FALSE && a != LITERAL_FALSE && b != LITERAL_TRUE)
        APPEND_CLAUSE(m, negation(condition), negation(a), b);
}

static void translate_comparison(const Translation *t) {
    Model *m = t->model;
    Literal *sets[3];
    u32 count = align_arguments(t, sets);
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

// Sets are ordered as sorted lists. At the first difference, the set that has the element is the
// smaller one unless the other has ended.
static void translate_order(const Translation *t) {
    Model *m = t->model;
    Literal *sets[3];
    u32 count = align_arguments(t, sets);
    Literal ordered = t->variant ? LITERAL_TRUE : LITERAL_FALSE;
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
    Literal *sets[3];
    u32 count = align_arguments(t, sets);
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
    i128 size = cardinality(universe(t, given_term(t, 0)));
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
    Model *m = t->model;
    Term x = given_term(t, 0), member = first_member(t, given_term(t, 1));
    Ranges set = universe(t, given_term(t, 1));
    if (member != NONE && term_is_fixed(m, x)) {
        u32 index = find_range(set, term_min(m, x));
        if (index != NONE)
            member += (u32)(cardinality((Ranges){set.ranges, index}) + term_min(m, x) -
                            set.ranges[index].low);
        translate_as_literal(t, index == NONE ? LITERAL_FALSE : positive(member));
        return;
    }
    Argument arguments[] = {as_term(x), as_set(set_index(t, given_term(t, 1)))};
    enforce(append_call(m, KIND_MEMBER, arguments, 2), t->control, t->is_reified && member == NONE);
    for (const Range *range = set.ranges; member != NONE && range < set.ranges + set.count;
         range++) {
        for (i128 value = range->low; value <= range->high; value++) {
            Literal equals = literal_equals(m, x, (i64)value), inside = positive(member++);
            imply(m, t->control, equals, inside);
            imply(m, t->is_reified ? negation(t->control) : LITERAL_FALSE, equals,
                  negation(inside));
        }
    }
}

static void translate_element(const Translation *t) {
    Model *m = t->model;
    Term index = given_term(t, 0);
    TermArray items = given_array(t, 1);
    Argument in_array[] = {
        as_term(index), as_set(append_set(m, (Ranges){&(Range){1, items.count}, items.count > 0}))};
    append_call(m, KIND_MEMBER, in_array, 2);
    for (u32 i = 0; i < items.count; i++) {
        Literal chosen = literal_equals(m, index, (i64)i + 1), *sets[2];
        if (chosen == LITERAL_FALSE)
            continue;
        u32 count = align_sets(t, (Term[]){items.terms[i], given_term(t, 2)}, 2, sets);
        for (u32 j = 0; j < count; j++) {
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
    {0},
};
