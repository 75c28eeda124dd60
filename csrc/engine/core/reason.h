// Explanations. A reason is built by calling because...() once for each of its antecedents.
//
// A propagator does that in one of three places: in its `explain` callback, for a change made with
// lazy_reason(); before stored_reason(); or before returning false, which reports a conflict.
#ifndef ENGINE_CORE_REASON_H
#define ENGINE_CORE_REASON_H

#include "engine/core/limits.h"
#include "engine/core/trail.h"

// What to explain, from the facts before `position`. A bound may be weaker than the one that was
// set: it is all that the conflict needs.
typedef struct {
    Atom atom;
    u32 position;
} Goal;

static inline void add_antecedent(Engine *e, Antecedent antecedent) {
    if (antecedent.position)
        VEC_PUSH(e, e->antecedents, antecedent);
}

static inline void because(Engine *e, Lit literal) {
    assert(is_true(e, literal));
    bool is_bound = e->role[literal] & ROLE_BOUND;
    add_antecedent(
        e, (Antecedent){is_bound ? e->meaning[literal].value : 0, position_of(e, literal), true});
}

static inline void because_var_ge(Engine *e, Var x, i64 bound) {
    if (bound > e->sides[x].root)
        add_antecedent(e, (Antecedent){bound, position_of_bound(e, x, bound), false});
    else if (UNLIKELY(e->sides[x].root == -VALUE_LIMIT))
        because_limit(e);
}

static inline void because_atom(Engine *e, Atom atom) {
    if (atom.is_bound)
        because_var_ge(e, atom.subject, atom.bound);
    else
        because(e, atom.subject);
}

// Closes the reason built so far. It may serve any number of changes on this level.
static inline Reason stored_reason(Engine *e) {
    Reason reason = {REASON_STORED, e->antecedents.size - e->reason_start, e->reason_start};
    e->reason_start = e->antecedents.size;
    return reason;
}

// Adds the facts of a stored reason to the one being built.
void because_stored(Engine *e, Reason stored);

// Appends to e->antecedents.
void explain(Engine *e, Reason reason, Goal goal);
// The same for a trail entry; if it is a bound change, for `bound`.
void explain_entry(Engine *e, u32 position, i64 bound);

#endif
