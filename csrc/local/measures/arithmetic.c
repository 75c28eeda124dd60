// Arithmetic functions, membership, and programs of indexicals.
#include <math.h>

#include "local/measure.h"
#include "model/meaning.h"

enum { TICKS_PER_MEANING = 6 };

static Valuation valuation_of(LocalSearch *ls) {
    spend(ls, TICKS_PER_MEANING);
    return (Valuation){ls->model, ls->values, &ls->context};
}

static bool compute_by_meaning(LocalSearch *ls, Node *node, i128 *result) {
    Valuation valuation = valuation_of(ls);
    return compute_result(&valuation, source_of(ls, node), result);
}

// A result that varies widely is off by many units at a time.
static void prepare_function(LocalSearch *ls, Node *node) {
    Range bounds = link_bounds(ls, node->inputs[node->count - 1]);
    double width = (double)bounds.high - (double)bounds.low;
    node->slope = width > WIDEST_DRAW ? 1 : (float)(1 / fmax(sqrt(width) / 2, 1));
}

static bool compute_magnitude(LocalSearch *ls, Node *node, i128 *result) {
    (void)ls;
    *result = abs128(node->values[0]);
    return true;
}

static bool steer_magnitude(LocalSearch *ls, Node *node, u32 slot, Range goal, Wish *wish) {
    (void)slot;
    Link x = node->inputs[0];
    if (goal.low <= 0)
        return wish_within(ls, x, -(i128)goal.high, goal.high, wish);
    bool is_negative = (node->values[0] < 0) != one_in(ls, 4);
    for (u32 side = 0; side < 2; side++, is_negative = !is_negative)
        if (is_negative ? wish_within(ls, x, -(i128)goal.high, -(i128)goal.low, wish)
                        : wish_within(ls, x, goal.low, goal.high, wish))
            return true;
    return false;
}

const Measure measure_absolute = {.arguments = 3,
                                  .prepare = prepare_function,
                                  .compute = compute_magnitude,
                                  .steer = steer_magnitude};

static bool compute_times(LocalSearch *ls, Node *node, i128 *result) {
    (void)ls;
    *result = (i128)node->values[0] * node->values[1];
    return true;
}

static bool steer_times(LocalSearch *ls, Node *node, u32 slot, Range goal, Wish *wish) {
    (void)slot;
    EACH_SHUFFLED(own, ls, 2) {
        Link x = node->inputs[own];
        i128 value = node->values[own], other = node->values[!own];
        if (x.parent == node->inputs[!own].parent) {
            // A square: a step towards its root, or away from it.
            bool rises = (value * other < goal.low) == (value >= 0);
            return rises ? wish_within(ls, x, value + 1, FAR, wish)
                         : wish_within(ls, x, -FAR, value - 1, wish);
        }
        if (!other) {
            if (!value && wish_other_value(ls, x, wish))
                return true;
            continue;
        }
        i128 low = ceil_div(other > 0 ? goal.low : -(i128)goal.high, abs128(other));
        i128 high = floor_div(other > 0 ? goal.high : -(i128)goal.low, abs128(other));
        if (wish_within(ls, x, min128(low, high), max128(low, high), wish))
            return true;
    }
    return wish_other_value(ls, node->inputs[draw(ls, 2)], wish);
}

const Measure measure_product = {
    .arguments = 7, .prepare = prepare_function, .compute = compute_times, .steer = steer_times};

static bool steer_division(LocalSearch *ls, Node *node, u32 slot, Range goal, Wish *wish) {
    (void)slot;
    i128 x = node->values[0], y = node->values[1];
    if ((!y || one_in(ls, 2)) && wish_other_value(ls, node->inputs[1], wish))
        return true;
    if (!y)
        return false;
    bool is_quotient = source_of(ls, node)->kind == KIND_QUOTIENT;
    i128 now = is_quotient ? x / y : x % y;
    i128 shift = min128(max128(now, goal.low), goal.high) - now;
    return wish_value(ls, node->inputs[0], saturate(x + shift * (is_quotient ? y : 1)), wish) ||
           wish_other_value(ls, node->inputs[0], wish);
}

const Measure measure_division = {.arguments = 7,
                                  .prepare = prepare_function,
                                  .compute = compute_by_meaning,
                                  .steer = steer_division};

const Measure measure_power = {
    .arguments = 7, .prepare = prepare_function, .compute = compute_by_meaning};

static i64 member_violation(LocalSearch *ls, Node *node) {
    Ranges set = set_argument(ls->model, source_of(ls, node), 1);
    u32 above = first_range_reaching(set, node->values[0]);
    i128 distance = set.count ? FAR : 1;
    for (u32 i = above ? above - 1 : 0; i <= above && i < set.count; i++)
        distance = min128(distance, distance_to(set.ranges[i], node->values[0]));
    spend(ls, 2);
    return as_violation(distance);
}

static bool blame_member(LocalSearch *ls, Node *node, Wish *wish) {
    Ranges set = set_argument(ls->model, source_of(ls, node), 1);
    EACH_SHUFFLED(i, ls, set.count)
    if (wish_within(ls, node->inputs[0], set.ranges[i].low, set.ranges[i].high, wish))
        return true;
    return false;
}

static bool spoil_member(LocalSearch *ls, Node *node, Wish *wish) {
    Ranges set = set_argument(ls->model, source_of(ls, node), 1);
    Range bounds = link_bounds(ls, node->inputs[0]);
    EACH_SHUFFLED(gap, ls, set.count + 1) {
        i128 low = gap ? (i128)set.ranges[gap - 1].high + 1 : -FAR;
        i128 high = gap < set.count ? (i128)set.ranges[gap].low - 1 : FAR;
        if (low <= bounds.high && high >= bounds.low &&
            wish_within(ls, node->inputs[0], low, high, wish))
            return true;
    }
    return false;
}

const Measure measure_member = {
    .arguments = 1, .violation = member_violation, .blame = blame_member, .spoil = spoil_member};

static i64 indexicals_violation(LocalSearch *ls, Node *node) {
    Valuation valuation = valuation_of(ls);
    spend(ls, argument_length(ls, node, 4));
    Arena mark = ls->context.scratch;
    u32 broken = count_broken_indexicals(&valuation, source_of(ls, node));
    rewind_arena(&ls->context.scratch, mark);
    return broken;
}

const Measure measure_indexicals = {.arguments = 2, .violation = indexicals_violation};
