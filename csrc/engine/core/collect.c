// Compacts the clause store in place.
#include "engine/core/domain.h"
#include "engine/core/invariants.h"
#include "engine/core/reduce.h"
#include "engine/core/variables.h"

static bool is_clause_reason(Reason reason, ClauseRef first) {
    return reason.kind == REASON_CLAUSE && reason.data >= first;
}

static void unwatch(Engine *e, Lit literal, ClauseRef first) {
    Watches *watches = &e->watches[literal];
    u32 size = 0;
    VEC_EACH (watch, *watches) {
        bool stays = watch->clause < first;
        if (watch->clause == BINARY_CLAUSE)
            stays = first || !(is_root_true(e, literal) || is_root_true(e, watch->blocker));
        if (stays)
            watches->items[size++] = *watch;
    }
    watches->size = size;
}

static void unwatch_all(Engine *e, ClauseRef first) {
    bool *touched = SCRATCH(e, bool, 2 * (size_t)e->bool_count);
    for (ClauseRef ref = first; ref < e->clauses.words.size; ref = clause_after(e, ref))
        touched[clause_at(e, ref)->literals[0]] = touched[clause_at(e, ref)->literals[1]] = true;
    for (Lit literal = 0; literal < 2 * e->bool_count; literal++)
        if (touched[literal] || first == 0)
            unwatch(e, literal, first);
}

static bool is_root_satisfied(const Engine *e, const Clause *clause) {
    for (u32 i = 0; i < clause->size; i++)
        if (is_true(e, clause->literals[i]) && position_of(e, clause->literals[i]) == 0)
            return true;
    return false;
}

// The watches stay where they are; a false literal among the others is dropped.
static bool keeps_literal(const Engine *e, const Clause *clause, u32 index) {
    Lit literal = clause->literals[index];
    return index < 2 || !is_false(e, literal) || position_of(e, literal) != 0;
}

// Decides what stays, and leaves each survivor's new place in its `resume`.
static void plan_moves(Engine *e, ClauseRef first) {
    for (u32 position = 1; position < e->trail_size; position++)
        if (is_clause_reason(e->trail[position].reason, first))
            clause_at(e, e->trail[position].reason.data)->locked = true;
    ClauseRef place = first;
    for (ClauseRef ref = first; ref < e->clauses.words.size; ref = clause_after(e, ref)) {
        Clause *clause = clause_at(e, ref);
        clause->garbage = !clause->locked && (clause->garbage || is_root_satisfied(e, clause));
        clause->locked = false;
        if (clause->garbage)
            continue;
        clause->resume = place;
        place += CLAUSE_HEADER_WORDS;
        for (u32 i = 0; i < clause->size; i++)
            place += keeps_literal(e, clause, i);
    }
    u32 blockers = 0;
    VEC_EACH (ref, e->clauses.blockers)
        if (*ref >= first && !clause_at(e, *ref)->garbage)
            e->clauses.blockers.items[blockers++] = clause_at(e, *ref)->resume;
    e->clauses.blockers.size = blockers;
    for (u32 position = 1; position < e->trail_size; position++) {
        Reason *reason = &e->trail[position].reason;
        if (is_clause_reason(*reason, first))
            reason->data = clause_at(e, reason->data)->resume;
    }
}

static void move_clauses(Engine *e, ClauseRef first, bool *in_use) {
    ClauseStore *store = &e->clauses;
    ClauseRef end = first;
    ClauseRef first_learnt = first;
    for (ClauseRef ref = first, next; ref < store->words.size; ref = next) {
        next = clause_after(e, ref);
        Clause *clause = clause_at(e, ref);
        if (clause->garbage)
            continue;
        u32 size = 0;
        for (u32 i = 0; i < clause->size; i++) {
            if (keeps_literal(e, clause, i)) {
                in_use[clause->literals[i] >> 1] = true;
                clause->literals[size++] = clause->literals[i];
            }
        }
        assert(size >= 2 && end == clause->resume);
        clause->size = size;
        clause->resume = 2;
        memmove(clause_at(e, end), clause, sizeof(Clause) + size * sizeof(Lit));
        watch_clause(e, end);
        end = clause_after(e, end);
        if (ref < store->first_learnt)
            first_learnt = end;
    }
    store->words.size = end;
    store->first_learnt = first_learnt;
}

static void recycle_transient_literals(Engine *e, const bool *in_use) {
    for (Lit literal = 0; literal < 2 * e->bool_count; literal += 2) {
        if ((e->role[literal] & ROLE_TRANSIENT) && !in_use[literal >> 1]) {
            unlink_bound_literal(e, literal);
            recycle_literal(e, literal);
        }
    }
}

void collect_garbage(Engine *e, ClauseRef first) {
    assert(e->wake_head == e->trail_size && (e->level || e->trail_size == 1));
    assert(first <= e->clauses.first_learnt);
    bool *in_use = SCRATCH(e, bool, e->bool_count);
    unwatch_all(e, first);
    plan_moves(e, first);
    move_clauses(e, first, in_use);
    recycle_transient_literals(e, in_use);
    assert_costly(are_clauses_watched(e));
    assert_costly(are_literals_in_step(e));
    assert_costly(is_activity_heap(e));
    e->stats.ticks += e->clauses.words.size - first;
}
