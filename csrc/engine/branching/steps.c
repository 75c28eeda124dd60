// Variable choices. Ties go to the first candidate.
#include "engine/branching/steps.h"

#include <math.h>

#include "engine/core/activity.h"
#include "engine/core/screening.h"

// What the choices compare. For a set they speak of its undecided elements.
typedef struct {
    i64 size, least, second, greatest;
    double failures;
} Summary;

static Summary summarize_set(const Engine *e, const Candidate *set) {
    Summary summary = {0};
    for (u32 i = 0; i < set->member_count; i++) {
        summary.failures += literal_failures(e, set->members[i]);
        if (is_assigned(e, set->members[i]))
            continue;
        summary.size++;
        summary.greatest = set->elements[i];
        summary.least = summary.size == 1 ? summary.greatest : summary.least;
        summary.second = summary.size <= 2 ? summary.greatest : summary.second;
    }
    return summary;
}

static inline Summary summarize(const Engine *e, const Step *step, const Candidate *candidate) {
    if (step->of_sets)
        return summarize_set(e, candidate);
    Operand x = candidate->operand;
    switch (step->variable) {
    case PICK_SMALLEST:
        return (Summary){.least = operand_lb(e, x)};
    case PICK_LARGEST:
        return (Summary){.greatest = operand_ub(e, x)};
    case PICK_MAX_REGRET:
        return (Summary){.least = operand_lb(e, x),
                         .second = operand_next_value(e, x, operand_lb(e, x) + 1)};
    case PICK_DOM_W_DEG:
        return (Summary){.size = operand_size(e, x),
                         .failures = is_literal(x) ? literal_failures(e, x.literal)
                                                   : var_failures(e, x.view.var)};
    default:
        return (Summary){.size = operand_size(e, x)};
    }
}

// The least is chosen: by `exact`, and among equals by `rough`.
typedef struct {
    i64 exact;
    double rough;
} Rank;

static inline Rank rank_of(Engine *e, const Step *step, const Candidate *candidate) {
    Summary summary = summarize(e, step, candidate);
    switch (step->variable) {
    case PICK_FIRST_FAIL:
        return (Rank){summary.size, 0};
    case PICK_ANTI_FIRST_FAIL:
        return (Rank){-summary.size, 0};
    case PICK_SMALLEST:
        return (Rank){summary.least, 0};
    case PICK_LARGEST:
        return (Rank){-summary.greatest, 0};
    case PICK_OCCURRENCE:
        return (Rank){0, -candidate->degree};
    case PICK_MOST_CONSTRAINED:
        return (Rank){summary.size, -candidate->degree};
    case PICK_MAX_REGRET:
        return (Rank){saturate((i128)summary.least - summary.second), 0};
    case PICK_DOM_W_DEG:
        return (Rank){0, (double)summary.size / fmax(candidate->degree + summary.failures, 0.5)};
    case PICK_IMPACT:
        return (Rank){0, -candidate->impact};
    default:
        return (Rank){(i64)random_below(e, INT64_MAX), 0};
    }
}

static inline bool is_less(Rank a, Rank b) {
    return a.exact < b.exact || (a.exact == b.exact && a.rough < b.rough);
}

bool comes_before(Engine *e, const Step *step, const Candidate *a, const Candidate *b) {
    return is_less(rank_of(e, step, a), rank_of(e, step, b));
}

static inline bool is_done(const Engine *e, const Step *step, const Candidate *candidate) {
    if (step->of_sets)
        return summarize_set(e, candidate).size == 0;
    // A hint serves until it is ruled out, or there is a solution to improve on.
    return operand_is_fixed(e, candidate->operand) ||
           (step->value == TRY_HINT &&
            (e->has_solution || !operand_contains(e, candidate->operand, candidate->hint)));
}

// Refalo (2004): the impact of a decision is the share of the search space that it removes.
static void update_impact(Engine *e, Step *step) {
    double space = 0;
    for (u32 i = 0; i < step->count; i++)
        space += step->of_sets ? (double)summarize_set(e, &step->candidates[i]).size
                               : log2((double)operand_size(e, step->candidates[i].operand));
    if (step->last) {
        bool failed = e->stats.failures != step->last_failures;
        double impact = failed ? 1 : 1 - exp2(fmin(space - step->last_space, 0));
        step->last->impact += (impact - step->last->impact) / 4;
    }
    step->last_space = space;
    step->last_failures = e->stats.failures;
}

static Candidate *choose_candidate(Engine *e, Step *step, bool keeps_choice) {
    if (keeps_choice && step->last && !is_done(e, step, step->last))
        return step->last;
    u32 first = (u32)step->first_open;
    while (first < step->count && is_done(e, step, &step->candidates[first]))
        first++;
    e->stats.ticks += first - (u32)step->first_open;
    if (first != step->first_open)
        set_trailed(e, &step->first_open, first);
    if (first == step->count)
        return NULL;
    Candidate *best = &step->candidates[first];
    if (step->variable == PICK_INPUT_ORDER)
        return best;
    if (step->tournament)
        return step->last = &step->candidates[tournament_winner(step->tournament)];
    // In a large model, a few draws usually spare it a look at every candidate.
    for (u32 i = first; step->variable == PICK_RANDOM && has_screens(e) && i < step->count; i++) {
        Candidate *drawn = &step->candidates[first + random_below(e, step->count - first)];
        e->stats.ticks += 2;
        if (!is_done(e, step, drawn))
            return step->last = drawn;
    }
    if (step->variable == PICK_IMPACT)
        update_impact(e, step);
    Rank least = rank_of(e, step, best);
    // No open integer has fewer than two values.
    i64 unbeatable = step->variable == PICK_FIRST_FAIL && !step->of_sets ? 2 : INT64_MIN;
    u32 i = first + 1;
    for (; i < step->count && least.exact > unbeatable; i++) {
        Candidate *candidate = &step->candidates[i];
        if (is_done(e, step, candidate))
            continue;
        Rank rank = rank_of(e, step, candidate);
        if (is_less(rank, least)) {
            least = rank;
            best = candidate;
        }
    }
    e->stats.ticks += i - first;
    return step->last = best;
}

bool choose_by_steps(Engine *e, Steps *steps, bool hints_only, bool guided, Atom *decision) {
    for (u32 i = (u32)steps->first_open; i < steps->list.size; i++) {
        Step *step = steps->list.items[i];
        if (hints_only && step->value != TRY_HINT)
            return false;
        const Candidate *candidate = choose_candidate(e, step, e->epoch < steps->kept_until);
        if (candidate) {
            *decision = choose_value(e, step, candidate, guided);
            return true;
        }
        set_trailed(e, &steps->first_open, i + 1);
    }
    return false;
}
