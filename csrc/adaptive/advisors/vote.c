// An advisor comments on the choices with its five best values of the metric, with strengths from
// five down to one. The choice with the greatest sum of weighted strengths wins.
#include <math.h>
#include <stdlib.h>

#include "adaptive/advisors/advisors.h"
#include "engine/core/engine.h"
#include "engine/search/search.h"

enum { TOP_STRENGTH = 5 };

// Keeps `best` falling, without repeats.
static void rank(double *best, u32 *count, double value) {
    u32 place = *count;
    while (place && best[place - 1] < value)
        place--;
    if (place == TOP_STRENGTH || (place && best[place - 1] == value))
        return;
    *count += *count < TOP_STRENGTH;
    memmove(best + place + 1, best + place, (*count - 1 - place) * sizeof(double));
    best[place] = value;
}

// False if it cannot tell the choices apart.
static bool comment(Engine *e, u32 advisor, u32 choices) {
    assert(advisor < ADVISOR_COUNT && choices <= MAX_CHOICES);
    Advisors *all = e->advisors;
    double sign = advisor & 1 ? 1 : -1;
    double best[TOP_STRENGTH];
    u32 count = 0;
    for (u32 i = 0; i < choices; i++)
        rank(best, &count, sign * all->metric[i]);
    e->stats.ticks += choices;
    if (count < 2)
        return false;
    for (u32 i = 0; i < choices; i++) {
        u32 place = count;
        while (place && sign * all->metric[i] >= best[place - 1])
            place--;
        all->strengths[advisor][i] = place < count ? TOP_STRENGTH - place : 0;
        all->votes[i] += fmax(all->weights[advisor], 0) * all->strengths[advisor][i];
    }
    return true;
}

static u32 count_votes(Engine *e, u32 choices) {
    assert(choices > 0);
    const Advisors *all = e->advisors;
    u32 winner = 0, tied = 1;
    for (u32 i = 1; i < choices; i++) {
        // Opposed advisors of equal weight cancel out, but for rounding.
        double lead = all->votes[i] - all->votes[winner], noise = 1e-12 * all->votes[i];
        tied = lead > noise ? 1 : tied + (lead >= -noise);
        if (lead > noise || (lead >= -noise && all->training && !random_below(e, tied)))
            winner = i;
    }
    return winner;
}

static void record_support(const Advisors *all, u32 advisor, u32 choices, u32 winner,
                           TracedDecision *traced) {
    double mean = 0;
    for (u32 i = 0; i < choices; i++)
        mean += all->strengths[advisor][i];
    mean /= choices;
    assert(mean > 0);
    traced->support[advisor] = (float)((all->strengths[advisor][winner] - mean) / mean);
    traced->is_top[advisor] = all->strengths[advisor][winner] == TOP_STRENGTH;
}

// Among the advisors of these metrics. NONE if none of them commented.
static u32 hold_vote(Engine *e, Metric first, Metric last, u32 choices, TracedDecision *traced) {
    Advisors *all = e->advisors;
    memset(all->votes, 0, choices * sizeof(double));
    u64 commented = 0;
    for (Metric metric = first; metric <= last; metric++) {
        const double *weights = &all->weights[2 * (size_t)metric];
        if (!all->training && weights[0] <= 0 && weights[1] <= 0)
            continue;
        if (!(first == METRIC_DEGREE ? measure_variables : measure_values)(e, metric))
            continue;
        for (u32 side = 0; side < 2; side++)
            if ((all->training || weights[side] > 0) && comment(e, 2 * metric + side, choices))
                commented |= (u64)1 << (2 * metric + side);
    }
    u32 winner = count_votes(e, choices);
    for (u32 advisor = 0; advisor < ADVISOR_COUNT && all->training; advisor++)
        if (commented >> advisor & 1)
            record_support(all, advisor, choices, winner, traced);
    return commented ? winner : NONE;
}

static void list_variables(Engine *e) {
    Advisors *all = e->advisors;
    all->stamp++;
    all->open_count = all->variable_count = 0;
    for (u32 variable = 0; variable < e->network->variable_count; variable++) {
        all->is_open[variable] = !is_valued(e, variable);
        if (all->is_open[variable] && all->open_count++ < MAX_CHOICES)
            all->variables[all->variable_count++] = variable;
    }
    e->stats.ticks += e->network->variable_count;
}

static void list_values(Engine *e, u32 variable) {
    Advisors *all = e->advisors;
    Operand x = e->network->variables[all->chosen = variable];
    all->value_count = 0;
    if (operand_size(e, x) > MAX_VALUE_CHOICES)
        return;
    for (i64 value = operand_lb(e, x); value != INT64_MAX && all->value_count < MAX_VALUE_CHOICES;
         value = operand_next_value(e, x, value + 1))
        all->values[all->value_count++] = value;
}

