// The set builtins. A set variable is one Boolean per element of its universe.
#include "engine/encodings/function.h"
#include "engine/encodings/linear.h"
#include "lower/element.h"
#include "lower/gates.h"

typedef enum { SUBSET, SUPERSET, SAME, DIFFERENT } Comparison;
typedef enum { UNION, INTERSECTION, DIFFERENCE, SYMMETRIC_DIFFERENCE } Operation;

typedef struct {
    i64 *items;
    u32 count;
} Points;

static i32 first_member(const Engine *e, i32 set) {
    return e->terms->table.members[set];
}

// One value from each stretch over which no set's membership changes, so that the size of a
// constant set costs nothing.
static Points points_of(Engine *e, const i32 *sets, u32 count) {
    size_t capacity = 0;
    for (u32 i = 0; i < count; i++) {
        Ranges set = term_ranges(e, sets[i]);
        capacity += 2 * (size_t)set.count + (first_member(e, sets[i]) < 0 ? 0 : cardinality(set));
    }
    i64 *items = SCRATCH(e, i64, capacity);
    size_t size = 0;
    for (u32 i = 0; i < count; i++) {
        Ranges set = term_ranges(e, sets[i]);
        for (const Range *range = set.ranges; range < set.ranges + set.count; range++) {
            items[size++] = range->low;
            for (i64 value = range->low; first_member(e, sets[i]) >= 0 && value < range->high;)
                items[size++] = ++value;
            if (range->high < INT64_MAX)
                items[size++] = range->high + 1;
        }
    }
    return (Points){items, sort_distinct(items, size)};
}

static Lit *memberships(Engine *e, i32 term, Points points) {
    Ranges set = term_ranges(e, term);
    Lit *members = SCRATCH(e, Lit, points.count);
    i32 member = first_member(e, term);
    for (u32 i = 0; i < points.count; i++) {
        if (find_range(set, points.items[i]) == NONE)
            members[i] = LIT_FALSE;
        else
            members[i] = member < 0 ? LIT_TRUE : term_literal(e, member++);
    }
    return members;
}

// The memberships of the call's first `count` arguments, at the same points. Returns their number.
static u32 align_sets(Engine *e, const Call *call, u32 count, const Lit **members) {
    i32 sets[3] = {0};
    for (u32 i = 0; i < count; i++)
        sets[i] = arg_term(call, i);
    Points points = points_of(e, sets, count);
    for (u32 i = 0; i < count; i++)
        members[i] = memberships(e, sets[i], points);
    return points.count;
}

static void post_comparison(Engine *e, const Call *call) {
    const Lit *sets[2];
    u32 count = align_sets(e, call, 2, sets);
    const Lit *a = sets[call->variant == SUPERSET];
    const Lit *b = sets[call->variant != SUPERSET];
    bool both_ways = call->variant == SAME || call->variant == DIFFERENT;
    bool is_pointwise = call->variant != DIFFERENT && is_false(e, when_fails(e, call));
    Lit *breaches = SCRATCH(e, Lit, count);
    for (u32 i = 0; i < count; i++) {
        if (!is_pointwise) {
            breaches[i] = both_ways ? gate_xor(e, a[i], b[i]) : gate_and(e, a[i], negate(b[i]));
            continue;
        }
        ADD_CLAUSE(e, negate(when_holds(e, call)), negate(a[i]), b[i]);
        if (both_ways)
            ADD_CLAUSE(e, negate(when_holds(e, call)), a[i], negate(b[i]));
    }
    if (!is_pointwise)
        post_any(e, call, breaches, count, call->variant != DIFFERENT);
}

// Sets are ordered as sorted lists. At the first difference, the set that has the element is the
// smaller one unless the other has ended.
static void post_order(Engine *e, const Call *call) {
    const Lit *sets[2];
    u32 count = align_sets(e, call, 2, sets);
    Lit ordered = call->variant ? LIT_TRUE : LIT_FALSE;
    Lit goes_on[2] = {LIT_FALSE, LIT_FALSE};
    while (count--) {
        Lit a = sets[0][count];
        Lit b = sets[1][count];
        Lit if_different = gate_if(e, a, goes_on[1], negate(goes_on[0]));
        ordered = gate_if(e, gate_xor(e, a, b), if_different, ordered);
        goes_on[0] = gate_or(e, goes_on[0], a);
        goes_on[1] = gate_or(e, goes_on[1], b);
    }
    post_as_literal(e, call, ordered);
}

static void post_operation(Engine *e, const Call *call) {
    const Lit *sets[3];
    u32 count = align_sets(e, call, 3, sets);
    // All but the symmetric difference are a disjunction, once the signs are right.
    bool is_union = call->variant == UNION;
    for (u32 i = 0; i < count; i++) {
        if (call->variant == SYMMETRIC_DIFFERENCE) {
            add_equivalence(e, sets[2][i], gate_xor(e, sets[0][i], sets[1][i]));
            continue;
        }
        Lit a = sets[0][i] ^ !is_union;
        Lit b = sets[1][i] ^ (call->variant == INTERSECTION);
        Lit either = sets[2][i] ^ !is_union;
        ADD_CLAUSE(e, negate(either), a, b);
        ADD_CLAUSE(e, either, negate(a));
        ADD_CLAUSE(e, either, negate(b));
    }
}

