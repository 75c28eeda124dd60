// Most of these look ahead: what a value would leave of the open variables that the chosen one has
// a relation with (after Frost and Dechter, 1995). Without such relations they abstain.
#include <math.h>

#include "adaptive/advisors/advisors.h"

// The open neighbours, as arcs from the chosen variable.
#define EACH_NEIGHBOUR(arc, e, variable)                                                           \
    EACH_ARC_TO (back_##arc, (e)->relations, variable)                                             \
        for (const RelationArc *arc = &(e)->relations->arcs[back_##arc->reverse];                  \
             arc && (e)->advisors->is_open[arc->to]; arc = NULL)

// Returns how many there are.
static u32 remaining_values(Engine *e, const RelationArc *arc, u32 value, Word *left) {
    const Word *present = present_values(e, arc->to);
    const Word *supports = supports_of(e->relations, arc, value);
    u32 words = e->relations->lists[arc->to].words;
    for (u32 word = 0; word < words; word++)
        left[word] = present[word] & supports[word];
    e->stats.ticks += 1 + words;
    return count_bits(left, words);
}

static double from_neighbours_domains(Engine *e, Metric metric, u32 value) {
    u32 smallest = MAX_VALUES, frequency = 0, neighbours = 0;
    double total = 0, product = 1, points = 0;
    int exponent = 0;
    EACH_NEIGHBOUR (arc, e, e->advisors->chosen) {
        Word left[MAX_WORDS];
        u32 size = remaining_values(e, arc, value, left);
        frequency = size < smallest ? 1 : frequency + (size == smallest);
        smallest = size < smallest ? size : smallest;
        neighbours++;
        total += size;
        points += ldexp(1, -(int)size);
        int shift;
        product = frexp(product * size, &shift);
        exponent += shift;
    }
    switch (metric) {
    case METRIC_SUPPORTS:
        return total;
    case METRIC_SMALLEST_DOMAIN:
        return smallest;
    case METRIC_SMALLEST_DOMAIN_BY_FREQUENCY: // the fewer that are as small, the better
        return smallest + 1 - frequency / fmax(neighbours, 1);
    case METRIC_WEIGHTED_DOMAINS: // each value less doubles a domain's cost
        return -points;
    default: // its logarithm
        return log2(product) + exponent;
    }
}

static double secondary_pairs(Engine *e, u32 value) {
    u64 pairs = 0;
    EACH_NEIGHBOUR (arc, e, e->advisors->chosen) {
        Word left[MAX_WORDS];
        remaining_values(e, arc, value, left);
        EACH_NEIGHBOUR (onward, e, arc->to)
            if (onward->to != arc->from)
                pairs += count_pairs(e, onward, left);
    }
    return (double)pairs;
}

// Keeps the values of the arc's target that one of `left` supports.
static void narrow_reachable(Engine *e, const RelationArc *arc, const Word *left, u32 *count) {
    Advisors *all = e->advisors;
    const ValueList *list = &e->relations->lists[arc->to];
    if (!all->reachable[arc->to])
        all->reachable[arc->to] = ALLOCATE(e, Word, list->words);
    Word *reachable = all->reachable[arc->to];
    if (!all->visits[arc->to]++) {
        all->visited[(*count)++] = arc->to;
        memcpy(reachable, present_values(e, arc->to), list->words * sizeof(Word));
    }
    for (u32 word = 0; word < list->words; word++) {
        Word supported = 0;
        EACH_BIT (value, left, e->relations->lists[arc->from].words) {
            supported |= supports_of(e->relations, arc, value)[word];
            e->stats.ticks++;
        }
        reachable[word] &= supported;
    }
}

static double secondary_values(Engine *e, u32 value) {
    Advisors *all = e->advisors;
    u32 count = 0, total = 0;
    EACH_NEIGHBOUR (arc, e, all->chosen) {
        Word left[MAX_WORDS];
        remaining_values(e, arc, value, left);
        EACH_NEIGHBOUR (onward, e, arc->to)
            if (onward->to != arc->from)
                narrow_reachable(e, onward, left, &count);
    }
    for (const u32 *z = all->visited; z < all->visited + count; z++) {
        total += count_bits(all->reachable[*z], e->relations->lists[*z].words);
        all->visits[*z] = 0;
    }
    return total;
}

static bool count_takers(Engine *e) {
    Advisors *all = e->advisors;
    const Network *network = e->network;
    if (network->variable_count > METRIC_BUDGET)
        return false;
    memset(all->metric, 0, all->value_count * sizeof(double));
    for (u32 variable = 0; variable < network->variable_count; variable++) {
        if (all->is_open[variable])
            continue;
        i64 value = operand_lb(e, network->variables[variable]);
        u32 place = first_at_least(all->values, all->value_count, value);
        if (place < all->value_count && all->values[place] == value)
            all->metric[place]++;
    }
    e->stats.ticks += network->variable_count;
    return true;
}

static double distance_to_incumbent(const Engine *e, Operand x, i64 value) {
    double distance = fabs((double)((i128)value - best_value(e, x)));
    return is_literal(x) ? distance > 0 : distance;
}

static double measure(Engine *e, Metric metric, i64 value) {
    u32 variable = e->advisors->chosen;
    if (metric == METRIC_RANDOM_VALUE)
        return (double)random_below(e, UINT32_MAX);
    if (metric == METRIC_INCUMBENT_DISTANCE)
        return distance_to_incumbent(e, e->network->variables[variable], value);
    const ValueList *list = &e->relations->lists[variable];
    u32 index = first_at_least(list->values, list->count, value);
    return metric == METRIC_SECONDARY_PAIRS    ? secondary_pairs(e, index)
           : metric == METRIC_SECONDARY_VALUES ? secondary_values(e, index)
                                               : from_neighbours_domains(e, metric, index);
}

bool measure_values(Engine *e, Metric metric) {
    Advisors *all = e->advisors;
    if (metric == METRIC_COMMON_VALUE)
        return count_takers(e);
    if (metric == METRIC_INCUMBENT_DISTANCE && !e->has_solution)
        return false;
    if (metric < METRIC_INCUMBENT_DISTANCE &&
        !(e->relations && e->relations->lists[all->chosen].arc_count))
        return false;
    u64 last_tick = e->stats.ticks + METRIC_BUDGET;
    for (u32 i = 0; i < all->value_count; i++) {
        all->metric[i] = measure(e, metric, all->values[i]);
        if (++e->stats.ticks > last_tick)
            return false;
    }
    return true;
}
