// Three tiers by glue (Oh, 2015): the best stay, the good stay while they are used, and the rest
// compete on activity.
#include "engine/core/reduce.h"

#include <stdlib.h>

#include "engine/core/analyze.h"

enum {
    CORE_GLUE = 2,
    GOOD_GLUE = 6,
    CORE_SIZE = 30,
    CORE_CAPACITY = 20000, // beyond so many, the best compete too, or memory would grow for ever
    REDUCTION_INTERVAL = 2000, // clauses
    INTERVAL_GROWTH = 100,
    LONGEST_INTERVAL = 20000,
    AMPLE_WORDS = 1 << 22, // the budget for learnt clauses, beyond as much as the model's take
    SWEEP_COST_SHARE = 50,
    SPARE_WATCHES = 8,
    RELEASE_PERIOD = 16 // reductions
};

static const float CLAUSE_DECAY = 0.999F;
static const float ACTIVITY_LIMIT = 1e20F;

static void bump_clause(Engine *e, Clause *clause) {
    clause->activity += e->clauses.increment;
    clause->used = clause->glue <= GOOD_GLUE ? 2 : 0;
}

static void decay_clauses(Engine *e) {
    ClauseStore *store = &e->clauses;
    store->increment /= CLAUSE_DECAY;
    if (store->increment < ACTIVITY_LIMIT)
        return;
    for (ClauseRef ref = store->first_learnt; ref < store->words.size; ref = clause_after(e, ref))
        clause_at(e, ref)->activity /= ACTIVITY_LIMIT;
    store->increment /= ACTIVITY_LIMIT;
}

Reason add_learnt_clause(Engine *e, const Lit *literals, u32 count, u32 glue) {
    assert(count > 0 && glue > 0);
    if (count == 1)
        return fact_reason();
    if (count == 2 && !((e->role[literals[0]] | e->role[literals[1]]) & ROLE_TRANSIENT)) {
        watch_binary(e, literals[0], literals[1]);
        return literal_reason(negate(literals[1]));
    }
    ClauseRef ref = store_clause(e, literals, count);
    Clause *clause = clause_at(e, ref);
    clause->learnt = true;
    clause->glue = glue < MAX_GLUE ? glue : MAX_GLUE;
    bump_clause(e, clause);
    decay_clauses(e);
    e->clauses.additions++;
    return reason_of_kind(REASON_CLAUSE, ref);
}

void record_clause_use(Engine *e, ClauseRef ref) {
    Clause *clause = clause_at(e, ref);
    if (!clause->learnt)
        return;
    if (clause->glue > CORE_GLUE) {
        u32 glue = 0;
        clear_levels(e);
        for (u32 i = 0; i < clause->size && glue < clause->glue; i++)
            glue += add_level(e, level_of(e, clause->literals[i]));
        clause->glue = glue;
    }
    bump_clause(e, clause);
}

static int by_rising_activity(const void *a, const void *b) {
    const Clause *left = *(Clause *const *)a;
    const Clause *right = *(Clause *const *)b;
    if (left->activity != right->activity)
        return left->activity < right->activity ? -1 : 1;
    return (left > right) - (left < right);
}

static bool is_core(const Clause *clause) {
    return clause->learnt && clause->glue <= CORE_GLUE && clause->size <= CORE_SIZE;
}

static u64 budget_in_words(const ClauseStore *store) {
    return (u64)AMPLE_WORDS + store->first_learnt;
}

// Of the clauses that are not protected by their tier, this share goes, and more if it takes that
// to free half the budget. With `spares_none`, no tier protects.
static void discard_idle(Engine *e, double share, bool spares_none) {
    ClauseStore *store = &e->clauses;
    u32 count = 0, cores = 0;
    for (ClauseRef ref = store->first_learnt; ref < store->words.size; ref = clause_after(e, ref)) {
        count++;
        cores += is_core(clause_at(e, ref));
    }
    bool spares_core = !store->is_frugal && cores <= CORE_CAPACITY;
    Clause **candidates = SCRATCH(e, Clause *, count);
    count = 0;
    for (ClauseRef ref = store->first_learnt; ref < store->words.size; ref = clause_after(e, ref)) {
        Clause *clause = clause_at(e, ref);
        if (clause->used && !spares_none)
            clause->used--;
        else if (clause->learnt && !(spares_core && is_core(clause)))
            candidates[count++] = clause;
    }
    qsort((void *)candidates, count, sizeof *candidates, by_rising_activity);
    u32 kept = store->words.size - store->first_learnt;
    for (u32 i = 0; i < count && (i < (u32)(share * count) || kept > budget_in_words(store) / 2);
         i++) {
        candidates[i]->garbage = true;
        kept -= CLAUSE_HEADER_WORDS + candidates[i]->size;
    }
}

static bool sweep_is_due(const Engine *e) {
    const ClauseStore *store = &e->clauses;
    u64 cost = (u64)store->words.size + e->bool_count + e->stats.clauses;
    return e->level == 0 && e->root_facts > store->facts_at_sweep &&
           e->stats.ticks - store->ticks_at_sweep > SWEEP_COST_SHARE * cost;
}

// Over time, each list would grow to the greatest size that it has ever had.
static void release_spare_watches(Engine *e) {
    for (Lit literal = 0; literal < 2 * e->bool_count; literal++)
        if (e->watches[literal].capacity > 2 * e->watches[literal].size + SPARE_WATCHES)
            VEC_SHRINK(e, e->watches[literal]);
    trim_heap();
}

static void shrink_store(Engine *e) {
    ClauseStore *store = &e->clauses;
    store->is_frugal = true;
    store->patience = 0;
    discard_idle(e, 0.9, true);
    collect_garbage(e, store->first_learnt);
    release_arena(&e->context.scratch);
    VEC_SHRINK(e, store->words);
    release_spare_watches(e);
}

void tidy_clauses(Engine *e) {
    assert(is_trail_propagated(e));
    ClauseStore *store = &e->clauses;
    if (UNLIKELY(atomic_load_explicit(&e->is_short_of_memory, memory_order_relaxed))) {
        atomic_store_explicit(&e->is_short_of_memory, false, memory_order_relaxed);
        shrink_store(e);
    }
    if (sweep_is_due(e)) {
        collect_garbage(e, 0);
        store->facts_at_sweep = e->root_facts;
        store->ticks_at_sweep = e->stats.ticks;
    }
    if (store->additions < REDUCTION_INTERVAL + store->patience &&
        store->words.size - store->first_learnt <
            store->words_at_reduction + budget_in_words(store) / 2)
        return;
    discard_idle(e, 0.5, false);
    collect_garbage(e, store->first_learnt);
    release_scratch(e);
    store->additions = 0;
    store->words_at_reduction = store->words.size - store->first_learnt;
    if (++store->reductions % RELEASE_PERIOD == 0)
        release_spare_watches(e);
    if (!store->is_frugal && REDUCTION_INTERVAL + store->patience < LONGEST_INTERVAL)
        store->patience += INTERVAL_GROWTH;
}
