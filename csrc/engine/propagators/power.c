// Bounds follow where the power is monotone: in the base for a fixed positive exponent, and in both
// for a positive base. Otherwise it waits until base and exponent are fixed.
#include <math.h>

#include "engine/propagators/times.h"

#include "base/bisection.h"
#include "engine/relaxation/rows.h"

typedef struct {
    Propagator base;
    View x, y, z;
} Power;

enum { FEW_EXPONENTS = 64 };

// The power as a rising function of one argument.
typedef struct {
    i64 other;
    bool varies_base;
} Curve;

static i64 least_reaching(Curve curve, Range range, i64 target, bool is_near_top) {
    Bisection search = bisect(range, is_near_top);
    for (i64 value; next_probe(&search, &value);)
        record_probe(&search, value,
                     (curve.varies_base ? saturated_power(value, curve.other)
                                        : saturated_power(curve.other, value)) >= target);
    return search.low;
}

// The premise of monotonicity: either x >= least_base and y >= least_exponent, or y is fixed and
// odd.
typedef struct {
    i64 least_base, least_exponent;
    bool fixed_exponent;
} Monotone;

static Reason monotone_reason(Engine *e, View x, View y, Monotone premise) {
    if (premise.least_base != -INT64_MAX)
        because_ge(e, x, premise.least_base);
    if (premise.fixed_exponent)
        because_fixed(e, y);
    else
        because_ge(e, y, premise.least_exponent);
    return stored_reason(e);
}

static bool bound_result(Engine *e, View x, View y, View z, Monotone premise) {
    i64 least = saturated_power(lb(e, x), lb(e, y));
    if (least > lb(e, z)) {
        because_lb(e, x);
        because_lb(e, y);
        if (!set_lb(e, z, least, monotone_reason(e, x, y, premise)))
            return false;
    }
    i64 most = saturated_power(ub(e, x), ub(e, y));
    if (most >= ub(e, z))
        return true;
    because_ub(e, x);
    because_ub(e, y);
    return set_ub(e, z, most, monotone_reason(e, x, y, premise));
}

static bool bound_argument(Engine *e, View x, View y, View z, Monotone premise, bool of_base) {
    View own = of_base ? x : y;
    View other = of_base ? y : x;
    Curve highest = {ub(e, other), of_base}, lowest = {lb(e, other), of_base};
    i64 least = least_reaching(highest, (Range){lb(e, own), ub(e, own)}, lb(e, z), false);
    if (least > lb(e, own)) {
        because_ub(e, other);
        because_lb(e, z);
        if (!set_lb(e, own, least, monotone_reason(e, x, y, premise)))
            return false;
    }
    i64 most = least_reaching(lowest, (Range){lb(e, own), ub(e, own)}, ub(e, z) + 1, true) - 1;
    if (most >= ub(e, own))
        return true;
    because_lb(e, other);
    because_ub(e, z);
    return set_ub(e, own, most, monotone_reason(e, x, y, premise));
}

static bool propagate_monotone(Engine *e, View x, View y, View z, Monotone premise) {
    return bound_result(e, x, y, z, premise) && bound_argument(e, x, y, z, premise, true) &&
           (premise.fixed_exponent || bound_argument(e, x, y, z, premise, false));
}

static bool propagate_power(Engine *e, Propagator *self) {
    View x = ((Power *)self)->x;
    View y = ((Power *)self)->y;
    View z = ((Power *)self)->z;
    e->stats.ticks += 20;
    if (is_fixed(e, y) && lb(e, y) > 0) {
        if (lb(e, y) % 2)
            return propagate_monotone(e, x, y, z, (Monotone){-INT64_MAX, 0, true});
        if (lb(e, x) >= 0 || ub(e, x) <= 0)
            return propagate_monotone(e, lb(e, x) >= 0 ? x : minus(x), y, z,
                                      (Monotone){0, 0, true});
    }
    if (lb(e, x) >= 1 && lb(e, y) >= 0)
        return propagate_monotone(e, x, y, z, (Monotone){1, 0, false});
    if (!is_fixed(e, x) || !is_fixed(e, y))
        return true;
    because_fixed(e, x);
    because_fixed(e, y);
    if (lb(e, x) == 0 && lb(e, y) < 0)
        return false;
    i64 result = saturated_power(lb(e, x), lb(e, y));
    Reason reason = stored_reason(e);
    return set_lb(e, z, result, reason) && set_ub(e, z, result, reason);
}

// The root bounds of the base, if the power is convex between them and not too large.
static bool is_convex(const Engine *e, const Power *power, Range *bases, i64 *exponent) {
    *exponent = root_lb(e, power->y);
    *bases = (Range){root_lb(e, power->x), root_ub(e, power->x)};
    return *exponent == root_ub(e, power->y) && *exponent >= 1 && bases->low >= 0 &&
           bases->low < bases->high && saturated_power(bases->high, *exponent) <= NARROW_LIMIT;
}

