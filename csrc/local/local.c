// A local search's life cycle: loading, starting, running in slices, and what it has found.
#include <math.h>
#include <stdlib.h>

#include "local/graph.h"
#include "local/moves.h"
#include "local/routes.h"
#include "local/steps.h"
#include "model/meaning.h"

LocalSearch *local_new(uint64_t seed) {
    LocalSearch *ls = calloc(1, sizeof(LocalSearch));
    if (ls) {
        ls->random = scramble(seed + 1);
        ls->compound = 1;
    }
    return ls;
}

void local_free(LocalSearch *ls) {
    void *arrays[] = {ls->variables.items,     ls->nodes.items,       ls->searched.items,
                      ls->old_values.items,    ls->old_inputs.items,  ls->old_violations.items,
                      ls->old_sums.items,      ls->violated.items,    ls->unsettled.items,
                      ls->trial.changes.items, ls->best.changes.items};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        free(arrays[i]);
    free_context(&ls->context);
    free(ls);
}

void local_stop(LocalSearch *ls) {
    atomic_store_explicit(&ls->context.stop, true, memory_order_relaxed);
}

const char *local_refusal(const LocalSearch *ls) {
    return ls->context.refusal;
}

const LocalCounts *local_counts(const LocalSearch *ls) {
    return &ls->counts;
}

Outcome local_load(LocalSearch *ls, const Model *m) {
    ENTER(ls);
    if (m->context.ended != OUTCOME_OK)
        end_context(&ls->context, m->context.ended, m->context.refusal);
    ls->model = m;
    build_graph(ls, NULL);
    return OUTCOME_OK;
}

// Unless an earlier global has arranged one of its variables.
static void arrange(LocalSearch *ls, Node *node, i64 *plan, bool *is_arranged) {
    for (u32 slot = 0; slot < node->count; slot++)
        if (is_arranged[variable_in(node, slot)])
            return;
    Arena mark = ls->context.scratch;
    clear_trial(ls);
    node->measure->arrange(ls, node);
    add_reflections(ls);
    VEC_EACH (change, ls->trial.changes) {
        plan[change->variable] = change->value;
        is_arranged[change->variable] = true;
    }
    rewind_arena(&ls->context.scratch, mark);
    poll_stop(ls);
}

static i64 *plan_start(LocalSearch *ls, bool scatters) {
    i64 *plan = SCRATCH(ls, i64, ls->variables.size);
    bool *is_arranged = SCRATCH(ls, bool, ls->variables.size);
    VEC_EACH (variable, ls->searched) {
        const Variable *x = variable_at(ls, *variable);
        plan[*variable] =
            scatters ? draw_value(ls, x, x->lower, x->upper, 0) : nearest_value(ls, x, 0);
    }
    for (int is_strict = 1; is_strict >= 0; is_strict--)
        VEC_EACH (node, ls->nodes)
            if (node->is_kept && node->measure->arrange &&
                (node->measure->loyalty == 100) == is_strict)
                arrange(ls, node, plan, is_arranged);
    return plan;
}

static void note_near_miss(LocalSearch *ls) {
    if (ls->violated.size >= ls->counts.fewest_violated)
        return;
    ls->counts.fewest_violated = ls->violated.size;
    take_snapshot(ls, &ls->near_miss);
}

Outcome local_start(LocalSearch *ls, const int32_t *terms, const int64_t *values, uint32_t count,
                    bool scatters) {
    ENTER(ls);
    i64 *plan = count != ls->model->terms.size ? plan_start(ls, scatters)
                                               : SCRATCH(ls, i64, ls->variables.size);
    begin_settling(ls);
    for (u32 i = 0; i < count; i++) {
        Link link = link_of(ls->model, (Term)terms[i]);
        plan[link.parent] = saturate(unlink_value(link, values[i]));
        exempt_from_settling(ls, link.parent);
    }
    VEC_EACH (variable, ls->searched)
        set_variable(ls, *variable, nearest_value(ls, variable_at(ls, *variable), plan[*variable]));
    refresh_nodes(ls);
    settle_followers(ls);
    commit_changes(ls);
    forget_weights(ls);
    spend(ls, count + ls->searched.size);
    ls->counts.fewest_violated = NONE;
    note_near_miss(ls);
    return OUTCOME_OK;
}

Outcome local_shake(LocalSearch *ls, uint32_t moves) {
    ENTER(ls);
    ls->compound++;
    for (u32 i = 0; i < moves && ls->searched.size; i++) {
        if (!propose_at_random(ls))
            continue;
        apply_move(ls, &ls->trial);
        commit_changes(ls);
    }
    return OUTCOME_OK;
}

static void beat_cost(LocalSearch *ls, i64 cost) {
    i64 target = saturate((i128)cost - 1);
    ls->target = ls->has_target ? min64(ls->target, target) : target;
    ls->has_target = true;
}

void local_beat(LocalSearch *ls, int64_t objective) {
    if (ls->context.ended == OUTCOME_OK)
        beat_cost(ls, saturate(ls->model->maximizes ? -(i128)objective : objective));
}

// Whether the slice should end for it.
static bool note_solution(LocalSearch *ls) {
    i64 cost = link_value(ls, ls->cost);
    if (ls->violated.size || (ls->has_target && cost > ls->target))
        return false;
    bool is_first = !ls->has_target;
    take_snapshot(ls, &ls->solution);
    ls->has_news = true;
    if (ls->model->objective != NONE)
        beat_cost(ls, cost);
    return is_first || cost == link_bounds(ls, ls->cost).low;
}

static void check_solution(LocalSearch *ls) {
    const Model *m = ls->model;
    Valuation valuation = {m, ls->solution.values, &ls->context};
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        require(ls, c->breaks_symmetry || is_satisfied(&valuation, c));
        spend(ls, 2 + c->count);
    }
}

Outcome local_search(LocalSearch *ls, const LocalSlice *slice) {
    enum { STEPS_PER_TEMPERATURE = 64 };
    ENTER(ls);
    u64 first_tick = ls->counts.ticks, last_tick = deadline(first_tick, slice->ticks);
    double temperature = slice->first_temperature;
    ls->has_news = false;
    for (u64 step = 1; !note_solution(ls) && ls->counts.ticks < last_tick; step++) {
        poll_stop(ls);
        if (!ls->searched.size && !ls->has_news)
            return OUTCOME_STOPPED;
        if (!ls->searched.size)
            break;
        if (temperature > 0 && step % STEPS_PER_TEMPERATURE == 0)
            temperature = slice->first_temperature *
                          pow(slice->last_temperature / slice->first_temperature,
                              (double)(ls->counts.ticks - first_tick) / (double)slice->ticks);
        if (temperature > 0)
            anneal_once(ls, slice, temperature);
        else
            descend_once(ls, slice);
        note_near_miss(ls);
    }
    if (!ls->has_news)
        return OUTCOME_BUDGET_SPENT;
    check_solution(ls);
    return OUTCOME_SOLUTION;
}

static void copy_out(const LocalSearch *ls, const Snapshot *snapshot, i64 *values) {
    for (Term term = 0; term < ls->model->terms.size; term++) {
        Link link = link_of(ls->model, term);
        values[term] = link.scale * snapshot->values[link.parent] + link.offset;
    }
}

void local_solution(const LocalSearch *ls, int64_t *values) {
    copy_out(ls, &ls->solution, values);
}

void local_near_miss(const LocalSearch *ls, int64_t *values) {
    copy_out(ls, &ls->near_miss, values);
}
