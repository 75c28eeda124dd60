// The rules for arithmetic functions, and what all constraints with arguments have in common.
#include "model/meaning.h"
#include "presolve/presolver.h"

static bool has_variable_argument(Model *m, const Constraint *c, u32 count) {
    for (u32 index = 0; index < count; index++) {
        if (argument_at(m, c, index)->type > ARGUMENT_TERMS)
            continue;
        TermArray array = array_argument(m, c, index);
        for (u32 i = 0; i < array.count; i++, m->ticks++)
            if (!term_is_fixed(m, array.terms[i]))
                return true;
    }
    return false;
}

bool settle_if_fixed(Presolver *p, Constraint *c) {
    Model *m = p->model;
    bool is_function = traits_of(c->kind) & FUNCTIONAL;
    if (has_variable_argument(m, c, c->count - is_function))
        return false;
    Valuation v = {m, NULL, &m->context};
    i128 result = 0;
    if (is_function && !compute_result(&v, c, &result))
        has_no_solution(m);
    if (is_function && !narrow_term(m, result_of(m, c), result, result))
        return false;
    // An open bound takes a value beyond it for no restriction.
    if (is_function && !term_is_fixed(m, result_of(m, c)))
        return false;
    settle_as(p, c, is_function || body_holds(&v, c) ? LITERAL_TRUE : LITERAL_FALSE);
    return true;
}

void presolve_once_fixed(Presolver *p, Constraint *c) {
    settle_if_fixed(p, c);
}

// For a kind whose arguments lowering has yet to check.
void presolve_nothing(Presolver *p, Constraint *c) {
    (void)p;
    (void)c;
}

// factor * x = y
static void replace_by_multiple(Presolver *p, Constraint *c, i64 factor, Term x, Term y) {
    remove_constraint(p, c, SIMPLIFIED_FUNCTION);
    append_linear(p->model, (WeightedTerm[]){{factor, x}, {-1, y}}, 2, EQUAL, 0);
}

void replace_by_equality(Presolver *p, Constraint *c, Term x, Term y) {
    replace_by_multiple(p, c, 1, x, y);
}

static bool are_narrow(const Model *m, const Constraint *c) {
    EACH_BODY_TERM (term, m, c)
        if (!term_is_narrow(m, term))
            return false;
    return true;
}

void presolve_absolute(Presolver *p, Constraint *c) {
    Model *m = p->model;
    if (settle_if_fixed(p, c) || !are_narrow(m, c))
        return;
    Term x = term_argument(m, c, 0), result = result_of(m, c);
    Range bounds = bounds_of(m, x);
    if (bounds.low >= 0 || bounds.high <= 0) {
        replace_by_multiple(p, c, bounds.low >= 0 ? 1 : -1, x, result);
        return;
    }
    narrow_term(m, result, 0, max64(-bounds.low, bounds.high));
    narrow_term(m, x, -term_max(m, result), term_max(m, result));
}

// The maximum of truth values is their disjunction, and the minimum their conjunction.
static bool replace_by_gate(Presolver *p, Constraint *c, TermArray inputs, bool is_conjunction) {
    Model *m = p->model;
    Literal result = term_as_literal(m, result_of(m, c));
    if (result == NONE)
        return false;
    Literal *literals = SCRATCH(m, Literal, inputs.count);
    for (u32 i = 0; i < inputs.count; i++) {
        if ((literals[i] = term_as_literal(m, inputs.terms[i])) == NONE)
            return false;
        literals[i] ^= is_conjunction;
    }
    remove_constraint(p, c, SIMPLIFIED_FUNCTION);
    enforce(append_literals(m, KIND_CLAUSE, literals, inputs.count), result ^ is_conjunction, true);
    return true;
}

