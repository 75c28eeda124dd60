// Dominance between variables, after CP-SAT. One move dominates another if taking a step of the
// first and giving back a step of the second harms no constraint. Some best solution then has the
// first at its end or the second at its start, which bounds the second if they share a capacity.
#include "base/random.h"
#include "presolve/implied_bounds.h"
#include "presolve/locks.h"

// Each move of a constraint is compared with at most so many others.
enum { MOST_RIVALS = 32, TICKS_PER_LOCK = 16 };

typedef struct {
    u32 row;
    i64 weight;
} Entry;

// The locks of a move, in rising order of rows.
typedef struct {
    Entry *entries;
    u64 signature; // a bit for each row
    u32 count;
    bool is_linear; // all have weights, and none is a pin or the objective
} Column;

static Column *list_columns(Model *m, Locks *locks, u64 *lock_count) {
    Column *columns = SCRATCH(m, Column, 2 * (size_t)m->terms.size);
    for (Move move = 0; move < 2 * m->terms.size; move++)
        *lock_count += locks->of_move[move].count;
    Entry *entries = SCRATCH(m, Entry, *lock_count);
    for (Move move = 0; move < 2 * m->terms.size; move++) {
        columns[move].entries = entries;
        entries += locks->of_move[move].count;
    }
    EACH_HALF(half, m) {
        list_locks(m, locks, half);
        VEC_EACH (lock, locks->listed) {
            Column *column = &columns[lock->move];
            if (!lock->weight)
                continue;
            column->entries[column->count++] = (Entry){lock->row, lock->weight};
            column->signature |= (u64)1 << (scramble(lock->row) & 63);
        }
    }
    for (Move move = 0; move < 2 * m->terms.size; move++)
        columns[move].is_linear = columns[move].count == locks->of_move[move].count;
    return columns;
}

// Whether undoing a step of `saved` pays for a step of `spent` in every row.
static bool pays_for(Model *m, const Column *saved, const Column *spent) {
    for (u32 i = 0, j = 0; i < spent->count; i++, m->ticks++) {
        Entry cost = spent->entries[i];
        for (; j < saved->count && saved->entries[j].row < cost.row; j++)
            m->ticks++;
        if (j == saved->count || saved->entries[j].row != cost.row ||
            saved->entries[j].weight < cost.weight)
            return false;
    }
    return true;
}

static bool dominates(Model *m, const Column *columns, Move winner, Move loser) {
    const Column *taken = &columns[winner], *given = &columns[negation(loser)];
    const Column *freed = &columns[loser], *filled = &columns[negation(winner)];
    return !(taken->signature & ~freed->signature) && !(given->signature & ~filled->signature) &&
           pays_for(m, freed, taken) && pays_for(m, filled, given);
}

static i64 length_of(const Model *m, Move move) {
    return term_max(m, term_of(move)) - term_min(m, term_of(move));
}

// What a half's sum may gain over its least value; negative if it is no capacity that always holds.
static i64 capacity_of(const Model *m, Half half) {
    const Constraint *c = constraint_at(m, half / 2);
    if (!is_unconditional(c) || (half % 2 && !is_equation(c)))
        return -1;
    if (c->kind == KIND_AT_MOST_ONE || c->kind == KIND_EXACTLY_ONE ||
        (c->kind == KIND_CLAUSE && c->count == 2))
        return 1;
    if (c->kind != KIND_LINEAR || c->comparison == NOT_EQUAL || !is_tame(m, c))
        return -1;
    return half % 2 ? activity_range(m, c).high - c->bound : c->bound - activity_range(m, c).low;
}

// Leaves in `listed` the moves that use up the capacity, and can be made step by step.
static void list_consumers(Model *m, Locks *locks, Half half) {
    bool has_both_rows = constraint_at(m, half / 2)->kind == KIND_EXACTLY_ONE;
    list_locks(m, locks, half);
    u32 kept = 0;
    VEC_EACH (lock, locks->listed) {
        Term root = term_of(lock->move);
        if (!(has_both_rows && lock->row % 2) && is_variable(m, root) &&
            !locks->is_follower[root] && m->terms.items[root].holes == NONE)
            locks->listed.items[kept++] = *lock;
    }
    locks->listed.size = kept;
}

static void bound_by_rivals(Presolver *p, const Column *columns, const Locks *locks, u32 place,
                            i64 capacity) {
    Model *m = p->model;
    Lock loser = locks->listed.items[place];
    for (u32 step = 1; step < locks->listed.size && step <= MOST_RIVALS; step++, m->ticks++) {
        Lock winner = locks->listed.items[(place + step) % locks->listed.size];
        if (!columns[winner.move].is_linear || !dominates(m, columns, winner.move, loser.move))
            continue;
        i64 left = capacity - winner.weight * length_of(m, winner.move);
        i64 steps = max64(left, 0) / loser.weight;
        if (steps < length_of(m, loser.move)) {
            confine_to_end(m, negation(loser.move), steps);
            record(p, DOMINATED_VARIABLE);
            return;
        }
    }
}

void bound_dominated_variables(Presolver *p) {
    Model *m = p->model;
    Locks locks = count_locks(p, NULL);
    u64 lock_count = 0;
    const Column *columns = list_columns(m, &locks, &lock_count);
    u64 last_tick = m->ticks + TICKS_PER_LOCK * lock_count;
    EACH_HALF(half, m) {
        i64 capacity = locks.is_dropped[half] ? -1 : capacity_of(m, half);
        if (capacity < 0)
            continue;
        list_consumers(m, &locks, half);
        for (u32 place = 0; place < locks.listed.size; place++) {
            if (m->ticks > last_tick || is_out_of_ticks(p))
                return;
            if (columns[negation(locks.listed.items[place].move)].is_linear)
                bound_by_rivals(p, columns, &locks, place, capacity);
        }
    }
}
