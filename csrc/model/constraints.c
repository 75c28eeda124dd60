#include "model/constraints.h"

// Leaves `first` at the place of the new items.
#define APPEND_ALL(m, vec, source, count, first)                                                   \
    do {                                                                                           \
        VEC_RESERVE(m, vec, (size_t)(vec).size + (count) + 1);                                     \
        (first) = (vec).size;                                                                      \
        for (u32 i = 0; i < (count); i++)                                                          \
            (vec).items[(vec).size++] = (source)[i];                                               \
    } while (0)

Argument append_array(Model *m, const Term *terms, u32 count) {
    Argument array = {0, count, ARGUMENT_TERMS};
    APPEND_ALL(m, m->pool, terms, count, array.first);
    return array;
}

static Constraint *append_constraint(Model *m, Kind kind, u32 count) {
    VEC_PUSH(m, m->constraints,
             (Constraint){
                 .count = count, .enforcement = LITERAL_TRUE, .origin = m->origin, .kind = kind});
    return &VEC_LAST(m->constraints);
}

Constraint *append_literals(Model *m, Kind kind, const Literal *literals, u32 count) {
    assert(traits_of(kind) & OF_LITERALS);
    Constraint *c = append_constraint(m, kind, count);
    APPEND_ALL(m, m->literals, literals, count, c->first);
    return c;
}

Constraint *append_linear(Model *m, const WeightedTerm *terms, u32 count, Comparison comparison,
                          i64 bound) {
    Constraint *c = append_constraint(m, KIND_LINEAR, count);
    c->comparison = comparison;
    c->bound = bound;
    APPEND_ALL(m, m->weighted_terms, terms, count, c->first);
    return c;
}

Constraint *append_call(Model *m, Kind kind, const Argument *arguments, u32 count) {
    Constraint *c = append_constraint(m, kind, count);
    assert(has_arguments(c));
    APPEND_ALL(m, m->arguments, arguments, count, c->first);
    return c;
}
