// Moves each variable as far as its locks allow: dual fixing and dual bound strengthening
// (Achterberg, Bixby, Gu, Rothberg and Weninger, 2020), and CP-SAT's rule for a single lock.
//
// All is decided on one count of the locks. That is sound as each variable moves one way only, so
// making the moves in any order ends, in a solution that agrees with every decision.
#include "presolve/implied_bounds.h"
#include "presolve/locks.h"

// Per move: a variable that is further than this from the move's end can take a step at no risk.
static i64 *find_risky_steps(Model *m, Locks *locks) {
    i64 *steps = SCRATCH(m, i64, 2 * (size_t)m->terms.size);
    u32 *bounded = SCRATCH(m, u32, 2 * (size_t)m->terms.size);
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        if (c->kind != KIND_LINEAR || c->comparison != AT_MOST || c->is_reified || !is_tame(m, c))
            continue;
        i64 excess = max64(activity_range(m, c).high - c->bound, 0);
        list_locks(m, locks, 2 * index);
        VEC_EACH (lock, locks->listed) {
            if (!lock->weight)
                continue;
            steps[lock->move] = max64(steps[lock->move], (i64)ceil_div(excess, lock->weight));
            bounded[lock->move]++;
        }
    }
    for (Move move = 0; move < 2 * m->terms.size; move++)
        if (bounded[move] < locks->of_move[move].count)
            steps[move] = INT64_MAX;
    return steps;
}

// Returns whether that has narrowed the domain.
static bool strengthen_bound(Presolver *p, Move move, i64 steps) {
    Model *m = p->model;
    const TermRecord *root = &m->terms.items[term_of(move)];
    i64 end = end_of_move(m, move);
    if (steps > NARROW_LIMIT || abs128(end) > NARROW_LIMIT ||
        steps >= (i128)root->upper - root->lower)
        return false;
    i64 stop = is_negative(move) ? end + steps : end - steps;
    if (!term_contains(m, term_of(move), stop)) { // the variable has to stop before the hole
        Ranges set = set_at(m, root->holes);
        const Range *above = set.ranges + first_range_reaching(set, stop);
        stop = is_negative(move) ? above->low : above[-1].high;
        if (abs128(stop) > NARROW_LIMIT || stop == end_of_move(m, negation(move)))
            return false;
    }
    confine_to_end(m, move, (i64)abs128(end - stop));
    record(p, steps ? DUAL_BOUND : DUAL_FIXING);
    return true;
}

typedef struct {
    Literal literal, value;
} Equivalence;

typedef VEC(Equivalence) Equivalences;

// A literal that implies just one thing may as well be true whenever that holds. This is done where
// the thing is a literal too, or one in the engine. Returns whether it was.
static bool complete_implication(Presolver *p, const Locks *locks, Literal literal,
                                 Equivalences *equivalences) {
    Model *m = p->model;
    LockCount lock = locks->of_move[literal];
    if (lock.count != 1 || lock.last == NONE || !is_boolean(m, term_of(literal)))
        return false;
    Constraint *c = constraint_at(m, lock.last / 2);
    if (c->kind == KIND_CLAUSE && c->count == 2 && is_unconditional(c)) {
        Literal implied = literals_of(m, c)[0] ^ literals_of(m, c)[1] ^ negation(literal);
        SCRATCH_PUSH(m, *equivalences, (Equivalence){literal, implied});
    } else if (c->kind == KIND_LINEAR && c->count == 1 && c->enforcement == literal &&
               !c->is_reified) {
        enforce(c, literal, true);
        revisit(p, lock.last / 2);
    } else {
        return false;
    }
    record(p, COMPLETED_IMPLICATION);
    return true;
}

void strengthen_dual_bounds(Presolver *p) {
    Model *m = p->model;
    Locks locks = count_locks(p, NULL);
    const i64 *steps = find_risky_steps(m, &locks);
    Equivalences equivalences = {0};
    for (Term root = 0; root < m->terms.size && !is_out_of_ticks(p); root++) {
        m->ticks += 2;
        if (!is_variable(m, root) || locks.is_follower[root])
            continue;
        Move up = positive(root), down = negation(up);
        Move first = steps[down] <= steps[up] ? down : up, second = negation(first);
        if (!strengthen_bound(p, first, steps[first]) &&
            !strengthen_bound(p, second, steps[second]) &&
            !complete_implication(p, &locks, first, &equivalences))
            complete_implication(p, &locks, second, &equivalences);
    }
    VEC_EACH (equivalence, equivalences)
        equate_literals(m, equivalence->literal, equivalence->value);
}
