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
    if (call->constraint->is_reified)
        define_literal(e, call->constraint->enforcement, literal);
    else
        ADD_CLAUSE(e, negate(when_holds(e, call)), literal);
}
