// What every branch of a choice implies.
#ifndef ENGINE_CORE_IMPLIED_H
#define ENGINE_CORE_IMPLIED_H

#include "engine/core/trail.h"

// Whether the entry is a literal, or the last change of its bound.
static inline bool is_final_entry(const Engine *e, u32 position) {
    return !e->trail[position].is_bound || e->sides[e->trail[position].subject].latest == position;
}

// In a further branch: weakens the bounds to what holds here too, and drops the literals that do
// not. Returns how many are left.
static inline u32 keep_common(const Engine *e, Atom *atoms, u32 count) {
    u32 kept = 0;
    for (u32 i = 0; i < count; i++) {
        Atom atom = atoms[i];
        if (atom.is_bound)
            atom.bound = min64(atom.bound, var_lb(e, atom.subject));
        u32 position = !atom_is_true(e, atom) ? 0
                       : atom.is_bound        ? position_of_bound(e, atom.subject, atom.bound)
                                              : position_of(e, atom.subject);
        if (e->trail[position].level == e->level)
            atoms[kept++] = atom;
    }
    return kept;
}

#endif
