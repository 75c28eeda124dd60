#include "engine/core/creep.h"

#include "engine/core/cycles.h"
#include "engine/core/propagator.h"

enum {
    LAPS = 8,               // make a loop
    LAPS_TO_POSTPONE = 256, // a loop may well end by itself before
    MOST_LEAPS = 8,         // in one propagation
    LEAST_TICKS = 100000,   // for a leap
    GRACE_TICKS = 1 << 22   // before which no conflict at the limit goes unexamined
};

typedef enum { CREEP_GOES_ON, CREEP_STOPPED, CREEP_CONFLICT } CreepVerdict;

static u32 laps_of_loop(const Engine *e) {
    return e->creep.is_eager ? 2 : LAPS;
}

// The last changes of a bound.
typedef struct {
    u32 count;
    i128 distance;
} Run;

static Run recent_run(const Engine *e, Var x, u32 most) {
    Run run = {0};
    for (u32 at = latest_change(e, x); at && run.count < most; at = e->changes[at].earlier) {
        if (entry_at(e, at).level != e->level)
            break;
        run = (Run){run.count + 1, (i128)var_lb(e, x) - bound_before(e, at)};
    }
    return run;
}

static bool creeps(const Engine *e, Var x, u32 laps) {
    Run run = recent_run(e, x, laps);
    return run.count == laps && is_slow(e, run.distance / laps, (i128)var_ub(e, x) - var_lb(e, x));
}

// The latest entry in the reason, or 0.
static u32 trigger_of(Engine *e, u32 position) {
    start_reason(e);
    explain_entry(e, position, atom_at(e, position).bound);
    u32 latest = 0;
    for (u32 i = e->reason_start; i < antecedent_count(e); i++)
        latest = antecedent_at(e, i).position > latest ? antecedent_at(e, i).position : latest;
    e->stats.ticks += 1 + antecedent_count(e) - e->reason_start;
    truncate_antecedents(e, e->reason_start);
    e->limit_in_reason = false;
    return latest;
}

// Follows the triggers back until one bound has come up in every lap. Returns the positions on the
// way, which end with that bound's, or none.
static IndexVec trace_loop(Engine *e, u32 position, u64 steps) {
    u8 *visits = SCRATCH(e, u8, 2 * (size_t)e->int_count);
    e->stats.ticks += e->int_count / 32;
    IndexVec path = {0};
    for (; position && path.size < steps; position = trigger_of(e, position)) {
        Entry entry = entry_at(e, position);
        SCRATCH_PUSH(e, path, position);
        if (entry.is_bound && ++visits[entry.subject] == laps_of_loop(e))
            return path;
    }
    return (IndexVec){0};
}

// x, and the other integers that moved more than once from `first` on.
static IndexVec moving_integers(Engine *e, Var x, u32 first) {
    bool *is_listed = SCRATCH(e, bool, e->int_count);
    IndexVec integers = {0};
    SCRATCH_PUSH(e, integers, x);
    is_listed[x >> 1] = true;
    for (u32 position = first; position < e->trail_size; position++) {
        Entry entry = entry_at(e, position);
        if (!entry.is_bound || e->changes[position].earlier < first ||
            is_listed[entry.subject >> 1])
            continue;
        is_listed[entry.subject >> 1] = true;
        SCRATCH_PUSH(e, integers, entry.subject);
    }
    e->stats.ticks += e->trail_size - first;
    return integers;
}

static Leap leap_from_loop(Engine *e, Var x, u32 first, u64 ticks) {
    if (!is_due(e, &e->creep.leaps))
        return LEAP_NONE;
    u64 start = e->stats.ticks;
    IndexVec seeds = moving_integers(e, x, first);
    i64 stride = e->creep.is_eager ? 1 : saturate(recent_run(e, x, LAPS_TO_POSTPONE).distance);
    Atom open_case;
    Leap result =
        leap(e, (LeapRequest){seeds.items, seeds.size, stride, LEAST_TICKS + ticks, false, false},
             &open_case);
    record_attempt(e, &e->creep.leaps, start, result != LEAP_NONE);
    return result;
}

// Its priority may have changed since its first run was queued.
static void unqueue(Engine *e, const Propagator *propagator) {
    for (Queue *queue = e->queues; queue < e->queues + PRIORITY_COUNT; queue++) {
        Propagator *before = NULL, **link = &queue->first;
        for (; *link && *link != propagator; link = &before->next)
            before = *link;
        if (!*link)
            continue;
        *link = propagator->next;
        queue->last = queue->last == propagator ? before : queue->last;
        return;
    }
}

