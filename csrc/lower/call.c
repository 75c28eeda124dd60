#include "lower/call.h"

#define DEFINE_ARRAY_READER(name, Type, read_term)                                                 \
    Type *name(Engine *e, const Call *call, u32 index) {                                           \
        TermArray array = arg_array(call, index);                                                  \
        Type *items = SCRATCH(e, Type, array.count);                                               \
        for (u32 i = 0; i < array.count; i++)                                                      \
            items[i] = read_term(e, array.terms[i]);                                               \
        return items;                                                                              \
    }

DEFINE_ARRAY_READER(arg_constants, i64, term_constant)
DEFINE_ARRAY_READER(arg_operands, Operand, term_operand)
DEFINE_ARRAY_READER(arg_views, View, term_view)
DEFINE_ARRAY_READER(arg_literals, Lit, term_literal)

void post_as_literal(Engine *e, const Call *call, Lit literal) {
    if (call->equivalent)
        define_term(e, call->control, literal);
    else
        ADD_CLAUSE(e, negate(when_holds(e, call)), literal);
}

Sum weighted_sum(Engine *e, const Call *call) {
    TermArray weights = arg_array(call, 0);
    TermArray terms = arg_array(call, 1);
    Sum sum = new_sum(e, terms.count + 1);
    for (u32 i = 0; i < terms.count; i++)
        sum_add(e, &sum, term_constant(e, weights.terms[i]), term_operand(e, terms.terms[i]));
    sum_add(e, &sum, -1, arg_operand(e, call, 2));
    return sum;
}
