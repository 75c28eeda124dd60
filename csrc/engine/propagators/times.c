// Once the signs of both factors are known, views make them non-negative and each bound follows
// from two others. Until then there is only interval arithmetic.
#include "engine/propagators/times.h"

#include "engine/relaxation/rows.h"

typedef struct {
    Propagator base;
    View factors[2], product;
} Times;

// A rule, in the frame where `first` and `second` are the factors' absolute values.
typedef enum { PRODUCT_LB, PRODUCT_UB, FIRST_LB, FIRST_UB } Rule;

// A payload is a rule and these flags.
enum { RULE_MASK = 3, SWAPPED = 4, FIRST_NEGATED = 8, SECOND_NEGATED = 16 };

typedef struct {
    View first, second, product;
} Frame;

static Frame frame_of(const Times *times, u32 payload) {
    bool swapped = payload & SWAPPED;
    Frame frame = {times->factors[swapped], times->factors[!swapped], times->product};
    if (payload & FIRST_NEGATED)
        frame = (Frame){minus(frame.first), frame.second, minus(frame.product)};
    if (payload & SECOND_NEGATED)
        frame = (Frame){frame.first, minus(frame.second), minus(frame.product)};
    return frame;
}

// Each reason keeps the second factor's bound, and takes the weakest other bound that suffices.
static void explain_times(Engine *e, Propagator *self, u32 payload, Goal goal) {
    Frame f = frame_of((Times *)self, payload);
    Rule rule = payload & RULE_MASK;
    bool uses_upper = rule == PRODUCT_UB || rule == FIRST_LB;
    i128 second =
        uses_upper ? ub_at(e, f.second, goal.position) : lb_at(e, f.second, goal.position);
    assert(second >= 0);
    if (uses_upper)
        because_le(e, f.second, (i64)second);
    because_ge(e, f.second, uses_upper ? 0 : (i64)second);
    i128 least_first = 0;
    if (rule == PRODUCT_LB && second) {
        least_first = max128(0, ceil_div(goal_bound(goal, f.product), second));
    } else if (rule == PRODUCT_UB && second) {
        because_le(e, f.first, (i64)floor_div(-goal_bound(goal, minus(f.product)), second));
    } else if (rule == FIRST_LB) {
        because_ge(e, f.product, saturate((goal_bound(goal, f.first) - 1) * second + 1));
    } else if (rule == FIRST_UB) {
        i128 refuted = 1 - (i128)goal_bound(goal, minus(f.first));
        because_le(e, f.product, saturate(refuted * second - 1));
    }
    because_ge(e, f.first, (i64)least_first);
}

static bool bound_first_factor(Engine *e, Times *times, u32 payload) {
    Frame f = frame_of(times, payload);
    assert(lb(e, f.first) >= 0 && lb(e, f.second) >= 0);
    i128 most = ub(e, f.second);
    if (most > 0 && lb(e, f.first) * most < lb(e, f.product) &&
        !set_lb(e, f.first, (i64)ceil_div(lb(e, f.product), most),
                lazy_reason(&times->base, payload | FIRST_LB)))
        return false;
    i128 least = lb(e, f.second);
    return least == 0 || ub(e, f.first) * least <= ub(e, f.product) ||
           set_ub(e, f.first, (i64)floor_div(ub(e, f.product), least),
                  lazy_reason(&times->base, payload | FIRST_UB));
}

static bool propagate_signed(Engine *e, Times *times, bool x_negated, bool y_negated) {
    u32 payload = (x_negated ? FIRST_NEGATED : 0) | (y_negated ? SECOND_NEGATED : 0);
    u32 swapped = SWAPPED | (y_negated ? FIRST_NEGATED : 0) | (x_negated ? SECOND_NEGATED : 0);
    Frame f = frame_of(times, payload);
    return set_lb(e, f.product, saturate((i128)lb(e, f.first) * lb(e, f.second)),
                  lazy_reason(&times->base, payload | PRODUCT_LB)) &&
           set_ub(e, f.product, saturate((i128)ub(e, f.first) * ub(e, f.second)),
                  lazy_reason(&times->base, (ub(e, f.first) ? payload : swapped) | PRODUCT_UB)) &&
           bound_first_factor(e, times, payload) && bound_first_factor(e, times, swapped);
}

