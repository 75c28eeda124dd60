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
