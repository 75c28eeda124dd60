// A path that must be both short and quick has neither the least length nor the least time, so each
// bound alone is weak. A mix of the two weights is bounded much better: this is the Lagrangian
// relaxation of the second limit (Handler and Zang, 1980). Its multiplier is chosen once.
#include "engine/propagators/graphs/dual_ascent.h"

// The first weights are scaled so that a multiplier of RESOLUTION or more balances the two.
enum { RESOLUTION = 32, MOST_DOUBLINGS = 12, BISECTIONS = 6 };

typedef struct {
    DualAscent dual;
    const i64 *first, *second;
    i64 *weights;
    i64 scale, capacity; // of the first weights; the limit on the second
} Mix;

static bool mix_weights(Mix *mix, i64 multiplier) {
    for (u32 place = 0; place < weight_count(mix->dual.graph); place++)
        mix->weights[place] =
            saturate((i128)mix->scale * mix->first[place] + (i128)multiplier * mix->second[place]);
    return abs128((i128)multiplier * mix->capacity) <= MOST_WEIGHT &&
           set_weights(&mix->dual, mix->weights);
}

// On the scaled first weights. It is concave in the multiplier wherever dual ascent is exact.
static i64 bound_with(Engine *e, Mix *mix, i64 multiplier) {
    if (!mix_weights(mix, multiplier))
        return INT64_MIN;
    poll_stop(e);
    ascend(e, &mix->dual, 16 * MOST_WEIGHT);
    return mix->dual.bound - multiplier * mix->capacity;
}

static bool still_rises(Engine *e, Mix *mix, i64 multiplier) {
    return bound_with(e, mix, multiplier + 1) > bound_with(e, mix, multiplier);
}

// Just beyond the best, where the lightest subgraph keeps to the second limit; zero if there is no
// gain.
static i64 find_multiplier(Engine *e, Mix *mix, i64 balance) {
    if (!still_rises(e, mix, 0))
        return 0;
    i64 low = 0, high = balance;
    for (u32 i = 0; i < MOST_DOUBLINGS && still_rises(e, mix, high); i++, high *= 2)
        low = high;
    for (u32 i = 0; i < BISECTIONS && low + 1 < high; i++) {
        i64 middle = low + (high - low) / 2;
        *(still_rises(e, mix, middle) ? &low : &high) = middle;
    }
    return high + 1;
}

static i128 total_magnitude(const Graph *graph, const i64 *weights) {
    i128 total = 1;
    for (u32 place = 0; place < weight_count(graph); place++)
        total += abs128(weights[place]);
    return total;
}

bool combine_limits(Engine *e, const Graph *graph, WeightLimit *first, WeightLimit second) {
    View limit = first->limit;
    i128 one = total_magnitude(graph, first->weights),
         other = total_magnitude(graph, second.weights);
    i128 scale = ceil_div(RESOLUTION * other, one), balance = scale * one / other;
    i128 reach = abs128(lb(e, limit)) + abs128(ub(e, limit)) + abs128(limit.offset) + limit.scale;
    if (scale > MOST_WEIGHT / reach || balance > MOST_WEIGHT >> MOST_DOUBLINGS)
        return false;
    Mix mix = {new_dual_ascent(e, graph),
               first->weights,
               second.weights,
               ALLOCATE(e, i64, weight_count(graph)),
               (i64)scale,
               ub(e, second.limit)};
    i64 multiplier = find_multiplier(e, &mix, (i64)balance);
    if (!multiplier || !mix_weights(&mix, multiplier))
        return false;
    *first = (WeightLimit){
        mix.weights,
        {mix.scale * limit.scale, mix.scale * limit.offset + multiplier * mix.capacity, limit.var}};
    return true;
}
