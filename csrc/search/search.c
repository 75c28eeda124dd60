// The search loop.
#include "search/search.h"

#include "core/analyze.h"
#include "core/propagate.h"
#include "core/reduce.h"
#include "post/terms.h"

static void assume(Engine *e, Atom atom, u32 source) {
    VEC_PUSH(e, e->search->assumed, (Assumed){.atom = atom, .source = source});
}

static void read_assumptions(Engine *e, const Slice *slice) {
    Search *search = e->search;
    search->assumed.size = 0;
    search->next_assumed = 0;
    for (u32 i = 0; i < slice->assumption_count; i++) {
        Assumption given = slice->assumptions[i];
        Operand x = realized_operand(e, given.term);
        if (given.lower > -INT64_MAX)
            assume(e, ge_atom(x, given.lower), i);
        if (given.upper < INT64_MAX)
            assume(e, le_atom(x, max64(given.upper, -INT64_MAX)), i);
    }
}

static void restart(Engine *e, const Slice *slice) {
    e->stats.restarts += e->level > 0;
    if (e->settings.learning)
        backtrack(e, 0);
    else
        restart_with_nogoods(e);
    read_assumptions(e, slice);
}

// The conflict at hand lies among the assumptions. Without learning, all that were made count.
static void find_core(Engine *e) {
    Search *search = e->search;
    bool *decided = SCRATCH(e, bool, (size_t)e->level + 1);
    if (e->settings.learning) {
        trace_to_decisions(e);
        VEC_EACH (position, e->analysis.learnt)
            decided[e->trail[*position].level] = true;
    }
    for (u32 i = 0; i < search->assumed.size; i++) {
        Assumed *assumed = &search->assumed.items[i];
        assumed->in_core = i < search->next_assumed && assumed->level &&
                           (decided[assumed->level] || !e->settings.learning);
    }
}

// Makes the next assumption that does not hold yet. OUTCOME_SOLUTION means that there is none.
static Outcome make_assumption(Engine *e) {
    Search *search = e->search;
    for (u32 i = (u32)search->next_assumed; i < search->assumed.size; i++) {
        Assumed *assumed = &search->assumed.items[i];
        assumed->level = 0;
        if (atom_is_true(e, assumed->atom))
            continue;
        if (atom_is_true(e, negate_atom(assumed->atom))) {
            set_trailed(e, &search->next_assumed, i);
            e->reason_start = e->antecedents.size;
            because_atom(e, negate_atom(assumed->atom));
            find_core(e);
            assumed->in_core = true;
            return OUTCOME_ASSUMPTIONS_FAILED;
        }
        decide(e, assumed->atom);
        set_trailed(e, &search->next_assumed, i + 1);
        assumed->level = e->level;
        return OUTCOME_OK;
    }
    if (search->next_assumed != search->assumed.size)
        set_trailed(e, &search->next_assumed, search->assumed.size);
    return OUTCOME_SOLUTION;
}

static bool is_assumed_level(const Engine *e, u32 level) {
    const Search *search = e->search;
    for (u32 i = (u32)search->next_assumed; i--;)
        if (search->assumed.items[i].level)
            return level <= search->assumed.items[i].level;
    return false;
}

bool resolve_conflict(Engine *e) {
    e->stats.failures++;
    if (e->level == 0)
        fail_at_root(e);
    count_failure(e);
    if (e->settings.learning) {
        learn_from_conflict(e);
        return true;
    }
    if (e->has_open_bounds)
        trace_conflict_to_guard(e);
    if (is_assumed_level(e, e->level)) {
        find_core(e);
        return false;
    }
    if (e->has_open_bounds && e->level == 1)
        exhaust(e);
    refute_last_decision(e);
    return true;
}

static bool propagate_with_cap(Engine *e) {
    const Search *search = e->search;
    e->reason_start = e->antecedents.size;
    e->limit_cited = false;
    if (search->optimizing && !set_atom(e, le_atom(search->objective, search->cap), fact_reason()))
        return false;
    if (!propagate(e))
        return false;
    if (e->level == 0)
        forget_root_trail(e);
    return true;
}

static u64 deadline(u64 now, u64 budget) {
    return budget > UINT64_MAX - now ? UINT64_MAX : now + budget;
}

static Outcome run(Engine *e, const Slice *slice) {
    u64 last_conflict = deadline(e->stats.failures, slice->conflicts);
    u64 last_tick = deadline(e->stats.ticks, slice->ticks);
    for (;;) {
        if (!propagate_with_cap(e)) {
            if (!resolve_conflict(e))
                return OUTCOME_ASSUMPTIONS_FAILED;
            continue;
        }
        tidy_clauses(e);
        if (e->stats.failures >= last_conflict || e->stats.ticks >= last_tick)
            return OUTCOME_BUDGET_SPENT;
        if (e->level == 0 && e->has_open_bounds) {
            assume_guard(e);
            continue;
        }
        Outcome outcome = make_assumption(e);
        if (outcome == OUTCOME_OK)
            continue;
        Atom decision;
        if (outcome == OUTCOME_ASSUMPTIONS_FAILED || !choose_decision(e, slice, &decision))
            return outcome;
        decide(e, decision);
        e->stats.nodes++;
        if (e->level > e->stats.peak_depth)
            e->stats.peak_depth = e->level;
    }
}

Outcome engine_search(Engine *e, const Slice *slice) {
    ENTER(e);
    Search *search = e->search;
    bool failed = search->at_solution && !leave_solution(e) && !resolve_conflict(e);
    search->at_solution = false;
    if (slice->restart)
        restart(e, slice);
    Outcome outcome = failed && !slice->restart ? OUTCOME_ASSUMPTIONS_FAILED : run(e, slice);
    if (outcome == OUTCOME_SOLUTION)
        record_solution(e);
    if (outcome == OUTCOME_ASSUMPTIONS_FAILED && e->settings.learning)
        backtrack(e, 0);
    else if (outcome == OUTCOME_ASSUMPTIONS_FAILED)
        restart_with_nogoods(e);
    return outcome;
}

void engine_core(const Engine *e, uint8_t *in_core) {
    VEC_EACH (assumed, e->search->assumed)
        in_core[assumed->source] |= assumed->in_core;
}
