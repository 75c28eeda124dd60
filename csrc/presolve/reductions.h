// What presolve can do to a model. It counts each, and -v shows the counts with these words.
#ifndef PRESOLVE_REDUCTIONS_H
#define PRESOLVE_REDUCTIONS_H

// clang-format off
#define REDUCTIONS(ROW) \
    ROW(NARROWED_DOMAIN, "domains narrowed") \
    ROW(FIXED_VARIABLE, "variables fixed") \
    ROW(MERGED_VARIABLE, "variables merged") \
    ROW(TWO_VALUED_INTEGER, "two-valued integers made Boolean") \
    ROW(SETTLED_CONSTRAINT, "constraints settled") \
    ROW(DIVIDED_SUM, "sums divided by their gcd") \
    ROW(FOUND_STRIDE, "totals made multiples of a new variable") \
    ROW(TIGHTENED_COEFFICIENT, "coefficients tightened") \
    ROW(BOOLEAN_SUM, "sums made clauses or at-most-ones") \
    ROW(SIMPLIFIED_FUNCTION, "functions simplified") \
    ROW(DUPLICATE_CONSTRAINT, "duplicate constraints") \
    ROW(EQUIVALENT_LITERAL, "equivalent literals") \
    ROW(SUBSUMED_CLAUSE, "clauses subsumed") \
    ROW(STRENGTHENED_CLAUSE, "clauses strengthened") \
    ROW(ELIMINATED_BOOLEAN, "Booleans eliminated") \
    ROW(FOUND_ENCODING, "integer encodings recognised") \
    ROW(DISSOLVED_INTEGER, "integers replaced by their literals") \
    ROW(MERGED_ORDER, "order literals merged") \
    ROW(FOUND_NO_OVERLAP, "no-overlap constraints recognised") \
    ROW(DOMINATED_CONSTRAINT, "dominated constraints") \
    ROW(UNUSED_RESULT, "unused results removed") \
    ROW(REMOVED_SLACK, "slack variables removed") \
    ROW(SUBSTITUTED_VARIABLE, "variables substituted") \
    ROW(DUAL_FIXING, "variables fixed by their locks") \
    ROW(DUAL_BOUND, "bounds tightened by their locks") \
    ROW(COMPLETED_IMPLICATION, "implications made equivalences") \
    ROW(DOMINATED_VARIABLE, "dominated variables bounded") \
    ROW(WEAKENED_REIFICATION, "reifications weakened to half") \
    ROW(FOUND_EQUATION, "inequality pairs made equations") \
    ROW(FOUND_ALL_DIFFERENT, "all-different constraints recognised") \
    ROW(ORDERED_PAIR, "symmetric variables ordered") \
    ROW(ORDERED_ROWS, "symmetric rows ordered") \
    ROW(ORDERED_VALUES, "symmetric values ordered")
// clang-format on

#define REDUCTION_CONSTANT(NAME, text) NAME,
typedef enum { REDUCTIONS(REDUCTION_CONSTANT) NUMBER_OF_REDUCTIONS } Reduction;
#undef REDUCTION_CONSTANT

#endif
