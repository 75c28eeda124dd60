// The builtins that compare two integers, or a weighted sum with an integer.
#include "engine/encodings/domain_equation.h"
#include "engine/encodings/linear.h"
#include "lower/call.h"

typedef enum { EQUAL, NOT_EQUAL, AT_MOST, LESS } Relation;

static void post_inequality(Engine *e, const Call *call, Sum sum) {
    Lit literal = sum_le_literal(e, sum);
    if (literal != NONE) {
        post_as_literal(e, call, literal);
        return;
    }
    post_sum_le(e, sum, when_holds(e, call));
    if (!is_false(e, when_fails(e, call))) {
        sum = negated_sum(e, sum);
        sum.constant++;
        post_sum_le(e, sum, when_fails(e, call));
    }
}

static void post_equation(Engine *e, const Call *call, Sum sum, bool negated) {
    Lit literal = sum_eq_literal(e, sum);
    if (literal != NONE) {
        post_as_literal(e, call, literal ^ negated);
        return;
    }
    Lit holds = when_holds(e, call);
    if (is_true(e, holds) && !negated) {
        post_domain_equation(e, sum, call->strength);
        return;
    }
    Lit fails = when_fails(e, call);
    // In this order, as the equation uses the value literals that it finds.
    post_sum_ne(e, sum, negated ? holds : fails);
    post_sum_eq(e, sum, negated ? fails : holds);
}

static void post_relation(Engine *e, const Call *call, Sum sum) {
    sum.constant += call->variant == LESS;
    normalize_sum(e, &sum);
    if (call->variant == EQUAL || call->variant == NOT_EQUAL)
        post_equation(e, call, sum, call->variant == NOT_EQUAL);
    else
        post_inequality(e, call, sum);
}

static void post_comparison(Engine *e, const Call *call) {
    Sum sum = new_sum(e, 2);
    sum_add(e, &sum, 1, arg_operand(e, call, 0));
    sum_add(e, &sum, -1, arg_operand(e, call, 1));
    post_relation(e, call, sum);
}

static void unify_comparison(Engine *e, const Call *call) {
    unify_terms(e, 1, arg_term(call, 0), -1, arg_term(call, 1), 0);
}

static void post_weighted_sum(Engine *e, const Call *call) {
    post_relation(e, call, weighted_sum(e, call));
}

// Unifies if just two terms of the equation sum(weights * terms) = total are not constants.
static void unify_equation(Engine *e, const i64 *weights, TermArray terms, i64 total) {
    u32 open[2];
    u32 count = 0;
    for (u32 i = 0; i < terms.count; i++) {
        i64 value = term_constant(e, terms.terms[i]);
        if (value != e->terms->table.upper[terms.terms[i]]) {
            if (count == 2)
                return;
            open[count++] = i;
        } else if (__builtin_mul_overflow(value, weights[i], &value) ||
                   __builtin_sub_overflow(total, value, &total)) {
            return;
        }
    }
    if (count == 2)
        unify_terms(e, weights[open[0]], terms.terms[open[0]], weights[open[1]],
                    terms.terms[open[1]], total);
}

static void unify_weighted_sum(Engine *e, const Call *call) {
    unify_equation(e, arg_constants(e, call, 0), arg_array(call, 1), arg_constant(e, call, 2));
    release_scratch(e);
}

static void post_plus(Engine *e, const Call *call) {
    Sum sum = new_sum(e, 3);
    for (u32 i = 0; i < 3; i++)
        sum_add(e, &sum, i < 2 ? 1 : -1, arg_operand(e, call, i));
    post_relation(e, call, sum);
}

static void unify_plus(Engine *e, const Call *call) {
    i32 terms[] = {arg_term(call, 0), arg_term(call, 1), arg_term(call, 2)};
    unify_equation(e, (i64[]){1, 1, -1}, (TermArray){terms, 3}, 0);
}

const Poster comparison_posters[] = {
    {"bool2int", post_comparison, FORM_PLAIN, EQUAL, unify_comparison},
    {"int_eq", post_comparison, FORM_REIFIABLE, EQUAL, unify_comparison},
    {"int_ne", post_comparison, FORM_REIFIABLE, NOT_EQUAL, NULL},
    {"int_le", post_comparison, FORM_REIFIABLE, AT_MOST, NULL},
    {"int_lt", post_comparison, FORM_REIFIABLE, LESS, NULL},
    {"int_plus", post_plus, FORM_PLAIN, EQUAL, unify_plus},
    {"int_lin_eq", post_weighted_sum, FORM_REIFIABLE, EQUAL, unify_weighted_sum},
    {"int_lin_ne", post_weighted_sum, FORM_REIFIABLE, NOT_EQUAL, NULL},
    {"int_lin_le", post_weighted_sum, FORM_REIFIABLE, AT_MOST, NULL},
    {"bool_lin_eq", post_weighted_sum, FORM_PLAIN, EQUAL, NULL},
    {"bool_lin_le", post_weighted_sum, FORM_PLAIN, AT_MOST, NULL},
    {0},
};
