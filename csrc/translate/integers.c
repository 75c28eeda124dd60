// The integer builtins.
#include "translate/translator.h"

enum { LESS = NOT_EQUAL + 1 };

static void translate_comparison(const Translation *t) {
    WeightedTerm difference[] = {{1, given_term(t, 0)}, {-1, given_term(t, 1)}};
    bool is_strict = t->variant == LESS;
    apply_control(
        t, append_linear(t->model, difference, 2, is_strict ? AT_MOST : t->variant, -is_strict));
}

static void translate_weighted_sum(const Translation *t) {
    Model *m = t->model;
    TermArray weights = given_array(t, 0), terms = given_array(t, 1);
    WeightedTerm *sum = SCRATCH(m, WeightedTerm, (size_t)terms.count + 1);
    for (u32 i = 0; i < terms.count; i++)
        sum[i] = (WeightedTerm){t->source->lower.items[weights.terms[i]], terms.terms[i]};
    Term total = given_term(t, 2);
    bool is_fixed = term_is_fixed(m, total);
    sum[terms.count] = (WeightedTerm){-1, total};
    apply_control(t, append_linear(m, sum, terms.count + !is_fixed, t->variant,
                                   is_fixed ? term_min(m, total) : 0));
}

static void translate_plus(const Translation *t) {
    WeightedTerm sum[] = {{1, given_term(t, 0)}, {1, given_term(t, 1)}, {-1, given_term(t, 2)}};
    append_linear(t->model, sum, 3, EQUAL, 0);
}

// Only a change of type, so the two are one even without presolve.
static void translate_conversion(const Translation *t) {
    Model *m = t->model;
    Term boolean = given_term(t, 0), integer = given_term(t, 1);
    // That the conversion defines one of them says nothing about the two together.
    u8 defined = root_record(m, boolean)->flags & root_record(m, integer)->flags & TERM_DEFINED;
    if (!link_terms(m, 1, boolean, -1, integer, 0))
        translate_comparison(t);
    else if (!defined)
        root_record(m, boolean)->flags &= ~TERM_DEFINED;
}

static void translate_extreme_of_two(const Translation *t) {
    Argument items = append_array(t->model, (Term[]){given_term(t, 0), given_term(t, 1)}, 2);
    append_call(t->model, t->variant, (Argument[]){items, as_term(given_term(t, 2))}, 2);
}

static void translate_extreme_of_array(const Translation *t) {
    Translation result_last = *t;
    result_last.arguments = (FznArgument[]){t->arguments[1], t->arguments[0]};
    translate_call(&result_last);
}

#define TWO "var int, var int"
#define THREE "var int, var int, var int"
#define SUM "int[n], var int[n], int"

const Predicate integer_predicates[] = {
    {"bool2int", "var bool, var int", FORM_PLAIN, translate_conversion, EQUAL},
    {"int_eq", TWO, FORM_REIFIABLE, translate_comparison, EQUAL},
    {"int_ne", TWO, FORM_REIFIABLE, translate_comparison, NOT_EQUAL},
    {"int_le", TWO, FORM_REIFIABLE, translate_comparison, AT_MOST},
    {"int_lt", TWO, FORM_REIFIABLE, translate_comparison, LESS},
    {"int_lin_eq", SUM, FORM_REIFIABLE, translate_weighted_sum, EQUAL},
    {"int_lin_ne", SUM, FORM_REIFIABLE, translate_weighted_sum, NOT_EQUAL},
    {"int_lin_le", SUM, FORM_REIFIABLE, translate_weighted_sum, AT_MOST},
    {"bool_lin_eq", "int[n], var bool[n], var int", FORM_PLAIN, translate_weighted_sum, EQUAL},
    {"bool_lin_le", "int[n], var bool[n], var int", FORM_PLAIN, translate_weighted_sum, AT_MOST},
    {"int_plus", THREE, FORM_PLAIN, translate_plus, 0},
    {"int_abs", TWO, FORM_PLAIN, translate_call, KIND_ABSOLUTE},
    {"int_times", THREE, FORM_PLAIN, translate_call, KIND_PRODUCT},
    {"int_div", THREE, FORM_PLAIN, translate_call, KIND_QUOTIENT},
    {"int_mod", THREE, FORM_PLAIN, translate_call, KIND_REMAINDER},
    {"int_pow", THREE, FORM_PLAIN, translate_call, KIND_POWER},
    {"int_pow_fixed", "var int, int, var int", FORM_PLAIN, translate_call, KIND_POWER},
    {"int_min", THREE, FORM_PLAIN, translate_extreme_of_two, KIND_MINIMUM},
    {"int_max", THREE, FORM_PLAIN, translate_extreme_of_two, KIND_MAXIMUM},
    {"array_int_minimum", "var int, var int[]", FORM_PLAIN, translate_extreme_of_array,
     KIND_MINIMUM},
    {"array_int_maximum", "var int, var int[]", FORM_PLAIN, translate_extreme_of_array,
     KIND_MAXIMUM},
    {"array_int_element", "var int, int[], var int", FORM_PLAIN, translate_call, KIND_ELEMENT},
    {"array_var_int_element", "var int, var int[], var int", FORM_PLAIN, translate_call,
     KIND_ELEMENT},
    {"array_bool_element", "var int, bool[], var bool", FORM_PLAIN, translate_call, KIND_ELEMENT},
    {"array_var_bool_element", "var int, var bool[], var bool", FORM_PLAIN, translate_call,
     KIND_ELEMENT},
    {0},
};
