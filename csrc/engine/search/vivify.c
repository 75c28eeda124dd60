// Vivification (Luo, Li, Xiao, Manyà and Lü, 2017): a learnt clause's literals are made false one
// by one. Once that fails, or makes another of them true, the decisions behind it are the clause.
//
// It starts from the root, under no assumption, so the shorter clause holds wherever the root does.
#include <stdlib.h>

#include "engine/core/activity.h"
#include "engine/core/analyze.h"
#include "engine/core/phases.h"
#include "engine/core/propagate.h"
#include "engine/core/reduce.h"
#include "engine/search/search.h"

// A clause or a literal.
typedef struct {
    double priority;
    u32 item;
} Rated;

static int by_falling_priority(const void *a, const void *b) {
    const Rated *left = a;
    const Rated *right = b;
    if (left->priority != right->priority)
        return left->priority > right->priority ? -1 : 1;
    return (left->item > right->item) - (left->item < right->item);
}

// Appends the negated decisions that the reason at hand rests on. Returns the new size.
static u32 add_traced_decisions(Engine *e, const Lit *falsified, Lit *clause, u32 size) {
    trace_to_decisions(e);
    for (u32 i = 0; i < traced_count(e); i++)
        clause[size++] = falsified[entry_at(e, traced_antecedent(e, i).position).level - 1];
    return size;
}

// Fills `shorter` with some of the literals that are a clause too, and returns their number.
static u32 shorten(Engine *e, const Rated *literals, u32 count, Lit *shorter) {
    Lit *falsified = SCRATCH(e, Lit, count); // by level
    for (u32 i = 0; i < count; i++) {
        Lit literal = literals[i].item;
        if (is_false(e, literal))
            continue;
        if (is_true(e, literal)) {
            shorter[0] = literal;
            start_reason(e);
            because(e, literal);
            return add_traced_decisions(e, falsified, shorter, 1);
        }
        falsified[e->level] = literal;
        decide(e, literal_atom(negate(literal)));
        if (!propagate(e))
            return e->propagation_limit.reached ? count
                                                : add_traced_decisions(e, falsified, shorter, 0);
    }
    return count;
}

static void vivify_clause(Engine *e, ClauseRef ref) {
    assert(e->level == 0);
    Clause *clause = clause_at(e, ref);
    clause->vivified = true;
    Rated *literals = SCRATCH(e, Rated, clause->size);
    u32 count = 0;
    for (u32 i = 0; i < clause->size; i++) {
        Lit literal = clause->literals[i];
        if (is_true(e, literal))
            return;
        if (!is_false(e, literal))
            literals[count++] = (Rated){literal_activity(e, literal), literal};
    }
    qsort(literals, count, sizeof *literals, by_falling_priority);
    e->stats.ticks += clause->size;
    Lit *shorter = SCRATCH(e, Lit, count);
    u32 size = shorten(e, literals, count, shorter);
    backtrack_keeping_phases(e, 0);
    if (size == count)
        return;
    if (has_debug_solution(e))
        check_debug_clause(e, shorter, size, "a vivified clause");
    e->stats.vivified++;
    replace_clause(e, ref, shorter, size);
    if (size <= 1)
        propagate_root(e);
}

// Each clause gets one try, and those that conflicts use most and that have a low glue come first.
static u32 list_candidates(Engine *e, Rated **candidates) {
    VEC(Rated) list = {0};
    for (ClauseRef ref = first_learnt_clause(e); ref < clauses_end(e); ref = clause_after(e, ref)) {
        const Clause *clause = clause_at(e, ref);
        e->stats.ticks++;
        if (clause->learnt && !clause->vivified && !clause->garbage)
            SCRATCH_PUSH(e, list,
                         (Rated){(double)clause->activity / clause->glue / clause->glue, ref});
    }
    if (list.size)
        qsort(list.items, list.size, sizeof(Rated), by_falling_priority);
    *candidates = list.items;
    return list.size;
}

Outcome engine_vivify(Engine *e, uint64_t ticks) {
    ENTER(e);
    // What rests on the 64-bit limit would need the guard.
    if (!e->settings.learning || e->has_open_bounds)
        return OUTCOME_OK;
    settle_at_root(e);
    name_debug_step(e, "vivification");
    u64 last_tick = deadline(e->stats.ticks, ticks);
    e->propagation_limit.deadline = deadline(last_tick, ticks);
    Rated *candidates;
    u32 count = list_candidates(e, &candidates);
    for (u32 i = 0; i < count && e->stats.ticks < last_tick; i++)
        vivify_clause(e, candidates[i].item);
    e->propagation_limit = NO_PROPAGATION_LIMIT;
    return OUTCOME_OK;
}