void presolve_product(Presolver *p, Constraint *c) {
    Model *m = p->model;
    if (settle_if_fixed(p, c) || !are_narrow(m, c))
        return;
    Term x = term_argument(m, c, 0), y = term_argument(m, c, 1), result = result_of(m, c);
    if (term_is_fixed(m, x) || term_is_fixed(m, y)) {
        bool x_is_fixed = term_is_fixed(m, x);
        replace_by_multiple(p, c, term_min(m, x_is_fixed ? x : y), x_is_fixed ? y : x, result);
        return;
    }
    Range a = bounds_of(m, x), b = bounds_of(m, y);
    i128 corners[] = {(i128)a.low * b.low, (i128)a.low * b.high, (i128)a.high * b.low,
                      (i128)a.high * b.high};
    narrow_term(m, result, min128(min128(corners[0], corners[1]), min128(corners[2], corners[3])),
                max128(max128(corners[0], corners[1]), max128(corners[2], corners[3])));
    replace_by_gate(p, c, (TermArray){(Term[]){x, y}, 2}, true);
}

void presolve_division(Presolver *p, Constraint *c) {
    Model *m = p->model;
    if (settle_if_fixed(p, c) || !are_narrow(m, c))
        return;
    Term x = term_argument(m, c, 0), y = term_argument(m, c, 1), result = result_of(m, c);
    i64 divisor = term_min(m, y);
    if (!term_is_fixed(m, y) || divisor <= 0)
        return;
    Range bounds = bounds_of(m, x);
    if (c->kind == KIND_QUOTIENT ? divisor == 1 : -divisor < bounds.low && bounds.high < divisor)
        replace_by_equality(p, c, x, result);
    else if (c->kind == KIND_QUOTIENT)
        narrow_term(m, result, bounds.low / divisor, bounds.high / divisor);
    else
        narrow_term(m, result, bounds.low < 0 ? 1 - divisor : 0, bounds.high > 0 ? divisor - 1 : 0);
}

// Of the term, or for a minimum of its negation.
static Range signed_bounds(const Model *m, const Constraint *c, Term term) {
    Range bounds = bounds_of(m, term);
    return c->kind == KIND_MAXIMUM ? bounds : (Range){-bounds.high, -bounds.low};
}

static void narrow_signed(Model *m, const Constraint *c, Term term, i64 low, i64 high) {
    bool is_maximum = c->kind == KIND_MAXIMUM;
    narrow_term(m, term, is_maximum ? low : -high, is_maximum ? high : -low);
}

// In the words of a maximum.
void presolve_extreme(Presolver *p, Constraint *c) {
    Model *m = p->model;
    if (settle_if_fixed(p, c) || !are_narrow(m, c))
        return;
    TermArray items = array_argument(m, c, 0);
    Term result = result_of(m, c), leader = items.terms[0];
    i64 highest = -INT64_MAX;
    m->ticks += 4 * (u64)items.count;
    for (u32 i = 0; i < items.count; i++) {
        narrow_signed(m, c, items.terms[i], -INT64_MAX, signed_bounds(m, c, result).high);
        Range bounds = signed_bounds(m, c, items.terms[i]);
        leader = bounds.low > signed_bounds(m, c, leader).low ? items.terms[i] : leader;
        highest = max64(highest, bounds.high);
    }
    i64 floor = signed_bounds(m, c, leader).low;
    narrow_signed(m, c, result, floor, highest);
    // An item that cannot pass the leader's least value says nothing.
    Term *contenders = SCRATCH(m, Term, (size_t)items.count + 1);
    u32 count = 0;
    contenders[count++] = leader;
    for (u32 i = 0; i < items.count; i++)
        if (items.terms[i] != leader && signed_bounds(m, c, items.terms[i]).high > floor)
            contenders[count++] = items.terms[i];
    if (count == 1) {
        replace_by_equality(p, c, leader, result);
    } else if (!replace_by_gate(p, c, (TermArray){contenders, count}, c->kind == KIND_MINIMUM) &&
               count < items.count) {
        *argument_at(m, c, 0) = append_array(m, contenders, count);
        record(p, SIMPLIFIED_FUNCTION);
    }
}
