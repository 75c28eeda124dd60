// From a constraint to the meaning of its kind; and the meanings of the kinds that are no globals.
#include "model/meaning.h"

#define AS_TEST(NAME, name, parameters, traits, meaning, ...)                                      \
    _Generic(meaning, Test * : (meaning), default : NULL),
#define AS_COMPUTATION(NAME, name, parameters, traits, meaning, ...)                               \
    _Generic(meaning, Computation * : (meaning), default : NULL),

static Test *const TESTS[] = {KINDS(AS_TEST)};
static Computation *const COMPUTATIONS[] = {KINDS(AS_COMPUTATION)};

i64 *argument_values(const Valuation *v, const Constraint *c, u32 index) {
    TermArray array = array_argument(v->model, c, index);
    i64 *values = SCRATCH_IN(v->context, i64, array.count);
    for (u32 i = 0; i < array.count; i++)
        values[i] = value_of(v, array.terms[i]);
    return values;
}

bool compute_result(const Valuation *v, const Constraint *c, i128 *result) {
    Arena mark = v->context->scratch;
    bool is_defined = COMPUTATIONS[c->kind](v, c, result);
    rewind_arena(&v->context->scratch, mark);
    return is_defined;
}

bool body_holds(const Valuation *v, const Constraint *c) {
    i128 result;
    if (traits_of(c->kind) & FUNCTIONAL)
        return compute_result(v, c, &result) && result == value_of(v, result_of(v->model, c));
    Arena mark = v->context->scratch;
    bool holds = TESTS[c->kind](v, c);
    rewind_arena(&v->context->scratch, mark);
    return holds;
}

bool is_satisfied(const Valuation *v, const Constraint *c) {
    bool is_enforced = truth_of(v, c->enforcement);
    return (!is_enforced && !c->is_reified) || body_holds(v, c) == is_enforced;
}

// The bound less the weighted terms, without what they owe to `root`, whose weight is added up.
// The engine refuses a sum that could overflow here.
static i128 linear_rest(const Valuation *v, const Constraint *c, Term root, i128 *weight) {
    const WeightedTerm *terms = weighted_terms_of(v->model, c);
    unsigned __int128 rest = (i128)c->bound;
    for (u32 i = 0; i < c->count; i++) {
        Link link = link_of(v->model, terms[i].term);
        if (link.parent == root)
            *weight += (i128)terms[i].weight * link.scale;
        rest -= (i128)terms[i].weight *
                (link.parent == root ? link.offset : value_of(v, terms[i].term));
    }
    return (i128)rest;
}

bool compute_root(const Valuation *v, const Constraint *c, Term root, i128 *value) {
    const Model *m = v->model;
    i128 scale = 0, total;
    if (!is_unconditional(c)) {
        assert(root_of(m, term_of(c->enforcement)) == root);
        *value = body_holds(v, c) != is_negative(root_literal(m, c->enforcement));
        return true;
    }
    if (c->kind == KIND_LINEAR) {
        total = linear_rest(v, c, root, &scale);
    } else {
        Link link = link_of(m, result_of(m, c));
        assert(link.parent == root);
        if (!compute_result(v, c, &total))
            return false;
        total -= link.offset;
        scale = link.scale;
    }
    assert(scale);
    *value = abs128(scale) == 1 ? total * scale : total / scale;
    return *value * scale == total;
}

static u32 count_true(const Valuation *v, const Constraint *c) {
    u32 count = 0;
    for (u32 i = 0; i < c->count; i++)
        count += truth_of(v, literals_of(v->model, c)[i]);
    return count;
}

bool test_clause(const Valuation *v, const Constraint *c) {
    return count_true(v, c) > 0;
}

bool test_at_most_one(const Valuation *v, const Constraint *c) {
    return count_true(v, c) <= 1;
}

bool test_exactly_one(const Valuation *v, const Constraint *c) {
    return count_true(v, c) == 1;
}

bool test_xor(const Valuation *v, const Constraint *c) {
    return count_true(v, c) % 2;
}

bool test_linear(const Valuation *v, const Constraint *c) {
    i128 rest = linear_rest(v, c, NONE, &(i128){0});
    return c->comparison == AT_MOST ? rest >= 0 : (rest == 0) == (c->comparison == EQUAL);
}

bool test_member(const Valuation *v, const Constraint *c) {
    return find_range(set_argument(v->model, c, 1), argument_value(v, c, 0)) != NONE;
}

bool compute_absolute(const Valuation *v, const Constraint *c, i128 *result) {
    *result = abs128(argument_value(v, c, 0));
    return true;
}

bool compute_product(const Valuation *v, const Constraint *c, i128 *result) {
    *result = (i128)argument_value(v, c, 0) * argument_value(v, c, 1);
    return true;
}

bool compute_division(const Valuation *v, const Constraint *c, i128 *result) {
    i128 x = argument_value(v, c, 0), y = argument_value(v, c, 1);
    if (y)
        *result = c->kind == KIND_QUOTIENT ? x / y : x % y;
    return y != 0;
}

bool compute_power(const Valuation *v, const Constraint *c, i128 *result) {
    i64 base = argument_value(v, c, 0), exponent = argument_value(v, c, 1);
    if (abs128(base) <= 1 || exponent < 0) {
        *result = saturated_power(base, exponent);
        return base || exponent >= 0;
    }
    for (*result = 1; exponent && abs128(*result) <= (i128)1 << 63; exponent--)
        *result *= base;
    return true;
}

bool compute_extreme(const Valuation *v, const Constraint *c, i128 *result) {
    TermArray items = array_argument(v->model, c, 0);
    for (u32 i = 0; i < items.count; i++) {
        i64 value = value_of(v, items.terms[i]);
        if (!i || (c->kind == KIND_MAXIMUM ? value > *result : value < *result))
            *result = value;
    }
    return items.count > 0;
}

static bool look_up(const Valuation *v, TermArray items, i128 place, i128 *result) {
    bool exists = place >= 0 && place < items.count;
    if (exists)
        *result = value_of(v, items.terms[place]);
    return exists;
}

bool compute_element(const Valuation *v, const Constraint *c, i128 *result) {
    return look_up(v, array_argument(v->model, c, 1), (i128)argument_value(v, c, 0) - 1, result);
}

bool compute_element_2d(const Valuation *v, const Constraint *c, i128 *result) {
    i128 row = argument_value(v, c, 0), column = argument_value(v, c, 1);
    i64 width = argument_value(v, c, 2);
    return row >= 1 && column >= 1 && column <= width &&
           look_up(v, array_argument(v->model, c, 3), (row - 1) * width + column - 1, result);
}