static void post_cardinality(Engine *e, const Call *call) {
    i32 set = arg_term(call, 0);
    i128 size = cardinality(term_ranges(e, set));
    Sum sum = new_sum(e, 1);
    sum.constant = first_member(e, set) < 0 ? size : 0;
    for (i32 i = 0; first_member(e, set) >= 0 && i < size; i++)
        sum_add_literal(e, &sum, 1, term_literal(e, first_member(e, set) + i));
    sum_add(e, &sum, -1, arg_operand(e, call, 1));
    post_sum_eq(e, sum, LIT_TRUE);
}

static Lit range_literal(Engine *e, Operand x, Range range) {
    if (range.low == range.high)
        return operand_eq_literal(e, x, range.low);
    Lit from = range.low < -VALUE_LIMIT ? LIT_TRUE : literal_of_atom(e, ge_atom(x, range.low));
    Lit to = range.high > VALUE_LIMIT ? LIT_TRUE : literal_of_atom(e, le_atom(x, range.high));
    return gate_and(e, from, to);
}

// For few values: each of them decides the constraint, and each verdict needs one of its values.
static void post_in_by_value(Engine *e, const Call *call, View x, Ranges set) {
    encode(e, x);
    u32 size = (u32)domain_size(e, x);
    Lit *values = SCRATCH(e, Lit, size);
    u32 inside = 0;
    u32 outside = 0;
    EACH_VALUE (value, e, x)
        values[find_range(set, value) != NONE ? inside++ : size - ++outside] =
            eq_literal(e, x, value);
    if (inside > 1)
        post_any(e, call, values + size - outside, outside, true);
    if (inside <= 1 || outside > 1)
        post_any(e, call, values, inside, false);
}

static void post_in_constant(Engine *e, const Call *call, Operand x, Ranges set) {
    if (call->control == TERM_TRUE) {
        restrict_operand(e, x, set);
    } else if (operand_is_fixed(e, x)) {
        post_as_literal(e, call, find_range(set, operand_lb(e, x)) == NONE ? LIT_FALSE : LIT_TRUE);
    } else if (set.count > 1 && !is_literal(x) && is_encodable(e, x.view)) {
        post_in_by_value(e, call, x.view, set);
    } else {
        Lit *ranges = SCRATCH(e, Lit, set.count);
        for (u32 i = 0; i < set.count; i++)
            ranges[i] = range_literal(e, x, set.ranges[i]);
        post_any(e, call, ranges, set.count, false);
    }
}

static void post_in(Engine *e, const Call *call) {
    Operand x = arg_operand(e, call, 0);
    Ranges set = term_ranges(e, arg_term(call, 1));
    i32 member = first_member(e, arg_term(call, 1));
    if (member < 0) {
        post_in_constant(e, call, x, set);
        return;
    }
    if (operand_is_fixed(e, x)) {
        u32 index = find_range(set, operand_lb(e, x));
        if (index != NONE)
            member += (i32)(cardinality((Ranges){set.ranges, index}) + operand_lb(e, x) -
                            set.ranges[index].low);
        post_as_literal(e, call, term_literal(e, index == NONE ? TERM_FALSE : member));
        return;
    }
    Call half = *call;
    half.equivalent = false;
    post_in_constant(e, &half, x, set);
    for (const Range *range = set.ranges; range < set.ranges + set.count; range++) {
        for (i128 value = range->low; value <= range->high; value++) {
            Lit equals = operand_eq_literal(e, x, (i64)value);
            Lit inside = term_literal(e, member++);
            ADD_CLAUSE(e, negate(when_holds(e, call)), negate(equals), inside);
            ADD_CLAUSE(e, negate(when_fails(e, call)), negate(equals), negate(inside));
        }
    }
}

static void post_set_element(Engine *e, const Call *call) {
    TermArray items = arg_array(call, 1);
    const Lit *chosen = index_literals(e, arg_operand(e, call, 0), items.count);
    for (u32 i = 0; i < items.count; i++) {
        if (is_false(e, chosen[i]))
            continue;
        Points points = points_of(e, (i32[]){items.terms[i], arg_term(call, 2)}, 2);
        const Lit *item = memberships(e, items.terms[i], points);
        const Lit *result = memberships(e, arg_term(call, 2), points);
        for (u32 j = 0; j < points.count; j++) {
            ADD_CLAUSE(e, negate(chosen[i]), negate(item[j]), result[j]);
            ADD_CLAUSE(e, negate(chosen[i]), item[j], negate(result[j]));
        }
    }
}

const Poster set_posters[] = {
    {"set_in", post_in, FORM_REIFIABLE, 0, NULL},
    {"set_subset", post_comparison, FORM_REIFIABLE, SUBSET, NULL},
    {"set_superset", post_comparison, FORM_REIFIABLE, SUPERSET, NULL},
    {"set_eq", post_comparison, FORM_REIFIABLE, SAME, NULL},
    {"set_ne", post_comparison, FORM_REIFIABLE, DIFFERENT, NULL},
    {"set_le", post_order, FORM_REIFIABLE, true, NULL},
    {"set_lt", post_order, FORM_REIFIABLE, false, NULL},
    {"set_union", post_operation, FORM_PLAIN, UNION, NULL},
    {"set_intersect", post_operation, FORM_PLAIN, INTERSECTION, NULL},
    {"set_diff", post_operation, FORM_PLAIN, DIFFERENCE, NULL},
    {"set_symdiff", post_operation, FORM_PLAIN, SYMMETRIC_DIFFERENCE, NULL},
    {"set_card", post_cardinality, FORM_PLAIN, 0, NULL},
    {"array_set_element", post_set_element, FORM_PLAIN, 0, NULL},
    {"array_var_set_element", post_set_element, FORM_PLAIN, 0, NULL},
    {0},
};