// A propagator that is held passes for queued, so nothing schedules it.
static void hold(Engine *e, Propagator *propagator) {
    if (!propagator->type->may_wait || propagator->is_held)
        return;
    if (propagator->queued)
        unqueue(e, propagator);
    propagator->queued = propagator->is_held = e->creep.is_holding = true;
    VEC_PUSH(e, e->creep.postponed, (Postponed){propagator, e->level});
}

static bool postpone(Engine *e, IndexVec path, Var x) {
    u32 before = e->creep.postponed.size;
    for (u32 i = 0; i + 1 < path.size; i++) {
        Reason reason = entry_at(e, path.items[i]).reason;
        Entry trigger = entry_at(e, path.items[i + 1]);
        if (reason.kind == REASON_LAZY)
            hold(e, e->propagators.items[reason.owner]);
        // A stored reason does not tell who gave it.
        if (reason.kind == REASON_STORED && trigger.is_bound)
            VEC_EACH (subscription, *lb_subscriptions(e, trigger.subject))
                hold(e, subscription->propagator);
    }
    e->creep.held_for = x;
    return e->creep.postponed.size > before;
}

void resume_postponed(Engine *e) {
    Creep *creep = &e->creep;
    u32 kept = 0;
    VEC_EACH (postponed, creep->postponed) {
        Propagator *propagator = postponed->propagator;
        if (propagator->is_held)
            propagator->queued = propagator->is_held = false;
        schedule(e, propagator);
        if (postponed->level < e->level)
            creep->postponed.items[kept++] = *postponed;
    }
    creep->postponed.size = kept;
    creep->is_holding = false;
}

// On a curve, each leap may only lead to the next.
static CreepVerdict stop_loop(Engine *e, IndexVec path, Lookout *lookout) {
    Var x = entry_at(e, VEC_LAST(path)).subject;
    if (!creeps(e, x, laps_of_loop(e)))
        return CREEP_GOES_ON;
    Leap result = lookout->leaps < MOST_LEAPS
                      ? leap_from_loop(e, x, VEC_LAST(path), e->stats.ticks - lookout->since)
                      : LEAP_NONE;
    lookout->leaps += result == LEAP_MADE;
    if (result != LEAP_NONE)
        return result == LEAP_MADE ? CREEP_STOPPED : CREEP_CONFLICT;
    bool is_long = e->creep.is_eager || creeps(e, x, LAPS_TO_POSTPONE);
    return is_long && postpone(e, path, x) ? CREEP_STOPPED : CREEP_GOES_ON;
}

bool stop_creep(Engine *e, u32 position, Lookout *lookout) {
    if (find_creeping_cycle(e, position, lookout->interval))
        return false;
    CreepVerdict verdict = CREEP_GOES_ON;
    if (!e->creep.is_blind && creeps(e, entry_at(e, position).subject, laps_of_loop(e))) {
        Arena mark = e->context.scratch;
        IndexVec path = trace_loop(e, position, lookout->interval);
        verdict = path.size ? stop_loop(e, path, lookout) : CREEP_GOES_ON;
        rewind_arena(&e->context.scratch, mark);
    }
    if (verdict == CREEP_STOPPED)
        *lookout = (Lookout){e->stats.ticks, new_lookout(e).interval, lookout->leaps};
    else
        lookout->interval += lookout->interval / 2 + 1;
    return verdict != CREEP_CONFLICT;
}

// Whether it cites the guard, or a bound so large that it may well have come from there.
static bool is_at_limit(const Engine *e) {
    for (u32 i = e->reason_start; i < antecedent_count(e); i++) {
        Antecedent cause = antecedent_at(e, i);
        Entry entry = entry_at(e, cause.position);
        if (entry.is_bound ? abs128(cause.bound) > INT32_MAX : entry.subject == e->guard)
            return true;
    }
    return e->limit_in_reason;
}

void reconsider_conflict(Engine *e) {
    u64 start = e->stats.ticks;
    if ((start > GRACE_TICKS && !is_due(e, &e->creep.reviews)) || !is_at_limit(e))
        return;
    u32 last = 0;
    for (u32 i = e->reason_start; i < antecedent_count(e); i++) {
        u32 position = antecedent_at(e, i).position;
        last = entry_at(e, position).is_bound && position > last ? position : last;
    }
    if (!last)
        return;
    Var x = entry_at(e, last).subject;
    Atom open_case;
    Leap result = leap(e, (LeapRequest){&x, 1, 0, LEAST_TICKS, true, false}, &open_case);
    record_attempt(e, &e->creep.reviews, start, result != LEAP_NONE);
}
