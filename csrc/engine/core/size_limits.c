#include "engine/core/size_limits.h"

enum { ENCODABLE_SIZE = 512, LITERAL_BUDGET = 4000000, CLAUSE_BUDGET = 2000000 };

bool is_encodable(const Engine *e, View x) {
    return integer_of(e, x.var)->complete || (domain_size(e, x) <= ENCODABLE_SIZE &&
                                              e->bool_count < LITERAL_BUDGET && is_narrow(e, x));
}

bool affords_clauses(const Engine *e, i128 count) {
    return e->stats.clauses + count <= CLAUSE_BUDGET;
}
