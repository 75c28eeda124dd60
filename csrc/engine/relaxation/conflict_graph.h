// Literals of which at most one can be true.
#ifndef ENGINE_RELAXATION_CONFLICT_GRAPH_H
#define ENGINE_RELAXATION_CONFLICT_GRAPH_H

#include "engine/core/clause.h"

// At the root: the open literals that a binary clause rules out together with `literal`. Transient
// ones are left out, as they may be recycled.
#define EACH_RIVAL(rival, e, literal)                                                              \
    VEC_EACH (watch, *watches_of(e, negate(literal)))                                              \
        for (Lit rival = negate(watch->blocker);                                                   \
             watch->clause == BINARY_CLAUSE && rival != NONE && is_lasting_and_open(e, rival);     \
             rival = NONE)

static inline bool is_lasting_and_open(const Engine *e, Lit literal) {
    return !is_assigned(e, literal) && !has_role(e, literal, ROLE_TRANSIENT);
}

#endif
