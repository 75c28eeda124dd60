#include "engine/encodings/gates.h"

#include "engine/core/variables.h"

void add_conditional_clause(Engine *e, Lit condition, const Lit *inputs, u32 count) {
    if (is_false(e, condition))
        return;
    Lit *clause = SCRATCH(e, Lit, (size_t)count + 1);
    for (u32 i = 0; i < count; i++)
        clause[i] = inputs[i];
    clause[count] = negate(condition);
    add_clause(e, clause, count + 1);
}

void link_any(Engine *e, const Lit *inputs, u32 count, Lit some, Lit none) {
    add_conditional_clause(e, some, inputs, count);
    for (u32 i = 0; i < count && !is_false(e, none); i++)
        ADD_CLAUSE(e, negate(none), negate(inputs[i]));
}

Lit trivial_any(const Engine *e, const Lit *inputs, u32 count) {
    Lit only = LIT_FALSE;
    for (u32 i = 0; i < count; i++) {
        if (is_true(e, inputs[i]))
            return LIT_TRUE;
        if (!is_false(e, inputs[i]) && inputs[i] != only)
            only = only == LIT_FALSE ? inputs[i] : NONE;
    }
    return only;
}

Lit gate_any(Engine *e, const Lit *inputs, u32 count) {
    Lit result = trivial_any(e, inputs, count);
    if (result == NONE) {
        result = new_literal(e);
        link_any(e, inputs, count, result, negate(result));
    }
    return result;
}

Lit gate_or(Engine *e, Lit a, Lit b) {
    return gate_any(e, (Lit[]){a, b}, 2);
}

Lit gate_and(Engine *e, Lit a, Lit b) {
    return negate(gate_or(e, negate(a), negate(b)));
}

void link_xor(Engine *e, Lit a, Lit b, Lit differ, Lit agree) {
    ADD_CLAUSE(e, negate(differ), a, b);
    ADD_CLAUSE(e, negate(differ), negate(a), negate(b));
    ADD_CLAUSE(e, negate(agree), negate(a), b);
    ADD_CLAUSE(e, negate(agree), a, negate(b));
}

Lit trivial_xor(const Engine *e, Lit a, Lit b) {
    if (is_assigned(e, a))
        return b ^ is_true(e, a);
    if (is_assigned(e, b))
        return a ^ is_true(e, b);
    return a == b ? LIT_FALSE : a == negate(b) ? LIT_TRUE : NONE;
}

Lit gate_xor(Engine *e, Lit a, Lit b) {
    Lit result = trivial_xor(e, a, b);
    if (result == NONE) {
        result = new_literal(e);
        link_xor(e, a, b, result, negate(result));
    }
    return result;
}

Lit range_literal(Engine *e, Operand x, Range range) {
    if (range.low == range.high)
        return operand_eq_literal(e, x, range.low);
    Lit from = range.low < -VALUE_LIMIT ? LIT_TRUE : literal_of_atom(e, ge_atom(x, range.low));
    Lit to = range.high > VALUE_LIMIT ? LIT_TRUE : literal_of_atom(e, le_atom(x, range.high));
    return gate_and(e, from, to);
}
