// The propagation loop: clauses first, then edges and wake-ups, then propagators by cost.
#include "engine/core/propagate.h"

#include "engine/core/channel.h"
#include "engine/core/clause.h"
#include "engine/core/creep.h"
#include "engine/core/edges.h"
#include "engine/core/propagator.h"

enum { TRAIL_SURPLUS = 1 << 20 }; // entries beyond those that the variables need

static inline Lit *find_watch(const int8_t *truth, Clause *clause) {
    assert(2 <= clause->resume && clause->resume <= clause->size);
    Lit *literals = clause->literals;
    Lit *middle = literals + clause->resume;
    for (Lit *at = middle, *end = literals + clause->size; at < end; at++)
        if (truth[*at] >= 0)
            return at;
    for (Lit *at = literals + 2; at < middle; at++)
        if (truth[*at] >= 0)
            return at;
    return NULL;
}

static inline bool visit_watches(Engine *e, Lit falsified) {
    Watches *watches = &e->watches[falsified];
    if (!watches->size)
        return true;
    const int8_t *truth = e->truth;
    Watch *kept = watches->items;
    Watch *next = kept;
    Watch *end = kept + watches->size;
    u64 ticks = 1 + watches->size / 4;
    bool consistent = true;
    while (next != end) {
        Watch watch = *kept++ = *next++;
        if (truth[watch.blocker] > 0)
            continue;
        Lit implied = watch.blocker;
        Reason reason = literal_reason(negate(falsified));
        if (watch.clause != BINARY_CLAUSE) {
            Clause *clause = clause_at(e, watch.clause);
            assert(clause->literals[0] == falsified || clause->literals[1] == falsified);
            ticks += 2;
            implied = clause->literals[0] ^ clause->literals[1] ^ falsified;
            kept[-1].blocker = implied;
            if (truth[implied] > 0)
                continue;
            Lit *found = find_watch(truth, clause);
            if (found) {
                Lit replacement = *found;
                clause->resume = (u32)(found - clause->literals);
                if (truth[replacement] > 0) {
                    kept[-1].blocker = replacement;
                    continue;
                }
                clause->literals[0] = implied;
                clause->literals[1] = replacement;
                *found = falsified;
                VEC_PUSH(e, e->watches[replacement], (Watch){implied, watch.clause});
                kept--;
                continue;
            }
            reason = reason_of_kind(REASON_CLAUSE, watch.clause);
        }
        if (truth[implied] == 0) {
            assign(e, implied, reason);
            continue;
        }
        explain(e, reason, (Goal){literal_atom(implied), e->trail_size});
        if (watch.clause == BINARY_CLAUSE)
            because(e, negate(implied));
        consistent = false;
        while (next != end)
            *kept++ = *next++;
    }
    watches->size = (u32)(kept - watches->items);
    e->stats.ticks += ticks;
    return consistent;
}

static bool run_hooks(Engine *e, Lit literal) {
    const Hooks *hooks = &e->hooks.items[e->hook_index[literal]];
    VEC_EACH (group, hooks->at_most_ones) {
        const Lit *members = (*group)->literals;
        e->stats.ticks += (*group)->size / 2;
        for (u32 i = 0, size = (*group)->size; i < size; i++)
            if (members[i] != literal &&
                !set_literal(e, negate(members[i]), literal_reason(literal)))
                return false;
    }
    VEC_EACH (edge, hooks->edges)
        if (!propagate_edge(e, edge->source, edge->index))
            return false;
    wake(e, &hooks->subscriptions, 1);
    return true;
}

static inline bool propagate_literal(Engine *e, Lit literal) {
    return visit_watches(e, negate(literal)) &&
           (!(e->role[literal] & ROLE_HOOKED) || run_hooks(e, literal));
}

static inline bool propagate_entry(Engine *e, u32 position) {
    Entry entry = e->trail[position];
    if (entry.is_bound) {
        i64 bound = e->changes[position].bound;
        for (Lit literal = e->changes[position].first; e->meaning[literal].value <= bound;
             literal = e->meaning[literal].stronger)
            if (!propagate_literal(e, literal))
                return false;
        return !e->sides[entry.subject].channels || channel_bound(e, entry.subject, position);
    }
    u8 role = e->role[entry.subject];
    if ((role & ROLE_EQUALS) && !channel_equals(e, entry.subject))
        return false;
    if ((role & ROLE_DIFFERS) && entry.reason.kind != REASON_PAST_BOUND &&
        entry.reason.kind != REASON_OTHER_VALUE && !channel_differs(e, entry.subject))
        return false;
    return propagate_literal(e, entry.subject);
}

