// Three tiers by glue (Oh, 2015): the best stay long after their last use, the good stay while they
// are used, and the rest compete on activity. As in CaDiCaL, the limits of the tiers are the glues
// that cover half and nine tenths of the uses.
#include "engine/core/reduce.h"

#include <math.h>
#include <stdlib.h>

#include "engine/core/analyze.h"

enum {
    CORE_PERCENT = 50,
    GOOD_PERCENT = 90,
    CORE_LIFE = 8, // in reductions
    GOOD_LIFE = 2,
    PROMISING_GLUE = 6, // a new clause counts as good up to here
    LASTING_GLUE = 2,   // with these two, a clause stays even if it is never used
    LASTING_SIZE = 30,
    LASTING_CAPACITY = 20000,  // beyond so many, they compete too
    REDUCTION_INTERVAL = 2000, // clauses
    INTERVAL_GROWTH = 100,
    FIRST_WORDS = 1 << 22,    // the budget for learnt clauses, beyond as much as the model's take
    CLAUSES_TO_GROW = 100000, // from then on, the capacities grow as the root of the run's length
    SWEEP_COST_SHARE = 50,
    SPARE_WATCHES = 8,
    RELEASE_PERIOD = 16 // reductions
};

static const float CLAUSE_DECAY = 0.999F;
static const float ACTIVITY_LIMIT = 1e20F;
static const double DISCARDED_SHARE = 0.75, FRUGAL_SHARE = 0.9;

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
    clause->activity = e->clauses.increment;
    clause->used = glue <= PROMISING_GLUE ? GOOD_LIFE : 0;
    decay_clauses(e);
    e->clauses.additions++;
    return reason_of_kind(REASON_CLAUSE, ref);
}

void replace_clause(Engine *e, ClauseRef ref, const Lit *literals, u32 count) {
    assert(e->level == 0);
    Clause old = *clause_at(e, ref);
    clause_at(e, ref)->garbage = true;
    if (count <= 1) {
        add_fact(e, count ? literals[0] : LIT_FALSE);
        return;
    }
    Reason reason = add_learnt_clause(e, literals, count, old.glue < count ? old.glue : count - 1);
    if (reason.kind != REASON_CLAUSE)
        return;
    Clause *clause = clause_at(e, reason.data);
    clause->vivified = true;
    clause->activity += old.activity;
    clause->used = old.used > clause->used ? old.used : clause->used;
}

void record_clause_use(Engine *e, ClauseRef ref) {
    Clause *clause = clause_at(e, ref);
    if (!clause->learnt)
        return;
    if (clause->glue > LASTING_GLUE) {
        u32 glue = 0;
        clear_levels(e);
        for (u32 i = 0; i < clause->size && glue < clause->glue; i++)
            glue += add_level(e, level_of(e, clause->literals[i]));
        clause->glue = glue;
    }
    Tiers *tiers = &e->clauses.tiers;
    tiers->uses[clause->glue < TALLIED_GLUES ? clause->glue : TALLIED_GLUES - 1]++;
    clause->activity += e->clauses.increment;
    clause->used = clause->glue <= tiers->core_glue   ? CORE_LIFE
                   : clause->glue <= tiers->good_glue ? GOOD_LIFE
                                                      : 0;
}

// Earlier uses count half as much at each reduction.
static void measure_tiers(Tiers *tiers) {
    u64 total = 0, covered = 0;
    for (u32 glue = 0; glue < TALLIED_GLUES; glue++)
        total += tiers->uses[glue];
    for (u32 glue = 0; glue < TALLIED_GLUES && total; glue++) {
        if (100 * covered <= CORE_PERCENT * total)
            tiers->core_glue = glue;
        if (100 * covered <= GOOD_PERCENT * total)
            tiers->good_glue = glue;
        covered += tiers->uses[glue];
        tiers->uses[glue] /= 2;
    }
}

