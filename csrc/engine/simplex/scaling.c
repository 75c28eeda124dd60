// Geometric scaling: rows and columns are in turn divided by the geometric mean of their largest
// and smallest entries. Factors are powers of two, which add no rounding error.
#include "engine/simplex/steps.h"

enum { PASSES = 4 };

static const double LARGEST_SCALE = 0x1p24;

double nearest_power_of_two(double value) {
    int exponent;
    frexp(value * M_SQRT1_2, &exponent);
    return ldexp(1, exponent);
}

typedef struct {
    double least, greatest;
} Extremes;

static void include(Extremes *extremes, double magnitude) {
    if (magnitude < extremes->least || extremes->least == 0)
        extremes->least = magnitude;
    if (magnitude > extremes->greatest)
        extremes->greatest = magnitude;
}

static double balancing_factor(Extremes extremes) {
    return extremes.greatest > 0 ? 1 / sqrt(extremes.least * extremes.greatest) : 1;
}

void scale_columns(Simplex *lp, const SparseMatrix *rows) {
    SimplexVariable *columns = lp->variables.items;
    Extremes *in_column = SCRATCH(lp->owner, Extremes, lp->column_count);
    for (u32 pass = 0; pass < PASSES; pass++) {
        for (u32 row = 0; row < rows->lines.size; row++) {
            Extremes in_row = {0};
            EACH_NONZERO (nonzero, rows, row)
                include(&in_row, fabs(nonzero->value) * columns[nonzero->index].scale);
            double factor = balancing_factor(in_row);
            EACH_NONZERO (nonzero, rows, row)
                include(&in_column[nonzero->index], fabs(nonzero->value) * factor);
        }
        for (u32 column = 0; column < lp->column_count; column++) {
            columns[column].scale = balancing_factor(in_column[column]);
            in_column[column] = (Extremes){0};
        }
        lp->work += 3 * (u64)rows->nonzeros.size + 5 * (u64)(rows->lines.size + lp->column_count);
    }
    VEC_EACH (x, lp->variables)
        x->scale = nearest_power_of_two(fmin(fmax(x->scale, 1 / LARGEST_SCALE), LARGEST_SCALE));
}