static bool propagate_clauses(Engine *e) {
    e->reason_start = e->antecedents.size;
    e->limit_in_reason = false;
    while (e->clause_head < e->trail_size) {
        e->stats.ticks++;
        if (!propagate_entry(e, e->clause_head++))
            return false;
    }
    return true;
}

static inline bool wake_on_bound(Engine *e, u32 position) {
    Var x = e->trail[position].subject;
    const Change *change = &e->changes[position];
    const Side *side = &e->sides[x];
    wake(e, &side->subscriptions, (u64)change->bound - (u64)change->previous);
    return side->latest != position || propagate_edges(e, x);
}

static inline Propagator *next_propagator(Engine *e) {
    for (Queue *queue = e->queues; queue < e->queues + PRIORITY_COUNT; queue++) {
        Propagator *propagator = queue->first;
        if (propagator) {
            assert(propagator->queued);
            queue->first = propagator->next;
            propagator->queued = false;
            return propagator;
        }
    }
    return NULL;
}

static void shorten_trail(Engine *e) {
    if (e->level == 0)
        forget_root_trail(e);
    else if (e->trail_size - VEC_LAST(e->levels).trail >
             TRAIL_SURPLUS + e->bool_count + 2 * e->int_count)
        condense_level(e);
}

// False on conflict, or at the propagation limit.
static bool look_out(Engine *e, u32 position, Lookout *lookout) {
    if (!stop_creep(e, position, lookout))
        return false;
    if (e->stats.ticks > e->last_tick)
        end_with(e, OUTCOME_STOPPED);
    e->propagation_limit.reached = e->level && e->stats.ticks > e->propagation_limit.deadline;
    return !e->propagation_limit.reached;
}

static inline bool reach_fixpoint(Engine *e) {
    assert(!e->running);
    e->propagation_limit.reached = false;
    if (UNLIKELY(e->creep.postponed.size))
        resume_postponed(e);
    Lookout lookout = new_lookout(e);
    u64 changes_left = lookout.interval;
    for (;;) {
        poll_stop(e);
        if (!propagate_clauses(e))
            return false;
        while (e->wake_head < e->trail_size && !e->trail[e->wake_head].is_bound)
            e->wake_head++;
        if (e->wake_head < e->trail_size) {
            u32 position = e->wake_head++;
            if (UNLIKELY(--changes_left == 0)) {
                if (!look_out(e, position, &lookout))
                    return false;
                changes_left = lookout.interval;
            }
            if (!wake_on_bound(e, position))
                return false;
            continue;
        }
        if (UNLIKELY(e->trail_size > TRAIL_SURPLUS))
            shorten_trail(e);
        Propagator *propagator = e->running = next_propagator(e);
        if (!propagator) {
            if (LIKELY(!must_resume(e)))
                return true;
            resume_postponed(e);
            continue;
        }
        assert(is_trail_propagated(e));
        e->stats.propagations++;
        e->stats.ticks += 2;
        bool consistent = propagator->type->propagate(e, propagator);
        if (has_debug_solution(e) && !consistent)
            check_debug_conflict(e);
        e->running = NULL;
        if (!consistent)
            return false;
    }
}

bool propagate(Engine *e) {
    if (reach_fixpoint(e))
        return true;
    if (UNLIKELY(e->has_open_bounds) && !e->propagation_limit.reached)
        reconsider_conflict(e);
    return false;
}

void settle(Engine *e) {
    assert(e->level == 0);
    if (!propagate_clauses(e))
        fail_at_root(e);
}

void propagate_root(Engine *e) {
    assert(e->level == 0);
    e->limit_in_reason = false;
    if ((e->new_edge_sources.size && !start_edges(e)) || !propagate(e))
        fail_at_root(e);
    forget_root_trail(e);
}
