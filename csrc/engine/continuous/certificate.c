// Any multipliers add the rows up to a true inequality (Neumaier and Shcherbina, 2004). So those of
// the simplex are applied to the program as it was given, without the box and the margins, and the
// sum is weakened by more than its rounding errors. The simplex's errors can only weaken it.
#include <float.h>

#include "engine/continuous/program.h"

// Of the terms' magnitudes: it covers the rounding of the data to doubles, and of the sums.
static const long double ROUNDING = 1e-13L;
// Terms that cancel but for this share count as cancelled where their column has no bound to
// charge the rest to. The proof is then one for coefficients that differ by that share.
static const long double NOISE = 1e-11L;
static const double FAR = 1e6;
// A strict row makes the sum strict only if its multiplier is clearly no rounding error.
static const double SIGNIFICANT = 1e-6;

typedef struct {
    long double sum, mass;
    bool is_strict;
} Total;

static void add_term(Total *total, long double term) {
    total->sum += term;
    total->mass += fabsl(term);
}

static double weight_of(const Simplex *lp, const SparseVector *multipliers, u32 line) {
    return fabs(multipliers->values[line]) * lp->variables.items[logical_of(lp, line)].scale;
}

static Total add_rows(Owner *owner, BoundedProgram *p, const SparseVector *multipliers) {
    const MixedRows *rows = p->rows;
    Total total = {0};
    double heaviest = 0;
    EACH_INDEX (line, multipliers)
        heaviest = fmax(heaviest, weight_of(&p->simplex, multipliers, line));
    p->cited.size = 0;
    EACH_INDEX (line, multipliers) {
        u32 row = p->places.items[line];
        long double y = multipliers->values[line];
        double side = y > 0 ? rows->lower[row] : rows->upper[row];
        double weight = weight_of(&p->simplex, multipliers, line);
        if (!(weight > ROUNDING * heaviest) || isinf(side) || !is_in_force(p, row))
            continue;
        add_term(&total, y * side);
        total.is_strict |= y < 0 && rows->is_strict[row] && weight > SIGNIFICANT * heaviest;
        if (rows->conditions[row])
            VEC_PUSH(owner, p->cited, row);
        EACH_PLACE (place, rows, row) {
            long double term = y * rows->coefficients[place];
            p->slopes[rows->columns[place]] -= term;
            p->masses[rows->columns[place]] += fabsl(term);
        }
        p->simplex.work += 4 * (u64)(rows->starts[row + 1] - rows->starts[row]);
    }
    return total;
}

static void certify(Owner *owner, BoundedProgram *p, const SparseVector *multipliers,
                    bool has_costs) {
    u32 count = p->program->column_count;
    for (u32 column = 0; column < count; column++) {
        p->slopes[column] = has_costs ? p->program->costs[column] : 0;
        p->masses[column] = fabsl(p->slopes[column]);
    }
    Total total = add_rows(owner, p, multipliers);
    // Then equality, as far as the data can tell, is a contradiction too (Motzkin, 1936).
    bool is_strict = total.is_strict && !has_costs;
    for (u32 column = 0; column < count; column++) {
        long double slope = p->slopes[column];
        double cheaper = slope > 0 ? p->bounds[column].lower : p->bounds[column].upper;
        if (fabsl(slope) <= NOISE * p->masses[column] &&
            (slope == 0 || is_strict || fabs(cheaper) > FAR)) {
            p->slopes[column] = 0;
            continue;
        }
        total.sum += slope * cheaper;
        total.mass += p->masses[column] * fabs(cheaper);
    }
    // Where long doubles are no wider than doubles, a long sum may lose more than ROUNDING.
    long double summing = 2 * LONG_DOUBLE_EPSILON * ((long double)p->places.size + count);
    double bound = (double)(is_strict ? total.sum + ROUNDING * total.mass + DBL_MIN
                                      : total.sum - fmaxl(ROUNDING, summing) * total.mass);
    p->bound = isfinite(bound) ? bound : -INFINITY;
    p->simplex.work += 6 * (u64)count;
}

void certify_bound(Owner *owner, BoundedProgram *p) {
    certify(owner, p, dual_values(&p->simplex), true);
}

bool certify_infeasibility(Owner *owner, BoundedProgram *p) {
    certify(owner, p, farkas_ray(&p->simplex), false);
    return p->bound > 0;
}
