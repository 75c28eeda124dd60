// Bounds also creep through conflicts, each of which rules out a value or two. The search then
// makes a detour to shave the domain (Martin and Shmoys, 1996): it supposes that the variable lies
// in a stretch above its bound, and refutes that case by case, with exact reasoning on each case.
// Only learnt clauses are left of the detour, so the solutions still come in the search's order.
#include "engine/core/analyze.h"
#include "engine/core/creep.h"
#include "engine/core/propagate.h"
#include "engine/search/search.h"

enum {
    PATIENCE = 16,         // small steps, less the large ones
    LEAST_TICKS = 1 << 20, // for a detour
    FREE_TICKS = 1 << 21,  // for detours that do not pay
    TICKS_PER_WASTED_TICK = 32,
    TICKS_PER_STEP = 32,
    LEAST_WORTHWHILE = 1 << 16,
    LEAPS_PER_DETOUR = 8 // at the least
};

typedef struct {
    Var x;
    u32 base; // the level that it starts from
    u64 ticks, deadline;
    Var next; // what creeps in turn, where it has refuted a branch of the search
} Detour;

// After learning: the side whose bound the clause has raised, if it creeps; else VAR_ZERO.
static Var note_step(Engine *e) {
    Entry entry = entry_at(e, e->trail_size - 1);
    Var x = entry.subject;
    if (!entry.is_bound)
        return VAR_ZERO;
    i128 width = (i128)var_root_ub(e, x) - var_root_lb(e, x);
    if (!is_slow(e, 1, width))
        return VAR_ZERO;
    Shaving *shaving = &e->search->shaving;
    while (shaving->gaits.size <= x)
        VEC_PUSH(e, shaving->gaits, (Gait){0});
    Gait *gait = &shaving->gaits.items[x];
    i128 step = abs128((i128)var_lb(e, x) - gait->bound);
    gait->bound = var_lb(e, x);
    if (!step || !is_slow(e, step, width)) {
        gait->small_steps -= gait->small_steps > 0;
        return VAR_ZERO;
    }
    gait->step = (i64)min128(step, NARROW_LIMIT / PATIENCE);
    gait->small_steps += gait->small_steps < PATIENCE;
    return gait->small_steps == PATIENCE || e->creep.is_eager ? x : VAR_ZERO;
}

// Learns from the conflict, if there is one, and from all that follow. False if that has undone
// some of the search's own decisions.
static bool reach_fixpoint(Engine *e, Detour *detour, bool is_consistent) {
    for (; !is_consistent || !propagate(e); is_consistent = true) {
        analyze_conflict(e);
        Var creeping = note_step(e);
        if (e->level < detour->base) {
            detour->next = creeping;
            return false;
        }
    }
    if (e->level == 0)
        forget_root_trail(e);
    return true;
}

static Leap try_leap(Engine *e, const Detour *detour, i64 stride, Atom *open_case) {
    LeapRequest request = {&detour->x, 1, stride, detour->ticks / LEAPS_PER_DETOUR, false, true};
    return leap(e, request, open_case);
}

// Tries to refute x <= limit. False if the detour is over.
static bool suppose(Engine *e, Detour *detour, i64 limit) {
    assert(e->level == detour->base);
    while (var_lb(e, detour->x) <= limit && e->stats.ticks < detour->deadline) {
        Atom next = bound_atom(negate(detour->x), -limit);
        bool is_consistent = !atom_is_true(e, next) || try_leap(e, detour, 0, &next) == LEAP_NONE;
        if (is_consistent && atom_is_true(e, next))
            break;
        if (is_consistent)
            decide(e, next);
        if (!reach_fixpoint(e, detour, is_consistent))
            return false;
    }
    backtrack(e, detour->base);
    return e->stats.ticks < detour->deadline;
}

static void shave(Engine *e, Detour *detour, i64 stride) {
    Var x = detour->x;
    Atom open_case;
    if (!reach_fixpoint(e, detour, true))
        return;
    if (e->level == 0 && e->has_open_bounds) {
        assume_guard(e);
        detour->base = e->level;
        if (!reach_fixpoint(e, detour, true))
            return;
    }
    if (!reach_fixpoint(e, detour, try_leap(e, detour, stride, &open_case) != LEAP_CONFLICT) ||
        !suppose(e, detour, var_ub(e, x)))
        return;
    i64 first = var_lb(e, x);
    Bisection search = bisect_above(e, x, first, stride);
    for (i64 trial; next_probe(&search, &trial);) {
        if (!suppose(e, detour, trial) || var_lb(e, x) == first)
            return;
        record_probe(&search, trial, var_lb(e, x) <= trial);
        search.low = var_lb(e, x);
    }
}

// Less than the conflicts would cost that take x across what is left of its domain.
static i128 ticks_at_stake(const Engine *e, Var x) {
    i128 steps = ((i128)var_ub(e, x) - var_lb(e, x)) / e->search->shaving.gaits.items[x].step;
    return e->creep.is_eager ? FREE_TICKS : steps * TICKS_PER_STEP;
}

// Returns the next side to shave, or VAR_ZERO.
static Var make_detour(Engine *e, Var x) {
    Shaving *shaving = &e->search->shaving;
    u64 start = e->stats.ticks;
    // A share of the work so far, so that a large loop is seen through in the end.
    u64 ticks = LEAST_TICKS + (u64)min128(start / 64, 16 * (i128)LEAST_TICKS);
    ticks = (u64)min128(ticks, ticks_at_stake(e, x));
    Detour detour = {x, e->level, ticks, deadline(start, ticks), VAR_ZERO};
    i64 stride = shaving->gaits.items[x].step * (e->creep.is_eager ? 1 : PATIENCE);
    i64 before = var_lb(e, x);
    shave(e, &detour, stride);
    assert(e->level <= detour.base);
    bool has_paid = e->level < detour.base || (i128)var_lb(e, x) - before >= stride;
    record_attempt(e, &shaving->gaits.items[x].back_off, start, has_paid);
    shaving->wasted_ticks += has_paid ? 0 : e->stats.ticks - start;
    shaving->gaits.items[x].small_steps = has_paid ? PATIENCE / 2 : 0;
    return detour.next;
}

static bool can_afford_detour(const Engine *e, Var x) {
    const Shaving *shaving = &e->search->shaving;
    i128 allowance = min128(ticks_at_stake(e, x), FREE_TICKS);
    return allowance >= LEAST_WORTHWHILE && is_due(e, &shaving->gaits.items[x].back_off) &&
           shaving->wasted_ticks <= allowance + e->stats.ticks / TICKS_PER_WASTED_TICK;
}

void shave_if_creeping(Engine *e) {
    for (Var x = note_step(e); x != VAR_ZERO && can_afford_detour(e, x);)
        x = make_detour(e, x);
}
