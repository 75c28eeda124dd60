// The primal and dual values that belong to a basis.
#include "base/random.h"
#include "engine/simplex/steps.h"

// A reduced cost that is wrong by less is put right by shifting the cost, as a flip would undo
// much of the primal progress.
static const double LARGEST_SHIFT = 1e-6;

void add_column_to(Simplex *lp, SparseVector *vector, u32 variable, double multiple) {
    if (variable >= lp->column_count) {
        add_to_vector(vector, variable - lp->column_count, -multiple);
        return;
    }
    EACH_NONZERO (nonzero, &lp->columns, variable)
        add_to_vector(vector, nonzero->index, multiple * nonzero->value);
    lp->work += 4 + 2 * (u64)line_length(&lp->columns, variable);
}

void multiply_rows(Simplex *lp, const SparseVector *y) {
    clear_vector(&lp->pivot_row);
    SparseVector product = lp->pivot_row; // a copy stays in registers
    EACH_INDEX (row, y) {
        double multiple = y->values[row];
        EACH_NONZERO (nonzero, &lp->rows, row)
            add_to_vector(&product, nonzero->index, multiple * nonzero->value);
        add_to_vector(&product, logical_of(lp, row), -multiple);
        lp->work += 4 + line_length(&lp->rows, row);
    }
    lp->pivot_row = product;
}

void move_to_bound(Simplex *lp, u32 variable) {
    SimplexVariable *x = &lp->variables.items[variable];
    double bound = x->at_upper ? x->upper : x->lower;
    if (bound != x->value)
        add_column_to(lp, &lp->displacement, variable, bound - x->value);
    x->value = bound;
}

void move_basic_variables(Simplex *lp, const SparseVector *direction, double step) {
    EACH_INDEX (position, direction) {
        variable_at(lp, position)->value -= step * direction->values[position];
        list_if_infeasible(lp, lp->basic.items[position]);
    }
    lp->work += 3 * (u64)direction->count;
}

void apply_displacement(Simplex *lp) {
    if (!lp->displacement.count)
        return;
    solve_forward(&lp->factor, &lp->displacement, false);
    move_basic_variables(lp, &lp->displacement, 1);
    clear_vector(&lp->displacement);
    lp->overhead += lp->rebuild_work / MOST_UPDATES; // rounding errors add up here too
}

// Random costs break the ties between ratios that would stall the dual simplex.
void perturb_costs(Simplex *lp, double perturbation) {
    lp->perturbation = perturbation;
    VEC_EACH (x, lp->variables)
        x->cost = 0;
    VEC_EACH (cost, lp->costs)
        lp->variables.items[cost->index].cost = cost->value;
    for (u32 column = 0; column < lp->column_count; column++) {
        SimplexVariable *x = &lp->variables.items[column];
        double noise = (1 + fabs(x->cost)) * (1 + 0x1p-64 * (double)scramble(column + 1));
        x->cost += perturbation * (x->prefers_upper ? -noise : noise);
    }
    lp->is_stale = true;
}

// Logical variables take the places of the columns that make the basis singular.
static void repair_basis(Simplex *lp) {
    u32 row = 0;
    for (u32 position = 0; position < lp->row_count; position++) {
        if (lp->factor.position_rank.items[position] != NONE)
            continue;
        while (lp->factor.row_rank.items[row] != NONE)
            row++;
        variable_at(lp, position)->position = NONE;
        lp->basic.items[position] = logical_of(lp, row++);
        variable_at(lp, position)->position = position;
        variable_at(lp, position)->weight = 1;
    }
}

static void compute_reduced_costs(Simplex *lp) {
    SparseVector *y = &lp->pivot_column;
    for (u32 position = 0; position < lp->row_count; position++)
        if (variable_at(lp, position)->cost != 0)
            add_to_vector(y, position, variable_at(lp, position)->cost);
    solve_backward(&lp->factor, y, false);
    multiply_rows(lp, y);
    for (u32 variable = 0; variable < lp->variables.size; variable++) {
        SimplexVariable *x = &lp->variables.items[variable];
        x->reduced = is_basic(lp, variable) ? 0 : x->cost - lp->pivot_row.values[variable];
        double slack = dual_slack(x, x->reduced);
        if (slack >= -DUAL_TOLERANCE || x->lower == x->upper)
            continue;
        if (slack < -fmin(LARGEST_SHIFT, lp->perturbation)) {
            x->at_upper = !x->at_upper;
        } else {
            x->cost -= 2 * x->reduced;
            x->reduced = -x->reduced;
        }
    }
}

static void compute_values(Simplex *lp) {
    lp->infeasible.size = 0;
    for (u32 variable = 0; variable < lp->variables.size; variable++) {
        lp->variables.items[variable].value = 0;
        lp->variables.items[variable].is_listed = false;
        if (!is_basic(lp, variable))
            move_to_bound(lp, variable);
    }
    solve_forward(&lp->factor, &lp->displacement, false);
    for (u32 position = 0; position < lp->row_count; position++) {
        variable_at(lp, position)->value = -lp->displacement.values[position];
        list_if_infeasible(lp, lp->basic.items[position]);
    }
    clear_vector(&lp->displacement);
}

void rebuild_basis(Simplex *lp) {
    Owner *owner = lp->owner;
    u64 start = total_work(lp);
    SparseVector *by_row[] = {&lp->displacement, &lp->inverse_row, &lp->pivot_column,
                              &lp->weight_changes, &lp->multipliers};
    for (u32 i = 0; i < sizeof by_row / sizeof *by_row; i++)
        reset_vector(owner, by_row[i], lp->row_count);
    reset_vector(owner, &lp->pivot_row, lp->variables.size);
    VEC_RESERVE(owner, lp->infeasible, lp->variables.size);
    VEC_RESERVE(owner, lp->breakpoints, lp->variables.size + 1);
    while (!factorize_basis(&lp->factor, &lp->columns, lp->basic.items, lp->row_count))
        repair_basis(lp);
    compute_reduced_costs(lp);
    compute_values(lp);
    lp->work += 500 + 6 * (u64)lp->variables.size;
    lp->rebuild_work = total_work(lp) - start;
    lp->overhead = 0;
    lp->is_stale = false;
}