// The line through the power at two bases, as slope * x + intercept. Both are integers.
static void line_through(Range bases, i64 exponent, i64 *slope, i128 *intercept) {
    i64 first = saturated_power(bases.low, exponent);
    *slope = (saturated_power(bases.high, exponent) - first) / (bases.high - bases.low);
    *intercept = first - (i128)*slope * bases.low;
}

// A convex power lies below its chord, and above the line through any two neighbouring bases.
static void relax_power(Engine *e, const Propagator *self) {
    const Power *power = (const Power *)self;
    Range bases;
    i64 exponent, slope;
    if (!is_convex(e, power, &bases, &exponent) || !is_narrow(e, power->z))
        return;
    Range lines[] = {bases, {bases.low, bases.low + 1}, {bases.high - 1, bases.high}};
    for (u32 i = 0; i < 3; i++) {
        i64 sign = i ? 1 : -1;
        Sum sum = new_sum(e, 2);
        line_through(lines[i], exponent, &slope, &sum.constant);
        if (abs128((i128)slope * power->x.scale) > NARROW_LIMIT)
            continue;
        sum.constant *= sign;
        sum_add_view(e, &sum, (i128)sign * slope, power->x);
        sum_add_view(e, &sum, -sign, power->z);
        add_row(e, sum, LIT_TRUE);
    }
}

static void separate_power(Engine *e, const Propagator *self) {
    const Power *power = (const Power *)self;
    Range bases;
    i64 exponent, slope;
    i128 intercept;
    e->stats.ticks += 10;
    if (!is_convex(e, power, &bases, &exponent))
        return;
    double value = relaxed_value(e, view_operand(power->x));
    i64 below = (i64)fmin(fmax(value, (double)bases.low), (double)bases.high);
    below = max64(min64(below, bases.high - 1), bases.low);
    line_through((Range){below, below + 1}, exponent, &slope, &intercept);
    add_to_cut(e, slope, view_operand(power->x));
    add_to_cut(e, -1, view_operand(power->z));
    finish_cut(e, -intercept);
}

// sign * (the line through the power at these bases - z) <= 0, for a base that is not negative.
static void state_line(Engine *e, Linearization *l, const Power *power, Range bases, i64 sign) {
    i64 exponent = lb(e, power->y), slope;
    i128 intercept;
    if (saturated_power(bases.high, exponent) >= VALUE_LIMIT)
        return;
    line_through(bases, exponent, &slope, &intercept);
    given_fixed(e, l, power->y);
    given_ge(l, power->x, sign > 0 ? 0 : bases.low);
    if (sign < 0)
        given_ge(l, minus(power->x), -bases.high);
    state_view(l, (i128)sign * slope, power->x);
    state_view(l, -sign, power->z);
    state_product(l, sign, intercept);
    end_alternative(l, AT_MOST_ZERO);
    end_statement(l);
}

static void linearize_power(Engine *e, const Propagator *self, Linearization *l) {
    Power power = *(const Power *)self;
    suggest_case(l, ge_atom(view_operand(power.x), 0));
    if (operand_size(e, view_operand(power.y)) <= FEW_EXPONENTS)
        suggest_case(l, le_atom(view_operand(power.y), lb(e, power.y)));
    if (!is_fixed(e, power.y) || lb(e, power.y) < 1)
        return;
    if (root_lb(e, power.y) == 2 && root_ub(e, power.y) == 2)
        note_product(l, power.x, power.x, power.z);
    if (ub(e, power.x) <= 0) {
        power.x = minus(power.x);
        power.z = lb(e, power.y) % 2 ? minus(power.z) : power.z;
    }
    Range bases = {lb(e, power.x), ub(e, power.x)};
    if (bases.low < 0)
        return;
    if (bases.low > 0)
        state_line(e, l, &power, (Range){0, 1}, 1);
    state_line(e, l, &power, (Range){bases.low, bases.low + 1}, 1);
    if (bases.low == bases.high)
        return;
    state_line(e, l, &power, (Range){bases.high - 1, bases.high}, 1);
    state_line(e, l, &power, bases, -1);
}

static const PropagatorType POWER = {.name = "power",
                                     .priority = PRIORITY_LINEAR,
                                     .propagate = propagate_power,
                                     .relax = relax_power,
                                     .separate = separate_power,
                                     .linearize = linearize_power,
                                     .may_wait = true};

void add_power(Engine *e, View base, View exponent, View result) {
    Power *propagator = new_propagator(e, &POWER, sizeof(Power));
    propagator->x = base;
    propagator->y = exponent;
    propagator->z = result;
    subscribe_bounds(e, &propagator->base, base, WAKE_ALWAYS);
    subscribe_bounds(e, &propagator->base, exponent, WAKE_ALWAYS);
    subscribe_bounds(e, &propagator->base, result, WAKE_ALWAYS);
}
