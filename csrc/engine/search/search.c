// The search loop.
#include "engine/search/search.h"

#include <math.h>

#include "engine/branching/heuristics.h"
#include "engine/core/activity.h"
#include "engine/core/analyze.h"
#include "engine/core/propagate.h"
#include "engine/core/reduce.h"
#include "engine/core/screening.h"
#include "engine/relaxation/relaxation.h"

static void run_hook(Engine *e, void (*hook)(Engine *e)) {
    if (hook)
        hook(e);
}

static void note_conflict(Engine *e) {
    e->stats.failures++;
    if (e->level == 0)
        fail_at_root(e);
    if (has_debug_solution(e))
        check_debug_conflict(e);
    count_failure(e);
}

void analyze_conflict(Engine *e) {
    note_conflict(e);
    u32 glue = learn_from_conflict(e);
    if (e->search->hooks.after_learning)
        e->search->hooks.after_learning(e, glue);
}

// False if the assumptions have failed.
static bool resolve_conflict(Engine *e) {
    if (e->settings.learning) {
        analyze_conflict(e);
        return true;
    }
    note_conflict(e);
    do {
        if (e->level == 0)
            fail_at_root(e);
        if (e->has_open_bounds)
            trace_conflict_to_guard(e);
        if (is_hard_level(e)) {
            find_core(e);
            return false;
        }
        if (e->has_open_bounds && e->level == 1)
            exhaust(e);
    } while (!refute_last_decision(e));
    return true;
}

// False if the assumptions have failed.
static bool move_on(Engine *e) {
    bool at_solution = e->search->at_solution;
    e->search->at_solution = false;
    return !at_solution || leave_solution(e) || resolve_conflict(e);
}

static bool apply_cap(Engine *e) {
    start_reason(e);
    e->limit_in_reason = false;
    return !e->objective.exists ||
           set_atom(e, le_atom(e->objective.operand, e->objective.cap), fact_reason());
}

void return_to_root(Engine *e) {
    name_debug_step(e, "the search");
    move_on(e);
    e->stats.restarts += e->level > 0;
    if (e->settings.learning)
        backtrack(e, 0);
    else
        restart_with_nogoods(e);
}

void settle_at_root(Engine *e) {
    return_to_root(e);
    run_hook(e, e->search->hooks.after_backtrack);
    if (!apply_cap(e))
        fail_at_root(e);
    propagate_root(e);
}

static void add_pruned_space(Engine *e) {
    double *total = &e->search->log_pruned;
    double space = log_space(e);
    *total = fmax(*total, space) + log1p(exp(-fabs(*total - space)));
}

// The heuristic that learns from the slice's nodes.
static Branching learner_of(const Engine *e, const Slice *slice) {
    bool borrows =
        slice->branching == BRANCH_ADVISORS && e->search->hooks.votes_by_weighted_degree(e);
    return borrows ? BRANCH_DOM_WDEG : slice->branching;
}

static bool propagate_node(Engine *e, const Slice *slice) {
    u32 first = e->clause_head;
    const SearchHooks *hooks = &e->search->hooks;
    u64 ticks = e->stats.ticks;
    bool consistent =
        apply_cap(e) && (hooks->propagate_node ? hooks->propagate_node(e) : propagate(e));
    if (hooks->after_node && e->level)
        hooks->after_node(e, first, consistent, e->stats.ticks - ticks);
    if (consistent && (slice->relaxed || follows_relaxation(slice)) && has_relaxation(e))
        consistent = propagate_relaxation(e, NODE_TICKS);
    if (e->level == 0) {
        if (consistent)
            forget_root_trail(e);
        return consistent;
    }
    if (uses_network(slice->branching) && (first < e->trail_size || !consistent))
        observe_node(e, learner_of(e, slice), first, !consistent);
    if (!consistent && slice->guided && !e->has_solution)
        update_target(e);
    if (slice->measure && !consistent)
        add_pruned_space(e);
    return consistent;
}

// Whether the decision still stands. If not, the same variable is chosen again where that is cheap:
// an order such as `smallest` would otherwise screen every variable at every node.
static bool passes_screens(Engine *e, Atom decision, Var last_guess, bool *consistent) {
    u32 trail_size = e->trail_size;
    *consistent = screen_decision(e, decision);
    if (e->trail_size == trail_size)
        return *consistent;
    e->search->last_guess = last_guess;
    e->search->steps.kept_until = e->epoch + 1;
    return false;
}

static void enter_node(Engine *e) {
    run_hook(e, e->search->hooks.after_decision);
    count_node(e);
}

static Outcome run(Engine *e, const Slice *slice) {
    u64 last_conflict = deadline(e->stats.failures, slice->conflicts);
    u64 last_node = deadline(e->stats.nodes, slice->nodes);
    u64 last_tick = deadline(e->stats.ticks, slice->ticks);
    for (bool consistent = true;;) {
        if (awaits_next_value(e)) {
            run_hook(e, e->search->hooks.after_backtrack);
            take_next_value(e);
            enter_node(e);
        }
        if (!consistent || !propagate_node(e, slice)) {
            consistent = true;
            if (!resolve_conflict(e))
                return OUTCOME_ASSUMPTIONS_FAILED;
            if (e->settings.learning)
                shave_if_creeping(e);
            run_hook(e, e->search->hooks.after_conflict);
            continue;
        }
        tidy_clauses(e);
        if (e->stats.failures >= last_conflict || e->stats.nodes >= last_node ||
            e->stats.ticks >= last_tick)
            return OUTCOME_BUDGET_SPENT;
        if (e->level == 0 && e->has_open_bounds) {
            assume_guard(e);
            continue;
        }
        Outcome outcome = make_assumption(e);
        if (outcome == OUTCOME_OK)
            continue;
        Atom decision;
        Var last_guess = e->search->last_guess;
        if (outcome == OUTCOME_ASSUMPTIONS_FAILED || !choose_decision(e, slice, &decision))
            return outcome;
        if (has_screens(e) && !passes_screens(e, decision, last_guess, &consistent))
            continue;
        if (e->settings.d_way)
            open_fork(e, decision);
        else
            decide(e, decision);
        enter_node(e);
    }
}

Outcome engine_search(Engine *e, const Slice *slice) {
    ENTER(e);
    assert(slice->soft_count <= slice->assumption_count);
    assert(!uses_network(slice->branching) || e->network);
    assert(slice->branching != BRANCH_ADVISORS || e->search->hooks.vote);
    name_debug_step(e, "the search");
    // The weights of dom/wdeg come from reasons.
    e->explaining |= learner_of(e, slice) == BRANCH_DOM_WDEG;
    if (slice->restart) {
        return_to_root(e);
        read_assumptions(e, slice);
        set_proving(e, slice->proving);
        run_hook(e, e->search->hooks.after_restart);
        // The target ages, or one lucky descent would hold the search for good.
        e->search->target_size -= e->search->target_size / 8;
        e->search->log_pruned = -INFINITY;
        e->search->log_whole = slice->measure ? log_space(e) : 0;
    }
    Outcome outcome = move_on(e) ? run(e, slice) : OUTCOME_ASSUMPTIONS_FAILED;
    if (outcome == OUTCOME_SOLUTION)
        record_solution(e, slice->plateau);
    if (outcome == OUTCOME_ASSUMPTIONS_FAILED)
        return_to_root(e);
    return outcome;
}

void engine_measure(const Engine *e, double *pruned, double *whole) {
    *pruned = e->search->log_pruned;
    *whole = e->search->log_whole;
}
