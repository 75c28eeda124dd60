// Mixed-integer rounding (Nemhauser and Wolsey, 1990), with the search for a divisor and for
// complements of Marchand and Wolsey (2001).
//
// For integers z >= 0 with sum a z <= b, and a divisor d, let r(a) be the remainder of a by d and
// F(a) = floor(a / d) + max(0, r(a) - r(b)) / (d - r(b)). Then sum F(a) z <= floor(b / d).
#include "engine/relaxation/cuts/cuts.h"

enum { MOST_DIVISORS = 8, MOST_COMPLEMENTS = 10, HALVINGS = 3 };
// F is scaled to integers by a multiple of this, which most small denominators divide.
enum { DENOMINATOR = 2520, LARGEST_DENOMINATOR = DENOMINATOR << 8 };

static const double LEAST_FRACTION = 0.02, LEAST_EFFICACY = 1e-4, INTERIOR = 1e-3;
// A coefficient this close below an integer is rounded up, whatever the point.
static const double NEGLIGIBLE = 1e-3;
static const i128 FINE_UNITS = (i128)1 << 30;

// An estimate, in floating point, of the distance from the point to the cut.
static double rounded_efficacy(Engine *e, BaseRow base, const double *coefficients,
                               double divisor) {
    double quotient = (double)base.limit / divisor, limit = floor(quotient);
    double fraction = quotient - limit, activity = 0, norm = 0;
    if (!(fraction > LEAST_FRACTION && fraction < 1 - LEAST_FRACTION))
        return 0;
    double inverse = 1 / divisor, slope = 1 / (1 - fraction);
    for (u32 i = 0; i < base.count; i++) {
        double scaled = coefficients[i] * inverse, rounded = floor(scaled);
        double excess = scaled - rounded - fraction;
        rounded += excess > 0 ? excess * slope : 0;
        activity += rounded * base.terms[i].value;
        norm += rounded * rounded * base.terms[i].scale * base.terms[i].scale;
    }
    e->stats.ticks += 4 + base.count;
    return norm > 0 ? (activity - limit) / sqrt(norm) : 0;
}

static bool is_interior(const Relaxation *relaxation, const BaseTerm *term) {
    return !term->is_slack && term->value > INTERIOR && term->index != relaxation->objective_column;
}

typedef struct {
    i128 divisor;
    double efficacy;
} Rounding;

static void try_divisor(Engine *e, BaseRow base, const double *coefficients, i128 divisor,
                        Rounding *best) {
    double found = divisor > 1 ? rounded_efficacy(e, base, coefficients, (double)divisor) : 0;
    if (found > best->efficacy)
        *best = (Rounding){divisor, found};
}

static Rounding choose_divisor(Engine *e, BaseRow base, const double *coefficients) {
    Rounding best = {0, 0};
    double tried[MOST_DIVISORS], greatest = 0;
    u32 count = 0;
    for (u32 i = 0; i < base.count; i++)
        if (is_interior(e->relaxation, &base.terms[i]))
            greatest = fmax(greatest, fabs(coefficients[i]));
    for (u32 i = 0; i < base.count && count < MOST_DIVISORS; i++) {
        double size = fabs(coefficients[i]);
        bool is_new = is_interior(e->relaxation, &base.terms[i]) && size > 1e-6 * greatest;
        for (u32 j = 0; j < count && is_new; j++)
            is_new = fabs(tried[j] - size) > 1e-6 * size;
        if (!is_new)
            continue;
        tried[count++] = size;
        try_divisor(e, base, coefficients, abs128(base.terms[i].coefficient), &best);
    }
    i128 divisor = best.divisor;
    for (u32 i = 1; i <= HALVINGS && divisor; i++)
        try_divisor(e, base, coefficients, divisor >> i, &best);
    try_divisor(e, base, coefficients, 2, &best);
    return best;
}

static void try_complements(Engine *e, BaseRow *base, double *coefficients, Rounding *best) {
    for (u32 i = 0, tried = 0; i < base->count && tried < MOST_COMPLEMENTS; i++) {
        BaseTerm *term = &base->terms[i];
        if (!is_interior(e->relaxation, term) ||
            fabs(coefficients[i]) < 1e-6 * (double)best->divisor)
            continue;
        tried++;
        double before = best->efficacy;
        complement_term(base, term);
        coefficients[i] = -coefficients[i];
        try_divisor(e, *base, coefficients, best->divisor, best);
        if (best->efficacy == before) {
            complement_term(base, term);
            coefficients[i] = -coefficients[i];
        }
    }
}

// A slack's coefficient is multiplied by its row, so it needs finer steps.
static i64 choose_denominator(BaseRow base, i128 exact) {
    i64 denominator = DENOMINATOR;
    for (const BaseTerm *term = base.terms; term < base.terms + base.count; term++)
        while ((double)denominator < 4 * term->scale && denominator < LARGEST_DENOMINATOR)
            denominator *= 2;
    return (i64)min128(exact, denominator);
}

// Scales F by the denominator. Rounding a coefficient down is free; rounding it up adds to the
// limit the most that it can add to the sum. Each takes the way that loses less at the point.
static BaseRow apply_rounding(BaseRow base, i128 divisor) {
    i128 quotient = floor_div(base.limit, divisor), remainder = base.limit - quotient * divisor;
    i128 rest = divisor - remainder, denominator = choose_denominator(base, rest), surplus = 0;
    for (BaseTerm *term = base.terms; term < base.terms + base.count; term++) {
        i128 whole = floor_div(term->coefficient, divisor);
        i128 part = denominator * max128(term->coefficient - whole * divisor - remainder, 0);
        i128 steps = floor_div(part, rest), lost = part - steps * rest;
        term->coefficient = denominator * whole + steps;
        double up = (double)(rest - lost) / (double)rest * (double)term->range;
        if (lost && (up < NEGLIGIBLE || up < term->value)) {
            term->coefficient++;
            surplus += ceil_div((rest - lost) * FINE_UNITS, rest) * term->range;
        }
    }
    base.limit = denominator * quotient + surplus / FINE_UNITS;
    return base;
}

bool round_base_row(Engine *e, BaseRow base) {
    double *coefficients = SCRATCH(e, double, base.count);
    for (u32 i = 0; i < base.count; i++)
        coefficients[i] = (double)base.terms[i].coefficient;
    e->stats.ticks += 2 * (u64)base.count;
    Rounding best = choose_divisor(e, base, coefficients);
    if (best.efficacy < LEAST_EFFICACY)
        return false;
    try_complements(e, &base, coefficients, &best);
    e->stats.ticks += 15 * (u64)base.count;
    return store_cut(e, apply_rounding(base, best.divisor));
}
