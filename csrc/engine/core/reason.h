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

// Antecedents lie on a stack. Those from e->reason_start on are the reason or conflict being built.
static inline void start_reason(Engine *e) {
    e->reason_start = e->antecedents.size;
}

static inline u32 antecedent_count(const Engine *e) {
    return e->antecedents.size;
}

static inline Antecedent antecedent_at(const Engine *e, u32 index) {
    assert(index < e->antecedents.size);
    return e->antecedents.items[index];
}

static inline void truncate_antecedents(Engine *e, u32 count) {
    assert(e->reason_start <= count && count <= e->antecedents.size);
    e->antecedents.size = count;
}

// A root fact, which has position 0, is left out.
static inline void add_antecedent(Engine *e, Antecedent antecedent) {
    assert(antecedent.position < e->trail_size);
    if (antecedent.position)
        VEC_PUSH(e, e->antecedents, antecedent);
}

// For long reasons: write up to `most` antecedents here, none of them a root fact, and commit them.
static inline Antecedent *draft_antecedents(Engine *e, u32 most) {
    VEC_RESERVE(e, e->antecedents, (size_t)e->antecedents.size + most);
    return e->antecedents.items + e->antecedents.size;
}

static inline void commit_antecedents(Engine *e, u32 count) {
    assert(count <= e->antecedents.capacity - e->antecedents.size);
    e->antecedents.size += count;
}

static inline Antecedent literal_antecedent(const Engine *e, Lit literal) {
    assert(is_true(e, literal));
    bool is_bound = e->role[literal] & ROLE_BOUND;
    return (Antecedent){is_bound ? e->meaning[literal].value : 0, position_of(e, literal), true};
}

// The lower bound of x just before `position`.
static inline Antecedent lb_antecedent_at(const Engine *e, Var x, u32 position) {
    Antecedent lower = {e->lb[x], e->sides[x].latest, false};
    for (; lower.position >= position; lower.position = e->changes[lower.position].earlier)
        lower.bound = e->changes[lower.position].previous;
    return lower;
}

// A bound that is lower by `steps`, where it first held.
static inline Antecedent weaken_antecedent(const Engine *e, Antecedent lower, i64 steps) {
    assert(steps >= 0 && entry_at(e, lower.position).is_bound);
    lower.bound -= steps;
    while (lower.position && e->changes[lower.position].previous >= lower.bound)
        lower.position = e->changes[lower.position].earlier;
    return lower;
}

static inline void because(Engine *e, Lit literal) {
    add_antecedent(e, literal_antecedent(e, literal));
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
    assert(e->reason_start <= e->antecedents.size);
    assert(e->antecedents.size - e->reason_start < 1U << OWNER_BITS);
    Reason reason = {REASON_STORED, e->antecedents.size - e->reason_start, e->reason_start};
    e->reason_start = e->antecedents.size;
    return reason;
}

// Adds the facts of a stored reason to the one being built.
void because_stored(Engine *e, Reason stored);

// Adds to the reason being built.
void explain(Engine *e, Reason reason, Goal goal);
// The same for a trail entry; if it is a bound change, for `bound`.
void explain_entry(Engine *e, u32 position, i64 bound);

#endif
