#include "engine/core/invariants.h"

#include "engine/core/clause.h"
#include "engine/core/domain.h"

static bool are_bound_literals_in_step(const Engine *e, Var x) {
    Lit weaker = e->sides[x].strongest;
    Lit literal = pending_literal(e, x);
    if (!is_true(e, weaker) || meaning_of(e, weaker).value > var_lb(e, x))
        return false;
    for (; literal != LIT_FALSE; weaker = literal, literal = stronger_literal(e, literal)) {
        Meaning meaning = meaning_of(e, literal);
        if (meaning.var != x || weaker_literal(e, literal) != weaker || is_true(e, literal) ||
            meaning.value <= var_lb(e, x) || meaning.value < meaning_of(e, weaker).value ||
            (meaning.value > var_ub(e, x)) != is_false(e, literal))
            return false;
    }
    return true;
}

static bool are_equality_literals_in_step(const Engine *e, Var x) {
    i64 open = 0;
    for (u32 slot = 0; slot < eq_slot_count(e, x); slot++) {
        Lit equals = eq_slot_literal(e, x, slot);
        i64 value = eq_slot_value(e, x, slot);
        if (slot && value <= eq_slot_value(e, x, slot - 1))
            return false;
        if (is_false(e, equals))
            continue;
        open++;
        if (value < var_lb(e, x) || value > var_ub(e, x) ||
            is_true(e, equals) != var_is_fixed(e, x))
            return false;
    }
    return !is_fully_encoded(e, x) || open == var_size(e, x);
}

bool are_literals_in_step(const Engine *e) {
    for (Var x = 0; x < 2 * e->int_count; x++)
        if (!var_contains(e, x, var_lb(e, x)) || !are_bound_literals_in_step(e, x) ||
            (!(x & 1) && !are_equality_literals_in_step(e, x)))
            return false;
    return true;
}

static bool is_satisfied_or_open(const Engine *e, const Clause *clause) {
    u32 open = 0;
    for (u32 i = 0; i < clause->size && open < 2; i++)
        open += is_true(e, clause->literals[i]) ? 2 : !is_false(e, clause->literals[i]);
    return open >= 2;
}

bool are_clauses_watched(const Engine *e) {
    u64 missing = 0;
    for (ClauseRef ref = 0; ref < e->clauses.words.size; ref = clause_after(e, ref)) {
        // A blocker is stored while it is false, and so may miss a propagation.
        const Clause *clause = clause_at(e, ref);
        if (ref < first_learnt_clause(e) && !is_satisfied_or_open(e, clause))
            return false;
        missing += 2;
    }
    for (Lit literal = 0; literal < 2 * e->bool_count; literal++) {
        VEC_EACH (watch, e->watches[literal]) {
            if (watch->clause == BINARY_CLAUSE)
                continue;
            const Lit *watched = clause_at(e, watch->clause)->literals;
            if (watched[0] != literal && watched[1] != literal)
                return false;
            missing--;
        }
    }
    return missing == 0;
}

bool is_activity_heap(const Engine *e) {
    const Activity *activity = &e->activity;
    const u32 *heap = activity->heap.items;
    for (u32 slot = 0; slot < activity->heap.size; slot++)
        if (activity->slot[heap[slot]] != slot ||
            (slot && activity->score[heap[slot]] > activity->score[heap[(slot - 1) / 2]]))
            return false;
    return true;
}
