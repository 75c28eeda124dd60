// What keeps each variable from moving up, and from moving down (Achterberg, 2007).
//
// A definition has two halves: y <= f(x) and y >= f(x), or the two implications of a reification.
// If one half is all that locks a move of y, the other may be *dropped*, as making that move turns
// a solution without it into one with it. Then y is a *follower*, and x is locked only by the first
// half. So locks pass through the chain of definitions below the objective, or below a clause.
//
// Hence any move of other variables that no remaining lock forbids leads, once the followers have
// followed, to a solution that is as good and has the same pinned values.
#ifndef PRESOLVE_LOCKS_H
#define PRESOLVE_LOCKS_H

#include "presolve/presolver.h"

// Of a root: up (root * 2) or down (root * 2 + 1). So a literal is the move that makes it true.
typedef Literal Move;

// A constraint's index * 2, plus 1 for the second half of a definition: that a reified constraint
// fails if its literal is false, or that a sum or a function is not below its value.
typedef u32 Half;

typedef struct {
    Move move;
    u32 row;    // stands for a sum that the half keeps from growing
    i64 weight; // what one step adds to that sum; 0 if the lock is of another kind
} Lock;

typedef struct {
    u32 count; // pins and the objective count too
    Half last; // the xor of their halves, with NONE for a pin or the objective
} LockCount;

typedef struct {
    LockCount *of_move;
    bool *is_dropped;  // per half
    bool *is_follower; // per term
    IndexVec dropped;  // halves, each before those of the definitions that it reads
    VEC(Lock) listed;
} Locks;

typedef bool ConstraintFilter(const Model *m, const Constraint *c);

// In scratch memory. Halves are dropped only from the definitions that the filter, if any, accepts.
Locks count_locks(Presolver *p, ConstraintFilter *may_relax);
// Fills `listed`. A half that is dropped, or that the constraint lacks, has none.
void list_locks(Model *m, Locks *locks, Half half);

#define EACH_HALF(half, m)                                                                         \
    for (Half half = 0, half##_end = 2 * (m)->constraints.size; half < half##_end; half++)         \
        if (!(m)->constraints.items[half / 2].is_removed)

// The bound at which a move ends.
static inline i64 end_of_move(const Model *m, Move move) {
    return is_negative(move) ? term_min(m, term_of(move)) : term_max(m, term_of(move));
}

// Leaves the values that are at most so many steps from that bound.
static inline void confine_to_end(Model *m, Move move, i64 steps) {
    i128 end = end_of_move(m, move);
    narrow_term(m, term_of(move), end - steps, end + steps);
}

#endif