static TracedDecision blank_decision(const Advisors *all) {
    TracedDecision traced = {.variable_choices = all->variable_count};
    for (u32 advisor = 0; advisor < ADVISOR_COUNT; advisor++)
        traced.support[advisor] = NAN;
    return traced;
}

// On the values at hand. NONE if the advisors have no view on them.
static u32 vote_on_values(Engine *e, TracedDecision *traced) {
    const Advisors *all = e->advisors;
    u32 count = traced->value_choices = all->value_count;
    u32 winner =
        count > 1 ? hold_vote(e, METRIC_COMMON_VALUE, METRIC_RANDOM_VALUE, count, traced) : NONE;
    traced->value = count ? all->values[winner == NONE ? 0 : winner] : 0;
    if (all->training)
        trace_decision(e, traced);
    return winner;
}

static bool choose_by_vote(Engine *e, Vote *vote) {
    Advisors *all = e->advisors;
    list_variables(e);
    if (!all->variable_count)
        return false;
    *vote = (Vote){.variable = all->variables[0]};
    if (all->open_count == 1) // Victory: any value of the last variable will do
        return true;
    TracedDecision traced = blank_decision(all);
    u32 winner = hold_vote(e, METRIC_DEGREE, METRIC_RANDOM_VARIABLE, all->variable_count, &traced);
    list_values(e, all->variables[winner == NONE ? 0 : winner]);
    winner = vote_on_values(e, &traced);
    *vote = (Vote){all->chosen, traced.value, winner != NONE};
    return true;
}

static u32 vote_again(Engine *e, u32 variable, const i64 *values, u32 count) {
    Advisors *all = e->advisors;
    list_variables(e);
    list_values(e, variable);
    u32 places[MAX_VALUE_CHOICES], kept = 0;
    for (u32 i = 0; i < all->value_count; i++) {
        for (u32 place = 0; place < count; place++) {
            if (values[place] == all->values[i]) {
                places[kept] = place;
                all->values[kept++] = values[place];
            }
        }
    }
    assert(kept == count && kept > 0);
    all->value_count = kept;
    TracedDecision traced = blank_decision(all);
    u32 winner = vote_on_values(e, &traced);
    return places[winner == NONE ? 0 : winner];
}

static bool votes_by_weighted_degree(const Engine *e) {
    const double *weights = &e->advisors->weights[2 * (size_t)METRIC_DOMAIN_PER_WEIGHTED_DEGREE];
    return e->advisors->training || weights[0] > 0 || weights[1] > 0;
}

static void clear_trace(Engine *e) {
    e->advisors->trace.size = 0;
}

static void free_advisors(Engine *e) {
    free(e->advisors->neighbours.starts.items);
    free(e->advisors->neighbours.items.items);
    free(e->advisors->trace.items);
}

static Advisors *advisors_of(Engine *e) {
    if (e->advisors)
        return e->advisors;
    u32 count = e->network->variable_count;
    Advisors *all = e->advisors = ALLOCATE(e, Advisors, 1);
    on_free(e, free_advisors);
    SearchHooks *hooks = &e->search->hooks;
    hooks->vote = choose_by_vote;
    hooks->vote_again = vote_again;
    hooks->votes_by_weighted_degree = votes_by_weighted_degree;
    hooks->after_restart = clear_trace;
    hooks->after_conflict = trace_backtrack;
    all->is_open = ALLOCATE(e, bool, count);
    all->forward_degrees = ALLOCATE(e, u32, count);
    all->degree_stamps = ALLOCATE(e, u64, count);
    all->domain_stamps = ALLOCATE(e, u64, count);
    all->domains = ALLOCATE(e, Word *, count);
    all->reachable = ALLOCATE(e, Word *, count);
    all->visits = ALLOCATE(e, u32, count);
    all->visited = ALLOCATE(e, u32, count);
    find_neighbours(e, &all->neighbours);
    return all;
}

Outcome engine_set_advisors(Engine *e, const double *weights, bool training) {
    ENTER(e);
    Advisors *all = advisors_of(e);
    memcpy(all->weights, weights, sizeof all->weights);
    all->training = training;
    return OUTCOME_OK;
}

Outcome engine_measure_choices(Engine *e, Metric metric, uint32_t variable, double *results,
                               uint32_t *count) {
    ENTER(e);
    const Advisors *all = advisors_of(e);
    list_variables(e);
    list_values(e, variable);
    if (metric < METRIC_COMMON_VALUE)
        *count = measure_variables(e, metric) ? all->variable_count : 0;
    else
        *count = measure_values(e, metric) ? all->value_count : 0;
    memcpy(results, all->metric, *count * sizeof(double));
    return OUTCOME_OK;
}
