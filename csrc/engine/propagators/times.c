// Once the signs of both factors are known, views make them non-negative and each bound follows
// from two others. Until then there is only interval arithmetic.
#include "engine/propagators/times.h"

#include "base/bisection.h"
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

// Where both factors rise with one variable: its least value at which their product reaches the
// target, or one more than its upper bound.
static i64 least_reaching(const Engine *e, Frame f, i128 target, bool is_near_top) {
    Bisection search = bisect((Range){var_lb(e, f.first.var), var_ub(e, f.first.var)}, is_near_top);
    for (i64 value; next_probe(&search, &value);)
        record_probe(&search, value,
                     (i128)view_value(f.first, value) * view_value(f.second, value) >= target);
    return search.low;
}

static Reason square_reason(Engine *e, Frame f, View product) {
    because_ge(e, f.first, 0);
    because_ge(e, f.second, 0);
    because_lb(e, product);
    return stored_reason(e);
}

// Division by the other factor's bound would hardly narrow that variable at all.
static bool bound_common_variable(Engine *e, Frame f) {
    Var x = f.first.var;
    if ((i128)lb(e, f.first) * lb(e, f.second) < lb(e, f.product) &&
        !raise_bound(e, x, least_reaching(e, f, lb(e, f.product), false),
                     square_reason(e, f, f.product)))
        return false;
    return (i128)ub(e, f.first) * ub(e, f.second) <= ub(e, f.product) ||
           raise_bound(e, negate(x), 1 - least_reaching(e, f, (i128)ub(e, f.product) + 1, true),
                       square_reason(e, f, minus(f.product)));
}

static bool propagate_signed(Engine *e, Times *times, bool x_negated, bool y_negated) {
    u32 payload = (x_negated ? FIRST_NEGATED : 0) | (y_negated ? SECOND_NEGATED : 0);
    u32 swapped = SWAPPED | (y_negated ? FIRST_NEGATED : 0) | (x_negated ? SECOND_NEGATED : 0);
    Frame f = frame_of(times, payload);
    return set_lb(e, f.product, saturate((i128)lb(e, f.first) * lb(e, f.second)),
                  lazy_reason(&times->base, payload | PRODUCT_LB)) &&
           set_ub(e, f.product, saturate((i128)ub(e, f.first) * ub(e, f.second)),
                  lazy_reason(&times->base, (ub(e, f.first) ? payload : swapped) | PRODUCT_UB)) &&
           (f.first.var == f.second.var
                ? bound_common_variable(e, f)
                : bound_first_factor(e, times, payload) && bound_first_factor(e, times, swapped));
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

// (first - a) * (second - b) >= 0
static void state_plane(Linearization *l, Frame f, i64 a, i64 b) {
    given_ge(l, f.first, a);
    given_ge(l, f.second, b);
    state_view(l, b, f.first);
    state_view(l, a, f.second);
    state_view(l, -1, f.product);
    state_product(l, -a, b);
    end_alternative(l, AT_MOST_ZERO);
    end_statement(l);
}

static i128 width_of(const Engine *e, View x) {
    return (i128)ub(e, x) - lb(e, x);
}

// McCormick's planes at the present bounds. Those that take only a factor's sign hold however far
// it moves.
static void linearize_times(Engine *e, const Propagator *self, Linearization *l) {
    const Times *times = (const Times *)self;
    u32 order = width_of(e, times->factors[0]) < width_of(e, times->factors[1]) ? SWAPPED : 0;
    Frame f = frame_of(times, order);
    note_product(l, f.first, f.second, f.product);
    if (is_fixed(e, f.second)) {
        given_fixed(e, l, f.second);
        state_view(l, lb(e, f.second), f.first);
        state_view(l, -1, f.product);
        end_alternative(l, EXACTLY_ZERO);
        end_statement(l);
    }
    for (u32 signs = 0; signs <= (FIRST_NEGATED | SECOND_NEGATED); signs += FIRST_NEGATED) {
        f = frame_of(times, order | signs);
        suggest_case(l, ge_atom(view_operand(f.second), 1));
        suggest_case(l, ge_atom(view_operand(f.first), 1));
        if (!has_finite_lb(e, f.first) || !has_finite_lb(e, f.second))
            continue;
        i64 a = lb(e, f.first), b = lb(e, f.second);
        state_plane(l, f, a, b);
        if (a > 1 || b > 1)
            state_plane(l, f, min64(a, 1), a > 1 ? b : 1);
        if (a > 1 && b > 1)
            state_plane(l, f, 1, 1);
    }
}

static const PropagatorType TIMES = {.name = "times",
                                     .priority = PRIORITY_CHEAP,
                                     .propagate = propagate_times,
                                     .relax = relax_times,
                                     .explain = explain_times,
                                     .linearize = linearize_times,
                                     .may_wait = true};

void add_times(Engine *e, View x, View y, View z) {
    Times *times = new_propagator(e, &TIMES, sizeof(Times));
    times->factors[0] = x;
    times->factors[1] = y;
    times->product = z;
    subscribe_bounds(e, &times->base, x, WAKE_ALWAYS);
    subscribe_bounds(e, &times->base, y, WAKE_ALWAYS);
    subscribe_bounds(e, &times->base, z, WAKE_ALWAYS);
}