static bool bound_product_by_corners(Engine *e, View x, View y, View z) {
    i128 most = max128(max128((i128)lb(e, x) * lb(e, y), (i128)lb(e, x) * ub(e, y)),
                       max128((i128)ub(e, x) * lb(e, y), (i128)ub(e, x) * ub(e, y)));
    if (most >= ub(e, z))
        return true;
    for (u32 i = 0; i < 2; i++) {
        because_lb(e, i ? x : y);
        because_ub(e, i ? x : y);
    }
    return set_ub(e, z, saturate(most), stored_reason(e));
}

// An upper bound on x, which may have either sign.
static bool bound_mixed_factor(Engine *e, View x, View y, View z) {
    if (ub(e, y) < 0) {
        y = minus(y);
        z = minus(z);
    }
    if (lb(e, y) > 0) {
        bool negative = ub(e, z) < 0;
        i64 most = (i64)floor_div(ub(e, z), negative ? ub(e, y) : lb(e, y));
        if (most >= ub(e, x))
            return true;
        because_lb(e, y);
        because_ub(e, z);
        if (negative)
            because_ub(e, y);
        return set_ub(e, x, most, stored_reason(e));
    }
    // If the product is not zero, no factor exceeds it in magnitude.
    i64 most = max64(ub(e, z), -lb(e, z));
    if ((lb(e, z) <= 0 && ub(e, z) >= 0) || most >= ub(e, x))
        return true;
    because_lb(e, z);
    because_ub(e, z);
    return set_ub(e, x, most, stored_reason(e));
}

static bool propagate_times(Engine *e, Propagator *self) {
    Times *times = (Times *)self;
    View x = times->factors[0];
    View y = times->factors[1];
    View z = times->product;
    e->stats.ticks += 4;
    if ((lb(e, x) >= 0 || ub(e, x) <= 0) && (lb(e, y) >= 0 || ub(e, y) <= 0))
        return propagate_signed(e, times, lb(e, x) < 0, lb(e, y) < 0);
    return bound_product_by_corners(e, x, y, z) &&
           bound_product_by_corners(e, minus(x), y, minus(z)) && bound_mixed_factor(e, x, y, z) &&
           bound_mixed_factor(e, minus(x), y, minus(z)) && bound_mixed_factor(e, y, x, z) &&
           bound_mixed_factor(e, minus(y), x, minus(z));
}

// The four planes of McCormick (1976): (x - lb x) * (y - lb y) >= 0, with either factor negated.
static void relax_times(Engine *e, const Propagator *self) {
    const Times *times = (const Times *)self;
    if (!is_moderate(e, times->factors[0]) || !is_moderate(e, times->factors[1]) ||
        !is_narrow(e, times->product))
        return;
    for (u32 signs = 0; signs <= (FIRST_NEGATED | SECOND_NEGATED); signs += FIRST_NEGATED) {
        Frame f = frame_of(times, signs);
        Sum plane = new_sum(e, 3);
        plane.constant = -(i128)lb(e, f.first) * lb(e, f.second);
        sum_add_view(e, &plane, lb(e, f.second), f.first);
        sum_add_view(e, &plane, lb(e, f.first), f.second);
        sum_add_view(e, &plane, -1, f.product);
        add_row(e, plane, LIT_TRUE);
    }
}

static const PropagatorType TIMES = {.name = "times",
                                     .priority = PRIORITY_CHEAP,
                                     .propagate = propagate_times,
                                     .relax = relax_times,
                                     .explain = explain_times};

void add_times(Engine *e, View x, View y, View z) {
    Times *times = new_propagator(e, &TIMES, sizeof(Times));
    times->factors[0] = x;
    times->factors[1] = y;
    times->product = z;
    subscribe_bounds(e, &times->base, x, WAKE_ALWAYS);
    subscribe_bounds(e, &times->base, y, WAKE_ALWAYS);
    subscribe_bounds(e, &times->base, z, WAKE_ALWAYS);
}
