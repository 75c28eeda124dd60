// The Boolean builtins. Each is a disjunction or a parity, once the signs are right.
#include "translate/translator.h"

// Variants: which arguments, and whether the result, are negated.
enum { NOT_FIRST = 1, NOT_SECOND = 2, NOT_RESULT = 4 };

void translate_disjunction(const Translation *t, Literal *inputs, u32 count, bool negated) {
    Model *m = t->model;
    if (t->is_reified) {
        enforce(append_literals(m, KIND_CLAUSE, inputs, count), t->control ^ negated, true);
    } else if (negated) {
        for (u32 i = 0; i < count; i++)
            APPEND_CLAUSE(m, negation(t->control), negation(inputs[i]));
    } else {
        inputs[count] = negation(t->control);
        append_literals(m, KIND_CLAUSE, inputs, count + (t->control != LITERAL_TRUE));
    }
}

// The literals of all arguments, with room for one more.
static Literal *signed_inputs(const Translation *t, u32 *count) {
    size_t total = 1;
    for (u32 side = 0; side < t->arity; side++)
        total += given_array(t, side).count;
    Literal *inputs = SCRATCH(t->model, Literal, total);
    *count = 0;
    for (u32 side = 0; side < t->arity; side++) {
        TermArray array = given_array(t, side);
        for (u32 i = 0; i < array.count; i++)
            inputs[(*count)++] = positive(array.terms[i]) ^ ((u32)t->variant >> side & 1);
    }
    return inputs;
}

static void translate_or(const Translation *t) {
    u32 count;
    Literal *inputs = signed_inputs(t, &count);
    translate_disjunction(t, inputs, count, t->variant & NOT_RESULT);
}

static void translate_xor(const Translation *t) {
    u32 count;
    const Literal *inputs = signed_inputs(t, &count);
    apply_control(t, append_literals(t->model, KIND_XOR, inputs, count));
}

#define TWO "var bool, var bool"

const Predicate boolean_predicates[] = {
    {"bool_eq", TWO, FORM_REIFIABLE, translate_xor, NOT_FIRST},
    {"bool_not", TWO, FORM_PLAIN, translate_xor, 0},
    {"bool_xor", TWO, FORM_GATE, translate_xor, 0},
    {"array_bool_xor", "var bool[]", FORM_PLAIN, translate_xor, 0},
    {"bool_le", TWO, FORM_REIFIABLE, translate_or, NOT_FIRST},
    {"bool_lt", TWO, FORM_REIFIABLE, translate_or, NOT_SECOND | NOT_RESULT},
    {"bool_or", TWO, FORM_GATE, translate_or, 0},
    {"bool_and", TWO, FORM_GATE, translate_or, NOT_FIRST | NOT_SECOND | NOT_RESULT},
    {"array_bool_or", "var bool[]", FORM_GATE, translate_or, 0},
    {"array_bool_and", "var bool[]", FORM_GATE, translate_or, NOT_FIRST | NOT_RESULT},
    {"bool_clause", "var bool[], var bool[]", FORM_REIFIABLE, translate_or, NOT_SECOND},
    {0},
};
