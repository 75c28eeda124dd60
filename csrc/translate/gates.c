#include "translate/gates.h"

static bool is_constant(Literal literal) {
    return literal <= LITERAL_TRUE;
}

Literal reify(Model *m, Constraint *c) {
    Literal result = append_boolean(m);
    m->terms.items[term_of(result)].flags |= TERM_DEFINED;
    enforce(c, result, true);
    return result;
}

Literal literal_or(Model *m, Literal a, Literal b) {
    if (a == LITERAL_TRUE || b == LITERAL_TRUE || a == negation(b))
        return LITERAL_TRUE;
    if (a == LITERAL_FALSE || b == LITERAL_FALSE || a == b)
        return a == LITERAL_FALSE ? b : a;
    return reify(m, APPEND_CLAUSE(m, a, b));
}

Literal literal_any(Model *m, const Literal *inputs, u32 count) {
    Literal *open = SCRATCH(m, Literal, count);
    u32 size = 0;
    for (u32 i = 0; i < count; i++) {
        if (inputs[i] == LITERAL_TRUE)
            return LITERAL_TRUE;
        if (inputs[i] != LITERAL_FALSE)
            open[size++] = inputs[i];
    }
    if (size < 2)
        return size ? open[0] : LITERAL_FALSE;
    return reify(m, append_literals(m, KIND_CLAUSE, open, size));
}

Literal literal_xor(Model *m, Literal a, Literal b) {
    if (is_constant(a) || is_constant(b) || term_of(a) == term_of(b))
        return a ^ b;
    return reify(m, append_literals(m, KIND_XOR, (Literal[]){a, b}, 2));
}

Literal literal_if(Model *m, Literal condition, Literal then, Literal otherwise) {
    if (then == otherwise)
        return then;
    Literal taken = literal_and(m, condition, then);
    return literal_or(m, taken, literal_and(m, negation(condition), otherwise));
}

Literal literal_equals(Model *m, Term x, i64 value) {
    if (term_is_narrow(m, x) && !term_contains(m, x, value))
        return LITERAL_FALSE;
    return reify(m, append_linear(m, &(WeightedTerm){1, x}, 1, EQUAL, value));
}

Literal literal_same(Model *m, Term x, Term y) {
    if (x == y)
        return LITERAL_TRUE;
    if (term_is_fixed(m, x) || term_is_fixed(m, y))
        return term_is_fixed(m, y) ? literal_equals(m, x, term_min(m, y))
                                   : literal_equals(m, y, term_min(m, x));
    return reify(m, append_linear(m, (WeightedTerm[]){{1, x}, {-1, y}}, 2, EQUAL, 0));
}

Literal literal_at_most(Model *m, Term x, Term y) {
    return reify(m, append_linear(m, (WeightedTerm[]){{1, x}, {-1, y}}, 2, AT_MOST, 0));
}
