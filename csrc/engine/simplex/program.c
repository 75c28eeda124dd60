// The linear program, and changes to it that keep the basis.
#include <stdlib.h>

#include "engine/simplex/steps.h"

static const double FIRST_PERTURBATION = 2e-6;

// The costs get a geometric mean of 1, but none grows so large that the tolerance is lost on it.
static void set_costs(Simplex *lp, const SimplexColumn *columns) {
    double logarithms = 0, greatest = 0;
    for (u32 column = 0; column < lp->column_count; column++) {
        double cost = columns[column].cost * lp->variables.items[column].scale;
        if (cost == 0)
            continue;
        VEC_PUSH(lp->owner, lp->costs, (Nonzero){cost, column});
        logarithms += log(fabs(cost));
        greatest = fmax(greatest, fabs(cost));
    }
    double typical = lp->costs.size ? fmax(exp(logarithms / lp->costs.size), greatest / 1e4) : 1;
    lp->cost_scale = nearest_power_of_two(typical);
    VEC_EACH (cost, lp->costs)
        cost->value /= lp->cost_scale;
}

void start_simplex(Simplex *lp, Context *context, const SimplexColumn *columns, u32 count,
                   const SparseMatrix *likely_rows) {
    Owner *owner = (Owner *)context;
    *lp = (Simplex){.owner = owner, .column_count = count, .factor.owner = owner, .is_stale = true};
    reset_matrix(owner, &lp->rows, 0);
    reset_matrix(owner, &lp->columns, count);
    for (u32 column = 0; column < count; column++)
        VEC_PUSH(owner, lp->variables, (SimplexVariable){.scale = 1, .position = NONE});
    scale_columns(lp, likely_rows);
    set_costs(lp, columns);
    for (u32 column = 0; column < count; column++) {
        SimplexColumn given = columns[column];
        SimplexVariable *x = &lp->variables.items[column];
        x->at_upper = x->prefers_upper = given.cost == 0 ? given.starts_at_upper : given.cost < 0;
        x->lower = given.lower / x->scale;
        x->upper = given.upper / x->scale;
    }
    perturb_costs(lp, FIRST_PERTURBATION);
}

void free_simplex(Simplex *lp) {
    free_matrix(&lp->rows);
    free_matrix(&lp->columns);
    free(lp->variables.items);
    free(lp->costs.items);
    free(lp->basic.items);
    free_factor(&lp->factor);
    free(lp->infeasible.items);
    free_vector(&lp->displacement);
    free_vector(&lp->inverse_row);
    free_vector(&lp->pivot_row);
    free_vector(&lp->pivot_column);
    free_vector(&lp->weight_changes);
    free(lp->breakpoints.items);
    free_vector(&lp->multipliers);
    *lp = (Simplex){0};
}

void set_column_bounds(Simplex *lp, u32 column, double lower, double upper) {
    assert(column < lp->variables.size && lower <= upper);
    SimplexVariable *x = &lp->variables.items[column];
    x->lower = lower / x->scale;
    x->upper = upper / x->scale;
    lp->work += 10;
    if (is_basic(lp, column)) {
        if (!lp->is_stale)
            list_if_infeasible(lp, column);
        return;
    }
    // While it was fixed, its reduced cost was free to change sign.
    x->at_upper = fabs(x->reduced) > DUAL_TOLERANCE ? x->reduced < 0 : x->value >= x->upper;
    if (!lp->is_stale)
        move_to_bound(lp, column);
}

// The row is scaled so that its largest entry is about 1, and its logical variable becomes basic.
void add_simplex_row(Simplex *lp, const Nonzero *nonzeros, u32 count, double lower, double upper) {
    assert(isfinite(lower) && isfinite(upper) && lower <= upper);
    Owner *owner = lp->owner;
    u32 row = lp->row_count++;
    double greatest = 0;
    for (const Nonzero *given = nonzeros; given < nonzeros + count; given++)
        greatest = fmax(greatest, fabs(given->value) * lp->variables.items[given->index].scale);
    double scale = count ? nearest_power_of_two(greatest) : 1;
    add_line(owner, &lp->rows, count);
    for (const Nonzero *given = nonzeros; given < nonzeros + count; given++) {
        double value = given->value * lp->variables.items[given->index].scale / scale;
        append_nonzero(owner, &lp->rows, row, (Nonzero){value, given->index});
        append_nonzero(owner, &lp->columns, given->index, (Nonzero){value, row});
    }
    SimplexVariable logical = {.lower = lower / scale,
                               .upper = upper / scale,
                               .weight = 1,
                               .scale = scale,
                               .position = row};
    VEC_PUSH(owner, lp->variables, logical);
    VEC_PUSH(owner, lp->basic, logical_of(lp, row));
    lp->is_stale = true;
    lp->work += 30 + 10 * (u64)count;
}

void delete_simplex_rows(Simplex *lp, const bool *is_deleted) {
    SparseMatrix *rows = &lp->rows;
    u32 kept = 0, end = 0;
    for (u32 row = 0; row < lp->row_count; row++) {
        assert(!is_deleted[row] || is_basic(lp, logical_of(lp, row)));
        if (is_deleted[row])
            continue;
        u32 count = line_length(rows, row);
        memmove(rows->nonzeros.items + end, line_start(rows, row), count * sizeof(Nonzero));
        rows->lines.items[kept] = (Line){end, count, count};
        lp->variables.items[logical_of(lp, kept++)] = lp->variables.items[logical_of(lp, row)];
        end += count;
    }
    lp->row_count = rows->lines.size = kept;
    rows->nonzeros.size = end;
    lp->variables.size = logical_of(lp, kept);
    transpose_matrix(lp->owner, rows, &lp->columns, lp->column_count);
    lp->basic.size = 0;
    for (u32 variable = 0; variable < lp->variables.size; variable++) {
        if (is_basic(lp, variable)) {
            lp->variables.items[variable].position = lp->basic.size;
            lp->basic.items[lp->basic.size++] = variable;
        }
    }
    assert(lp->basic.size == lp->row_count);
    lp->is_stale = true;
    lp->work += 4 * ((u64)end + lp->variables.size);
}