static int by_rising_activity(const void *a, const void *b) {
    const Clause *left = *(Clause *const *)a;
    const Clause *right = *(Clause *const *)b;
    if (left->activity != right->activity)
        return left->activity < right->activity ? -1 : 1;
    return (left > right) - (left < right);
}

static bool is_lasting(const Clause *clause) {
    return clause->learnt && clause->glue <= LASTING_GLUE && clause->size <= LASTING_SIZE;
}

static double growth(const Engine *e) {
    bool grows = e->stats.nogoods > CLAUSES_TO_GROW && !e->clauses.is_frugal;
    return grows ? sqrt((double)e->stats.nogoods / CLAUSES_TO_GROW) : 1;
}

static u64 budget_in_words(const Engine *e) {
    i64 most = (i64)(e->settings.clause_bytes / sizeof(u32));
    return (u64)min64((i64)(FIRST_WORDS * growth(e)), most) + e->clauses.first_learnt;
}

static u32 words_of(const Clause *clause) {
    return CLAUSE_HEADER_WORDS + clause->size;
}

// Of the clauses that no tier protects, this share goes, and more if it takes that to free half the
// budget. No tier protects with `spares_none`, or if the tiers alone would fill that half.
static void discard_idle(Engine *e, double share, bool spares_none) {
    ClauseStore *store = &e->clauses;
    u64 room = budget_in_words(e) / 2;
    u32 count = 0, lasting = 0, protected_words = 0;
    for (ClauseRef ref = store->first_learnt; ref < store->words.size; ref = clause_after(e, ref)) {
        const Clause *clause = clause_at(e, ref);
        count++;
        lasting += is_lasting(clause);
        protected_words += clause->used || is_lasting(clause) ? words_of(clause) : 0;
    }
    spares_none |= protected_words > room;
    bool spares_lasting =
        !spares_none && !store->is_frugal && lasting <= LASTING_CAPACITY * growth(e);
    Clause **candidates = SCRATCH(e, Clause *, count);
    count = 0;
    for (ClauseRef ref = store->first_learnt; ref < store->words.size; ref = clause_after(e, ref)) {
        Clause *clause = clause_at(e, ref);
        if (clause->used && !spares_none)
            clause->used--;
        else if (clause->learnt && !(spares_lasting && is_lasting(clause)))
            candidates[count++] = clause;
    }
    qsort((void *)candidates, count, sizeof *candidates, by_rising_activity);
    u32 kept = store->words.size - store->first_learnt;
    for (u32 i = 0; i < count && (i < (u32)(share * count) || kept > room); i++) {
        candidates[i]->garbage = true;
        kept -= words_of(candidates[i]);
    }
}

static bool sweep_is_due(const Engine *e) {
    const ClauseStore *store = &e->clauses;
    u64 cost = (u64)store->words.size + e->bool_count + e->stats.clauses;
    return e->level == 0 && e->root_facts > store->facts_at_sweep &&
           e->stats.ticks - store->ticks_at_sweep > SWEEP_COST_SHARE * cost;
}

static bool reduction_is_due(const Engine *e) {
    const ClauseStore *store = &e->clauses;
    return store->additions >= REDUCTION_INTERVAL + store->patience ||
           store->words.size - store->first_learnt >=
               store->words_at_reduction + budget_in_words(e) / 2;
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
    discard_idle(e, FRUGAL_SHARE, true);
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
    if (!reduction_is_due(e))
        return;
    u64 bytes = sizeof(u32) * (u64)(store->words.size - store->first_learnt);
    e->stats.nogood_bytes = bytes > e->stats.nogood_bytes ? bytes : e->stats.nogood_bytes;
    measure_tiers(&store->tiers);
    discard_idle(e, DISCARDED_SHARE, false);
    collect_garbage(e, store->first_learnt);
    release_scratch(e);
    store->additions = 0;
    store->words_at_reduction = store->words.size - store->first_learnt;
    if (++store->reductions % RELEASE_PERIOD == 0)
        release_spare_watches(e);
    if (!store->is_frugal)
        store->patience += INTERVAL_GROWTH;
}
