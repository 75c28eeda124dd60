#include "engine/core/leap.h"

#include "engine/core/vicinity.h"

enum { TICKS_PER_STATEMENT = 1000 };

// A stage is a choice of premises. The first ones are the cheapest, and give the best reasons.
enum { WITH_FAR = 1, WITH_PARTICULAR = 2, STAGE_COUNT = 4 };

typedef struct {
    Vicinity vicinity;
    IntegerSystem system; // the vicinity's premises, and then the trial
    IntegerRow *trial;    // x <= some value
    bool *is_cited;       // per premise
} Prover;

// False if the stage adds nothing to an earlier one.
static bool enter_stage(Prover *prover, u32 stage) {
    u32 needed = 0;
    for (u32 i = 0; i < prover->vicinity.premises.size; i++) {
        Provenance own = prover->vicinity.provenances.items[i];
        u32 needs = (own.is_near ? 0 : WITH_FAR) | (own.is_general ? 0 : WITH_PARTICULAR);
        prover->system.premises[i].is_active = !(needs & ~stage);
        needed |= needs & ~stage ? 0 : needs;
    }
    return needed == stage;
}

static bool refute(Engine *e, Prover *prover) {
    if (!refute_system(e, &prover->system))
        return false;
    for (u32 i = 0; i < prover->vicinity.premises.size; i++)
        prover->is_cited[i] = prover->system.premises[i].uses;
    return true;
}

static void cite_conditions(Engine *e, const Prover *prover) {
    const Vicinity *vicinity = &prover->vicinity;
    start_reason(e);
    e->limit_in_reason = false;
    for (u32 i = 0; i < vicinity->premises.size; i++) {
        Provenance own = vicinity->provenances.items[i];
        for (u32 j = 0; j < own.condition_count && prover->is_cited[i]; j++)
            because_atom(e, vicinity->conditions.items[own.first_condition + j]);
    }
}

static Prover new_prover(Engine *e, Vicinity vicinity, Var x) {
    u32 count = vicinity.premises.size;
    IntegerRow *trial = new_integer_row(e, &(WideMonomial){x & 1 ? -1 : 1, 0}, 1, 0);
    trial->premise = count;
    Alternative *only = SCRATCH(e, Alternative, 1);
    only->rows[0] = trial;
    Premise *premises = SCRATCH(e, Premise, (size_t)count + 1);
    for (u32 i = 0; i < count; i++)
        premises[i] = vicinity.premises.items[i];
    premises[count] = (Premise){only, 1, 0, false};
    return (Prover){
        vicinity, {premises, count + 1, vicinity.column_count, 0}, trial, SCRATCH(e, bool, count)};
}

static bool find_conflict(Engine *e, Prover *prover, LeapRequest request) {
    for (u32 stage = 0; stage < (request.is_general ? WITH_PARTICULAR : STAGE_COUNT); stage++) {
        prover->system.deadline = deadline(e->stats.ticks, request.ticks / 2);
        if (enter_stage(prover, stage) && refute(e, prover))
            return true;
    }
    return false;
}

// The greatest lower bound that can be proved. Its premises are cited.
static i64 find_bound(Engine *e, Prover *prover, Var x, LeapRequest request) {
    i64 bound = var_lb(e, x);
    prover->system.premises[prover->trial->premise].is_active = true;
    for (u32 stage = 0; stage < STAGE_COUNT; stage++) {
        if (!enter_stage(prover, stage))
            continue;
        prover->system.deadline = deadline(e->stats.ticks, request.ticks);
        Bisection search = bisect_above(e, x, bound, request.stride);
        for (i64 trial; next_probe(&search, &trial);) {
            prover->trial->constant = -(i128)trial;
            record_probe(&search, trial, !refute(e, prover));
            if (search.low == bound)
                break;
        }
        bound = search.low;
    }
    return bound;
}

Leap leap(Engine *e, LeapRequest request, Atom *open_case) {
    assert(request.seed_count > 0 && !(request.is_general && request.stride));
    Arena mark = e->context.scratch;
    Var x = request.seeds[0];
    u32 reach = (u32)min128(request.ticks / TICKS_PER_STATEMENT, INT32_MAX);
    Prover prover = new_prover(e, survey_vicinity(e, request.seeds, request.seed_count, reach), x);
    *open_case = prover.vicinity.open_case;
    Leap result = find_conflict(e, &prover, request) ? LEAP_CONFLICT : LEAP_NONE;
    i64 bound = var_lb(e, x);
    if (result == LEAP_NONE && request.stride)
        bound = find_bound(e, &prover, x, request);
    if (result == LEAP_CONFLICT || bound > var_lb(e, x))
        cite_conditions(e, &prover);
    if (bound > var_lb(e, x))
        result = raise_bound(e, x, bound, stored_reason(e)) ? LEAP_MADE : LEAP_CONFLICT;
    rewind_arena(&e->context.scratch, mark);
    return result;
}
