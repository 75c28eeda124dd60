#include "presolve/locks.h"

#include <stdlib.h>

#include "model/definitions.h"
#include "presolve/implied_bounds.h"

// The ways in which a sum, a number of true literals or a term may not change.
enum { RISING = 1, FALLING = 2, CHANGING = 3 };

static unsigned reversed(unsigned ways) {
    return ways == CHANGING ? ways : CHANGING ^ ways;
}

// `raising` is the move that raises what may not change.
static void add_locks(Model *m, Locks *locks, Half half, unsigned ways, Move raising, i64 weight) {
    if (ways & RISING)
        SCRATCH_PUSH(m, locks->listed, (Lock){raising, 2 * half, weight});
    if (ways & FALLING)
        SCRATCH_PUSH(m, locks->listed, (Lock){negation(raising), 2 * half + 1, weight});
}

static Move raising_move(const Model *m, Term term) {
    Link link = link_of(m, term);
    return positive(link.parent) | (link.scale < 0);
}

static void lock_term(Model *m, Locks *locks, Half half, unsigned ways, Term term) {
    if (!term_is_fixed(m, term))
        add_locks(m, locks, half, ways, raising_move(m, term), 0);
}

// The ways that are bad for a factor, given those that are bad for the product.
static unsigned ways_of_factor(const Model *m, unsigned ways, Term other) {
    return term_min(m, other) >= 0 ? ways : term_max(m, other) <= 0 ? reversed(ways) : CHANGING;
}

static void lock_function(Model *m, Locks *locks, Half half, const Constraint *c) {
    unsigned ways = half % 2 ? FALLING : RISING;
    lock_term(m, locks, half, reversed(ways), result_of(m, c));
    for (u32 place = 0; place + 1 < c->count; place++) {
        if (argument_at(m, c, place)->type > ARGUMENT_TERMS)
            continue;
        bool is_monotone = c->kind == KIND_MAXIMUM || c->kind == KIND_MINIMUM ||
                           (c->kind == KIND_ELEMENT && place == 1);
        unsigned own = is_monotone ? ways : CHANGING;
        if (c->kind == KIND_PRODUCT)
            own = ways_of_factor(m, ways, term_argument(m, c, 1 - place));
        TermArray array = array_argument(m, c, place);
        for (u32 i = 0; i < array.count; i++, m->ticks++)
            lock_term(m, locks, half, own, array.terms[i]);
    }
}

static void lock_body(Model *m, Locks *locks, Half half, const Constraint *c) {
    bool is_one_sided = c->kind == KIND_LINEAR ? c->comparison == AT_MOST || is_equation(c)
                                               : c->kind == KIND_AT_MOST_ONE;
    unsigned ways = c->kind == KIND_CLAUSE ? FALLING : is_one_sided ? RISING : CHANGING;
    ways = half % 2 ? reversed(ways) : ways;
    if (traits_of(c->kind) & OF_LITERALS) {
        for (u32 i = 0; i < c->count; i++)
            add_locks(m, locks, half, ways, literals_of(m, c)[i], 1);
    } else if (c->kind == KIND_LINEAR && is_tame(m, c)) {
        for (u32 i = 0; i < c->count; i++) {
            WeightedTerm item = weighted_terms_of(m, c)[i];
            add_locks(m, locks, half, ways, positive(item.term) | (item.weight < 0),
                      llabs(item.weight));
        }
    } else {
        EACH_BODY_TERM (term, m, c)
            lock_term(m, locks, half, CHANGING, term);
    }
}

static bool has_two_halves(const Constraint *c) {
    return c->is_reified || is_equation(c) || traits_of(c->kind) & FUNCTIONAL;
}

void list_locks(Model *m, Locks *locks, Half half) {
    const Constraint *c = constraint_at(m, half / 2);
    locks->listed.size = 0;
    if (locks->is_dropped[half] || (half % 2 && !has_two_halves(c)))
        return;
    if (traits_of(c->kind) & FUNCTIONAL)
        lock_function(m, locks, half, c);
    else
        lock_body(m, locks, half, c);
    if (!is_unconditional(c))
        add_locks(m, locks, half, half % 2 ? FALLING : RISING, c->enforcement, 0);
    m->ticks += 2 + 2 * (u64)locks->listed.size;
}

static void count_lock(Locks *locks, Move move, Half half) {
    locks->of_move[move].count++;
    locks->of_move[move].last ^= half;
}

// Whether the move's one lock is a half of its variable's definition, and the variable's domain
// lets the move restore the other half.
static bool can_follow(Model *m, const Locks *locks, const Term *defined, Move move) {
    Half half = locks->of_move[move].last;
    Term root = term_of(move);
    if (locks->of_move[move].count != 1 || half == NONE || defined[half / 2] != root ||
        locks->is_follower[root])
        return false;
    unsigned needed = is_negative(move) ? LOWER_IMPLIED : UPPER_IMPLIED;
    const Constraint *c = constraint_at(m, half / 2);
    return implied_bounds(m, c, root) & needed && determines(m, c, root);
}

static void drop_halves(Presolver *p, Locks *locks, const Term *defined) {
    Model *m = p->model;
    IndexVec moves = {0};
    for (Move move = 0; move < 2 * m->terms.size; move++)
        if (locks->of_move[move].count == 1)
            SCRATCH_PUSH(m, moves, move);
    while (moves.size && !is_out_of_ticks(p)) {
        Move move = moves.items[--moves.size];
        if (!can_follow(m, locks, defined, move))
            continue;
        Half half = locks->of_move[move].last ^ 1;
        list_locks(m, locks, half);
        locks->is_dropped[half] = locks->is_follower[term_of(move)] = true;
        SCRATCH_PUSH(m, locks->dropped, half);
        VEC_EACH (lock, locks->listed) {
            locks->of_move[lock->move].last ^= half;
            if (--locks->of_move[lock->move].count == 1)
                SCRATCH_PUSH(m, moves, lock->move);
        }
    }
}

Locks count_locks(Presolver *p, ConstraintFilter *may_relax) {
    Model *m = p->model;
    Locks locks = {.of_move = SCRATCH(m, LockCount, 2 * (size_t)m->terms.size),
                   .is_dropped = SCRATCH(m, bool, 2 * (size_t)m->constraints.size),
                   .is_follower = SCRATCH(m, bool, m->terms.size)};
    for (Move move = 0; move < 2 * m->terms.size; move++)
        if (m->terms.items[term_of(move)].flags & TERM_PINNED)
            count_lock(&locks, move, NONE);
    m->ticks += m->terms.size;
    if (m->objective != NONE)
        count_lock(&locks, raising_move(m, m->objective) ^ m->maximizes, NONE);
    EACH_HALF(half, m) {
        list_locks(m, &locks, half);
        VEC_EACH (lock, locks.listed)
            count_lock(&locks, lock->move, half);
    }
    Term *defined = SCRATCH(m, Term, m->constraints.size);
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        defined[index] = !may_relax || may_relax(m, c) ? defined_root(m, c) : NONE;
    }
    drop_halves(p, &locks, defined);
    return locks;
}
