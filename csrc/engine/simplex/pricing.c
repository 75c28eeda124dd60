// The choice of the leaving variable, by dual steepest edge (Forrest and Goldfarb, 1992).
#include "engine/simplex/steps.h"

enum { LEAST_CANDIDATES = 100 };

static const double LEAST_WEIGHT = 1e-4;
// A variable whose weight proves so many times larger than was thought must compete again.
static const double WEIGHT_ERROR = 4;

// The best of the next so many infeasible variables.
static u32 steepest_candidate(Simplex *lp, u64 count) {
    IndexVec *list = &lp->infeasible;
    u32 best = NONE;
    double steepest = 0;
    for (u32 left = list->size; left && count; left--) {
        if (lp->cursor == 0 || lp->cursor > list->size)
            lp->cursor = list->size;
        u32 variable = list->items[--lp->cursor];
        SimplexVariable *x = &lp->variables.items[variable];
        double amount = violation(x);
        lp->work += 2;
        if (amount == 0) {
            x->is_listed = false;
            list->items[lp->cursor] = list->items[--list->size];
            continue;
        }
        assert(is_basic(lp, variable));
        count--;
        if (best == NONE || amount * amount > steepest * x->weight) {
            steepest = amount * amount / x->weight;
            best = variable;
        }
    }
    return best;
}

// Where iterations are hypersparse, a look at every candidate would cost more than all the rest.
u32 choose_leaving(Simplex *lp, u64 effort) {
    for (;;) {
        u32 leaving = steepest_candidate(lp, LEAST_CANDIDATES + effort);
        if (leaving == NONE && lp->infeasible.size)
            continue;
        if (leaving == NONE)
            return NONE;
        SimplexVariable *x = &lp->variables.items[leaving];
        SparseVector *row = &lp->inverse_row;
        clear_vector(row);
        add_to_vector(row, x->position, 1);
        solve_backward(&lp->factor, row, true);
        double estimate = x->weight, weight = 0;
        EACH_INDEX (index, row)
            weight += row->values[index] * row->values[index];
        x->weight = fmax(weight, LEAST_WEIGHT);
        if (!(x->weight > WEIGHT_ERROR * estimate))
            return leaving;
    }
}

// Before the basis changes.
void update_weights(Simplex *lp, u32 leaving, u32 entering) {
    SparseVector *products = &lp->weight_changes; // of each row of the inverse with the leaving one
    const SparseVector *column = &lp->pivot_column;
    clear_vector(products);
    EACH_INDEX (row, &lp->inverse_row)
        add_to_vector(products, row, lp->inverse_row.values[row]);
    solve_forward(&lp->factor, products, false);
    double weight = lp->variables.items[leaving].weight;
    double inverse_pivot = 1 / column->values[lp->variables.items[leaving].position];
    EACH_INDEX (position, column) {
        SimplexVariable *x = variable_at(lp, position);
        double ratio = column->values[position] * inverse_pivot;
        double updated = x->weight + ratio * (ratio * weight - 2 * products->values[position]);
        x->weight = updated > LEAST_WEIGHT ? updated : LEAST_WEIGHT;
    }
    lp->variables.items[entering].weight =
        fmax(weight * inverse_pivot * inverse_pivot, LEAST_WEIGHT);
    lp->work += 2 * ((u64)column->count + lp->inverse_row.count);
}
