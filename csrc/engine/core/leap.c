#include "engine/core/leap.h"

#include "engine/core/vicinity.h"

enum { TICKS_PER_STATEMENT = 1000 };

// A stage is a set of NEEDS_ flags, and takes the premises that need no others. The first ones are
// the cheapest, and give the best reasons.
enum {
    LAST_STAGE = NEEDS_FAR | NEEDS_PARTICULAR | NEEDS_LEMMA,
    ALL_BOUNDS = NEEDS_SMALL_BOUND | NEEDS_LARGE_BOUND
};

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
        u32 needs = prover->vicinity.provenances.items[i].needs;
        prover->system.premises[i].is_active = !(needs & ~stage);
        needed |= needs & ~stage ? 0 : needs;
    }
    return (needed & LAST_STAGE) == (stage & LAST_STAGE);
}

static SystemVerdict refute(Engine *e, Prover *prover) {
    SystemVerdict verdict = refute_system(e, &prover->system);
    for (u32 i = 0; i < prover->vicinity.premises.size && verdict == SYSTEM_REFUTED; i++)
        prover->is_cited[i] = prover->system.premises[i].uses;
    return verdict;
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

// Bounds multiply the rows of an elimination, and a loop seldom needs them, least of all the large.
static bool refute_stage(Engine *e, Prover *prover, u32 stage, u64 ticks) {
    static const u32 BOUNDS[] = {ALL_BOUNDS, NEEDS_SMALL_BOUND, 0};
    SystemVerdict verdict = SYSTEM_TOO_LARGE;
    for (size_t i = 0; i < sizeof BOUNDS / sizeof *BOUNDS && verdict == SYSTEM_TOO_LARGE; i++) {
        prover->system.deadline = deadline(e->stats.ticks, ticks);
        verdict = enter_stage(prover, stage | BOUNDS[i]) ? refute(e, prover) : SYSTEM_SURVIVES;
    }
    return verdict == SYSTEM_REFUTED;
}

static bool find_conflict(Engine *e, Prover *prover, u32 last_stage, u64 ticks) {
    for (u32 stage = 0; stage <= last_stage; stage++)
        if (!(stage & ~last_stage) && refute_stage(e, prover, stage, ticks / 2))
            return true;
    return false;
}

// The greatest lower bound that can be proved. Its premises are cited.
static i64 find_bound(Engine *e, Prover *prover, Var x, LeapRequest request) {
    i64 bound = var_lb(e, x);
    prover->system.premises[prover->trial->premise].is_active = true;
    for (u32 stage = 0; stage < NEEDS_LEMMA; stage++) {
        if (!enter_stage(prover, stage | ALL_BOUNDS))
            continue;
        prover->system.deadline = deadline(e->stats.ticks, request.ticks);
        Bisection search = bisect_above(e, x, bound, request.stride);
        for (i64 trial; next_probe(&search, &trial);) {
            prover->trial->constant = -(i128)trial;
            record_probe(&search, trial, refute(e, prover) != SYSTEM_REFUTED);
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
    Survey survey = {request.seeds, request.seed_count, reach, false};
    Prover prover = new_prover(e, survey_vicinity(e, survey), x);
    *open_case = prover.vicinity.open_case;
    // The search is better at cases than the lemmas are, so they wait until it has none left.
    bool awaits_cases = request.may_branch && !atom_is_true(e, *open_case);
    u32 last_stage = LAST_STAGE & ~(request.is_general ? NEEDS_PARTICULAR : 0) &
                     ~(awaits_cases ? NEEDS_LEMMA : 0);
    Leap result = find_conflict(e, &prover, last_stage, request.ticks) ? LEAP_CONFLICT : LEAP_NONE;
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

bool refute_root(Engine *e) {
    enum { MOST_INTEGERS = 256, MOST_STATEMENTS = 1024, TICKS = 1 << 23 };
    assert(e->level == 0);
    if (e->int_count < 2 || e->int_count > MOST_INTEGERS)
        return false;
    Var *integers = SCRATCH(e, Var, e->int_count);
    for (u32 i = 1; i < e->int_count; i++)
        integers[i - 1] = 2 * i;
    Survey survey = {integers, e->int_count - 1, MOST_STATEMENTS, true};
    Prover prover = new_prover(e, survey_vicinity(e, survey), integers[0]);
    if (!find_conflict(e, &prover, LAST_STAGE, TICKS))
        return false;
    cite_conditions(e, &prover);
    return !e->limit_in_reason;
}
