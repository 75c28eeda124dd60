// The Boolean builtins.
#include "lower/gates.h"

// Variants of the two-input forms: which inputs, and whether the result, are negated.
enum { NOT_FIRST = 1, NOT_SECOND = 2, NOT_RESULT = 4 };

static Lit input(Engine *e, const Call *call, u32 index) {
    return arg_literal(e, call, index) ^ ((u32)call->variant >> index & 1);
}

static void post_pair(Engine *e, const Call *call) {
    Lit inputs[2];
    for (u32 i = 0; i < 2; i++)
        inputs[i] = input(e, call, i);
    post_any(e, call, inputs, 2, call->variant & NOT_RESULT);
}

static void post_difference(Engine *e, const Call *call) {
    Lit first = input(e, call, 0);
    post_xor(e, call, first, input(e, call, 1));
}

static void unify_difference(Engine *e, const Call *call) {
    bool equal = call->variant & NOT_FIRST;
    unify_terms(e, 1, arg_term(call, 0), equal ? -1 : 1, arg_term(call, 1), !equal);
}

static void post_array(Engine *e, const Call *call) {
    Lit *inputs = arg_literals(e, call, 0);
    bool is_conjunction = call->variant & NOT_RESULT;
    for (u32 i = 0; i < arg_length(call, 0); i++)
        inputs[i] ^= is_conjunction;
    post_any(e, call, inputs, arg_length(call, 0), is_conjunction);
}

static void post_clause(Engine *e, const Call *call) {
    TermArray positive = arg_array(call, 0);
    TermArray negative = arg_array(call, 1);
    Lit *inputs = SCRATCH(e, Lit, (size_t)positive.count + negative.count);
    for (u32 i = 0; i < positive.count; i++)
        inputs[i] = term_literal(e, positive.terms[i]);
    for (u32 i = 0; i < negative.count; i++)
        inputs[positive.count + i] = negate(term_literal(e, negative.terms[i]));
    post_any(e, call, inputs, positive.count + negative.count, false);
}

static void post_parity(Engine *e, const Call *call) {
    const Lit *inputs = arg_literals(e, call, 0);
    u32 count = arg_length(call, 0);
    Lit odd = LIT_FALSE;
    for (u32 i = 1; i < count; i++)
        odd = gate_xor(e, odd, inputs[i]);
    post_xor(e, call, odd, count ? inputs[0] : LIT_FALSE);
}

const Poster boolean_posters[] = {
    {"bool_eq", post_difference, FORM_REIFIABLE, NOT_FIRST, unify_difference},
    {"bool_not", post_difference, FORM_PLAIN, 0, unify_difference},
    {"bool_xor", post_difference, FORM_GATE, 0, unify_difference},
    {"bool_le", post_pair, FORM_REIFIABLE, NOT_FIRST, NULL},
    {"bool_lt", post_pair, FORM_REIFIABLE, NOT_SECOND | NOT_RESULT, NULL},
    {"bool_or", post_pair, FORM_GATE, 0, NULL},
    {"bool_and", post_pair, FORM_GATE, NOT_FIRST | NOT_SECOND | NOT_RESULT, NULL},
    {"array_bool_or", post_array, FORM_GATE, 0, NULL},
    {"array_bool_and", post_array, FORM_GATE, NOT_RESULT, NULL},
    {"array_bool_xor", post_parity, FORM_PLAIN, 0, NULL},
    {"bool_clause", post_clause, FORM_REIFIABLE, 0, NULL},
    {0},
};
