#include "post/call.h"

enum { ENCODABLE_SIZE = 512, LITERAL_BUDGET = 4000000, CLAUSE_BUDGET = 2000000 };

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

bool is_encodable(const Engine *e, View x) {
    return integer_of(e, x.var)->complete || (domain_size(e, x) <= ENCODABLE_SIZE &&
                                              e->bool_count < LITERAL_BUDGET && is_narrow(e, x));
}

bool affords_clauses(const Engine *e, i128 count) {
    return e->stats.clauses + count <= CLAUSE_BUDGET;
}
